"""Where we win and lose under real noise."""

import itertools

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import COLOURS, PEER, new_figure
from distshrink.experiments.real_data.drawing import label_rows, ratio_axis, shown_part, strip, strip_legend
from distshrink.experiments.real_data.summary import NOISE_CELL, with_ratios

_METHODS = {"recover": "recover", "peer_normal": "normal-normal"}
_PANELS = {
    "over_normal_or_raw": ("W₁ over the better\nof normal-normal\nand raw means", [0.25, 0.5, 1, 2]),
    "row_rmse_over_normal": ("rows' RMSE over\nnormal-normal's", [0.7, 1, 1.4]),
    "row_coverage": ("coverage of rows'\n95% intervals", None),
    "coverage": ("coverage of\nsummaries'\n95% intervals", None),
}


def real_noise_figure(real_noise: pd.DataFrame) -> Figure:
    """`recover` beside the normal-normal model on real replicates, by the number of readings of each unit."""
    part, rated = shown_part(with_ratios(real_noise, NOISE_CELL))
    rows = list(itertools.product(sorted(set(rated["readings"])), _METHODS))
    figure, grid = new_figure(1, len(_PANELS), 0.8 + 0.19 * len(rows), sharey=True)
    for axes, (measure, (label, ticks)) in zip(grid[0], _PANELS.items(), strict=True):
        if ticks:
            ratio_axis(axes, ticks)
        else:
            lowest = min(0.75, rated.loc[rated["method"].isin(_METHODS), measure].min()) // 0.25 * 0.25
            axes.set(xlim=(lowest, 1), xticks=sorted({lowest, max(lowest, 0.5), 0.95}))
            axes.xaxis.set_major_formatter("{x:.0%}")
            axes.axvline(0.95, color="black", linewidth=0.6)
        for height, (count, method) in enumerate(rows):
            if method == "recover" or not ticks:  # the ratios are to the other
                cells = rated[(rated["readings"] == count) & (rated["method"] == method)]
                strip(axes, height, cells, measure, COLOURS.get(method, PEER))
        axes.set_xlabel(label)
    label_rows(grid[0, 0], [f"{count} readings, {_METHODS[method]}" for count, method in rows])
    strip_legend(figure, part, "recover loses")
    return figure
