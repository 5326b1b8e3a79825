"""One look for every figure."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from distshrink.files import PathLike, atomic_path

TEXT_WIDTH = 16.6 / 2.54  # the article's, in inches, so that a point here is a point on the page
NOTE_LINE = 9.5  # points from one line of small print to the next
CLEAN = "0.82"
PEER = "0.45"
# Mostly Okabe and Ito's palette. Hues that a colour-blind reader confuses differ in lightness.
COLOURS = {
    "identity": "#8ecdf0",
    "tweedie": "#e69f00",
    "first": "#009e73",
    "second": "#9e1030",
    "second_kurtosis": "#5548c8",
    "james_stein": PEER,
    "recover": "#0072b2",
    "auto": "black",
}
# `identity` often ties with `tweedie`, and `first` with `second`. One of each pair is drawn large, so that both show.
_SHAPES: dict[str, dict[str, Any]] = {
    "identity": {"marker": "o", "markersize": 6, "linewidth": 3},
    "tweedie": {"marker": "s", "markersize": 2.8, "linestyle": "-."},
    "first": {"marker": "^", "markersize": 6.5, "markerfacecolor": "none", "linestyle": "--", "zorder": 2.1},
    "second": {"marker": "D", "markersize": 2.2},
    "second_kurtosis": {"marker": "v", "linestyle": ":"},
    "james_stein": {"marker": "P", "linestyle": (0, (6, 2))},
}
LINES: dict[str, dict[str, Any]] = {name: {"color": COLOURS[name], **shape} for name, shape in _SHAPES.items()}
MARKERS = {name: shape["marker"] for name, shape in _SHAPES.items()}
FLOOR: dict[str, Any] = {"color": CLEAN, "linewidth": 3, "zorder": 0}
TITLES = {
    "identity": r"identity, $T^{\mathrm{id}}$",
    "tweedie": r"tweedie, $T^*$",
    "first": r"first, $T_1$",
    "second": r"second, $T_2$",
}
STAYED_OUT = "does not apply"  # a denoiser returned NotImplemented
# For a user's denoisers, in turn. Thin lines with open marks leave a map that they coincide with in view.
_ADDED_COLOURS = ("#5548c8", "black", "#cc79a7", "#0072b2", "#8c5a2b", "#d55e00", "#7f7f00")
_ADDED_MARKERS = ("x", "v", "+", "p", "<", "*", ">", "h")
_TITLE_LETTERS = 18  # that fit above one panel
_SETTINGS: dict[Any, Any] = {
    "font.size": 7,
    "axes.titlesize": 8,
    "axes.titlepad": 4,
    "axes.labelpad": 2,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1,
    "lines.markeredgewidth": 0.7,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0.3,
    "legend.handlelength": 2.6,
    "pdf.fonttype": 42,
}


def lines_for(denoisers: Iterable[str]) -> dict[str, dict[str, Any]]:
    """The look of each denoiser's curve. The same list gives the same looks in every figure."""
    added = zip(cycle(_ADDED_COLOURS), cycle(_ADDED_MARKERS))
    lines = {}
    for name in denoisers:
        if name in TITLES:
            lines[name] = LINES[name]
        else:
            colour, marker = next(added)
            shape = {"marker": marker, "markersize": 4.5, "markerfacecolor": "none", "linewidth": 0.7, "zorder": 2.2}
            lines[name] = {"color": colour, **shape}
    return lines


def title_of(denoiser: str) -> str:
    return TITLES.get(denoiser) or textwrap.fill(denoiser.replace("_", "_ "), _TITLE_LETTERS).replace("_ ", "_")


def width_for(columns: int, usual: int) -> float:
    """A figure grows with a user's columns, so that its panels keep their size."""
    return TEXT_WIDTH * max(1, columns / usual)


def new_figure(rows: int, columns: int, height: float, width: float = TEXT_WIDTH, **options: Any) -> tuple[Figure, Any]:
    mpl.rcdefaults()  # a personal matplotlibrc must not change the paper
    mpl.rcParams.update(_SETTINGS)
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def note_above(axes: Axes, text: str, title: str = "") -> None:
    """A line of small print between the panel and its title, where it covers no data."""
    axes.annotate(
        text, (0.5, 1), xytext=(0, 2), xycoords="axes fraction", textcoords="offset points", ha="center", va="bottom"
    )
    axes.set_title(title, y=1, pad=13)


def eta_axis(axes: Axes, etas: Iterable[float]) -> None:
    """Labels about three of the measured noise levels."""
    levels = sorted(set(etas))
    ticks = levels[:: 1 + len(levels) // 4]
    axes.set_xticks(ticks, [f"{eta:g}" for eta in ticks])
    axes.set_xlabel(r"$\eta$")


def plain_log_ticks(axis: Axis) -> None:
    """0.02, 0.05, 0.1 and so on, for a logarithmic axis that spans a decade or two."""
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:g}")


def legend_below(figure: Figure, columns: int = 6, **options: Any) -> None:
    entries = {
        label: handle for axes in figure.axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    for count in range(columns, 0, -1):  # a user's names can be long
        legend = figure.legend(entries.values(), entries, loc="outside lower center", ncols=count, **options)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()


def save(figure: Figure, paths: Sequence[PathLike]) -> None:
    for axes in figure.axes:
        axes.minorticks_off()  # they crowd small panels, and are slow to draw
    for path in paths:
        # Without a date, the same results give the same bytes.
        metadata = {"CreationDate": None} if Path(path).suffix == ".pdf" else {"Software": None}
        with atomic_path(path) as scratch:
            figure.savefig(scratch, dpi=200, metadata=metadata)
        figure.set_layout_engine(None)  # the first file's layout serves the rest
