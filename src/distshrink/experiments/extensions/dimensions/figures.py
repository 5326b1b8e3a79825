"""The errors against the dimension and the number of rows."""

import math
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from distshrink.experiments.common.style import COLOURS, FLOOR, LINES, legend_below, new_figure, plain_log_ticks

_OTHER_SCORE: dict[str, Any] = {"color": COLOURS["second"], "linewidth": 0.7, "markerfacecolor": "white"}
_STYLES: dict[tuple[str, str], dict[str, Any]] = {
    ("none", "linear"): {"label": "linear rescaling", "color": "black", "linewidth": 0.8, "marker": "_", "zorder": 3},
    ("mixture", "flow"): {"label": "the mixture's flow", "color": COLOURS["recover"], "marker": "o", "linestyle": ":"},
    ("conditioned", "tweedie"): LINES["tweedie"] | {"label": "tweedie, conditioned score"},
    ("conditioned", "second"): LINES["second"]
    | {"label": "second, conditioned score", "markersize": 3, "linewidth": 1.5},
    ("paper", "second"): _OTHER_SCORE | {"label": "second, the paper's network", "marker": "D", "linestyle": "--"},
    ("exact", "second"): _OTHER_SCORE | {"label": "second, exact score", "marker": "x", "linestyle": ":"},
}
_DODGE = 0.04  # the shift between series, as a share of the step between settings
_MOST_SIZE_PANELS = 2
_PANELS_ACROSS = 3
_PANEL_HEIGHT, _LEGEND_HEIGHT = 1.7, 0.35  # inches


class _Panel(NamedTuple):
    title: str
    rows: pd.DataFrame
    along: str  # the horizontal variable


def dimensions_figure(dimensions: pd.DataFrame) -> Figure:
    """W₁ under Gaussian noise, with 95% intervals over seeds.

    It is measured along the signal's own axes, except in the panel of random directions. The settings stand at equal
    distances, and the series are shifted sideways a little, so that ties show.
    """
    panels = _panels(dimensions.query("noise == 'gaussian'"))
    across = min(len(panels), _PANELS_ACROSS)
    down = math.ceil(len(panels) / across)
    figure, grid = new_figure(down, across, down * _PANEL_HEIGHT + _LEGEND_HEIGHT, sharey=True)
    for axes, (title, rows, along) in zip(grid.flat, panels, strict=False):
        _draw(axes, rows.sort_values(along), along)
        axes.set(title=title, xlabel="rows" if along == "n" else "dimension")
    for unused in grid.flat[len(panels) :]:
        unused.remove()
    for leftmost in grid[:, 0]:
        leftmost.set_ylabel("$W_1$, in σ")

    # A wide interval may reach zero, so the means set the limits.
    shown = pd.concat(panel.rows for panel in panels).set_index(["score", "method"])
    shown = shown[shown.index.isin(list(_STYLES))]
    grid[0, 0].set(yscale="log", ylim=(0.8 * shown[["error", "floor"]].min(axis=None), 1.25 * shown["error"].max()))
    plain_log_ticks(grid[0, 0].yaxis)
    legend_below(figure, 4, columnspacing=1, handlelength=2.2)
    return figure


def _panels(table: pd.DataFrame) -> list[_Panel]:
    along_axes = table.query("measure == 'axes'")
    hidden = along_axes.query("signal == 'hidden_axes'")
    size = hidden.groupby("n")["dimension"].nunique().idxmax()
    at_random = table.query(f"signal == 'hidden_axes' and measure == 'random' and n == {size}")
    # Among dimensions with equally many sample sizes, the higher ones say more.
    sizes = hidden.groupby("dimension")["n"].nunique().sort_index(ascending=False)
    swept = sorted(sizes[sizes > 1].nlargest(_MOST_SIZE_PANELS).index)
    largest = along_axes[along_axes["n"] == along_axes.groupby(["signal", "dimension"])["n"].transform("max")]
    panels = [
        _Panel(f"hidden axes, n = {size:,}", hidden[hidden["n"] == size], "dimension"),
        *(_Panel(f"hidden axes, d = {each}", hidden[hidden["dimension"] == each], "n") for each in swept),
        _Panel("hidden axes, random directions", at_random, "dimension"),
        *(_Panel(name, largest[largest["signal"] == name], "dimension") for name in ("chain", "patches")),
    ]
    return [panel for panel in panels if len(panel.rows)]


def _draw(axes: Axes, rows: pd.DataFrame, along: str) -> None:
    floors = rows.groupby(along)["floor"].first()
    axes.plot(floors.to_numpy(), label="a clean sample", **FLOOR)
    for index, ((score, method), style) in enumerate(_STYLES.items()):
        if len(own := rows[(rows["score"] == score) & (rows["method"] == method)]):
            places = floors.index.get_indexer(own[along]) + _DODGE * (index - (len(_STYLES) - 1) / 2)
            axes.plot(places, own["error"], **style)
            axes.vlines(places, own["error_low"], own["error_high"], color=style["color"], linewidth=0.5)
    axes.set_xticks(range(len(floors)), [f"{each / 1000:g}k" if each >= 1000 else str(each) for each in floors.index])
    axes.set_xlim(-0.3, len(floors) - 0.7)
