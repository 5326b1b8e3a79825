"""The clean points, and beside them each map's points under the outline of the clean ones."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from distshrink.experiments.common.style import (
    NOTE_LINE,
    PEER,
    STAYED_OUT,
    TITLES,
    lines_for,
    new_figure,
    title_of,
    width_for,
)
from distshrink.pipeline.storage import Arrays

_OUTLINED_SHARE = 0.95
_BANDWIDTH = 0.2  # in standard deviations: smooth at 1,000 points, yet it keeps corners and holes
_GRID_SIZE = 50
# In inches. An automatic layout clips the titles of panels that must stay square.
_SIDE, _TICKS, _TITLE_LINE = 1.1, 0.28, 0.14
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.45, 0.05, 0.1, 0.47
_USUAL_COLUMNS = 5
_POINTS_IN_AN_INCH = 72


def scatter_figure(
    signals: Mapping[str, Arrays],
    denoisers: Sequence[str],
    distances: Sequence[str],
    values: Mapping[tuple[str, str], Sequence[str]],
) -> Figure:
    """A row for each signal, from the first sample of each stack.

    Above each row is a small table: the names of the `distances`, and their `values` by signal and denoiser.
    """
    titles = {"clean": "clean signal $X$"} | {name: title_of(name) for name in denoisers}
    colours = {"clean": PEER} | {name: line["color"] for name, line in lines_for(denoisers).items()}
    title_lines = max(len(title.splitlines()) for title in titles.values())
    figure, grid = _square_panels(len(signals), len(titles), len(distances), title_lines)
    for row, (signal, samples) in zip(grid, signals.items(), strict=True):
        mesh, density, level = _outline(samples["clean"][0])
        for axes, name in zip(row, titles, strict=True):
            if name in samples:
                axes.plot(*samples[name][0].T, "o", color=colours[name], markersize=1.1, markeredgewidth=0)
            axes.contour(*mesh, density, [level], colors="black", linewidths=0.5, zorder=3)
            axes.set_aspect("equal")
            _print_above(axes, distances if name == "clean" else values.get((signal, name), [STAYED_OUT]))
        _frame(row[0], np.concatenate([samples[name][0] for name in ("clean", *TITLES)]))
        row[0].set_ylabel(f"{signal}, $x_2$")
    for top, bottom, title in zip(grid[0], grid[-1], titles.values(), strict=True):
        top.set_title(title, y=1, pad=6 + NOTE_LINE * len(distances))
        bottom.set_xlabel("$x_1$")
    outline = Line2D([], [], color="black", linewidth=0.5, label=f"around {_OUTLINED_SHARE:.0%} of the clean points")
    figure.legend(handles=[outline], loc="lower center")
    return figure


def _print_above(axes: Axes, lines: Sequence[str]) -> None:
    """Each line on its own, so that the lines of neighbouring panels are level."""
    for height, line in enumerate(reversed(lines)):
        offset = (0, 4 + NOTE_LINE * height)
        axes.annotate(line, (0.5, 1), offset, xycoords="axes fraction", textcoords="offset points", ha="center")


def _frame(axes: Axes, points: np.ndarray) -> None:
    """The square around the points. A user's denoiser has no say in it, or one far point would shrink every panel."""
    low, high = points.min(0), points.max(0)
    centre, half = (low + high) / 2, 0.52 * (high - low).max()
    axes.set(xlim=(centre[0] - half, centre[0] + half), ylim=(centre[1] - half, centre[1] + half))
    axes.locator_params(nbins=4, steps=[1, 2, 4, 5, 10])


def _square_panels(rows: int, columns: int, note_lines: int, title_lines: int) -> tuple[Figure, np.ndarray]:
    notes = note_lines * NOTE_LINE / _POINTS_IN_AN_INCH
    top, gap = _TOP + title_lines * _TITLE_LINE + notes, _TICKS + notes
    width, height = width_for(columns, _USUAL_COLUMNS), top + rows * _SIDE + (rows - 1) * gap + _BOTTOM
    figure, grid = new_figure(rows, columns, height, width, sharex="row", sharey="row")
    figure.set_layout_engine(None)
    figure.subplots_adjust(
        left=_LEFT / width,
        right=1 - _RIGHT / width,
        bottom=_BOTTOM / height,
        top=1 - top / height,
        wspace=0.1,
        hspace=gap / _SIDE,
    )
    return figure, grid


def _outline(points: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """A grid, a kernel density on it, and the level above which the outlined share of the points lies."""
    width = _BANDWIDTH * points.std(0)
    ticks = np.linspace(points.min(0) - 3 * width, points.max(0) + 3 * width, _GRID_SIZE)
    across, up = np.exp(-0.5 * ((ticks[:, None] - points) / width) ** 2).transpose(2, 0, 1)
    density = up @ across.T
    at_points = density[up.argmax(0), across.argmax(0)]
    return ticks.T, density, float(np.quantile(at_points, 1 - _OUTLINED_SHARE))
