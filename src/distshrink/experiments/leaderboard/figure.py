"""The leaderboard's figure."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from distshrink.experiments.common.style import PEER, new_figure
from distshrink.experiments.comparison.shown import SINGLED_OUT, colour_of
from distshrink.experiments.leaderboard.ranking import headlines
from distshrink.experiments.real_data.drawing import label_rows, ratio_axis

_TICKS = [0.4, 1, 2, 5]


def leaderboard_figure(board: pd.DataFrame) -> Figure:
    """Every method's W₁ over the best single peer's, in each headline setting."""
    rankings = dict(headlines(board))
    drawn = pd.concat(rankings.values())
    methods = list(drawn.groupby("method")["ratio"].median().sort_values().index)
    run = list(drawn.loc[drawn["source"] == "run", "method"].unique())
    figure, grid = new_figure(1, len(rankings), 1.1 + 0.14 * len(methods), sharey=True)
    for axes, (title, ranking) in zip(grid[0], rankings.items(), strict=True):
        _draw_ranking(axes, ranking, methods, run)
        axes.set_title(title.replace(", ", ",\n") + "\n", fontsize=7)
        axes.annotate(ranking["rival"].iloc[0], (0.5, 1.01), xycoords="axes fraction", ha="center", color=PEER)
    label_rows(grid[0, 0], methods)
    for tick in grid[0, 0].get_yticklabels():
        if tick.get_text() in run:
            tick.set(color=colour_of(tick.get_text(), run), weight="bold")
    grid[0, len(rankings) // 2].set_xlabel("W₁ over that of the best single peer, named above")
    entries = [
        Line2D([], [], color=PEER, marker="o", label="mean, with 95% interval"),
        Line2D([], [], color=PEER, marker="o", markerfacecolor="white", label="in some cells only"),
        Line2D([], [], color=PEER, marker=">", linestyle="", label="beyond the axis"),
    ]
    if run:
        entries.append(Line2D([], [], color=SINGLED_OUT, linewidth=6, alpha=0.15, label="run here"))
    figure.legend(handles=entries, loc="outside lower center", ncols=len(entries))
    return figure


def _draw_ranking(axes: Axes, ranking: pd.DataFrame, methods: list[str], run: list[str]) -> None:
    ratio_axis(axes, _TICKS)
    axes.grid(axis="y", color="0.88", linewidth=0.4)
    for row in ranking.itertuples():
        height, colour = methods.index(row.method), colour_of(row.method, run)
        if row.source == "run":
            axes.axhspan(height - 0.5, height + 0.5, color=SINGLED_OUT, alpha=0.15, linewidth=0)
        if pd.isna(row.ratio):
            axes.text(1.1, height, "no result", va="center", color=colour)
            continue
        axes.plot([row.low, row.high], [height, height], color=colour)
        place = float(np.clip(row.ratio, _TICKS[0], _TICKS[-1]))
        marker = "o" if place == row.ratio else ">" if place < row.ratio else "<"
        fill = colour if row.cells == row.setting_cells else "white"
        axes.plot(place, height, marker, color=colour, markerfacecolor=fill, clip_on=False)
