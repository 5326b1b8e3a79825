"""Where we win and lose under real noise."""

import itertools
import math
from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import new_figure
from distshrink.experiments.comparison.shown import colour_of, rows_named
from distshrink.experiments.real_data.drawing import label_rows, ratio_axis, shown_part, strip, strip_legend
from distshrink.experiments.real_data.summary import NOISE_CELL, over_data_sets, with_ratios

_BASELINE = "peer_normal"
_ROOM = 1.25  # beyond the largest mean, so that its marker is clear of the axis's end
_PANELS = {
    "over_normal_or_raw": ("W₁ over the better\nof normal-normal\nand raw means", [0.25, 0.5, 1, 2]),
    "row_rmse_over_normal": ("rows' RMSE over\nnormal-normal's", [0.7, 1, 1.4]),
    "row_coverage": ("coverage of rows'\n95% intervals", None),
    "coverage": ("coverage of\nsummaries'\n95% intervals", None),
}


def real_noise_figure(real_noise: pd.DataFrame, shown: Sequence[str] = ()) -> Figure:
    """A method, by default `recover`, beside the normal-normal model on real replicates, by the number of readings."""
    part, rated = shown_part(with_ratios(real_noise, NOISE_CELL))
    chosen = [name for name in rows_named(rated, shown) if name != _BASELINE] or ["recover"]
    methods = {name: name for name in chosen} | {_BASELINE: "normal-normal"}
    rows = list(itertools.product(sorted(set(rated["readings"])), methods))
    figure, grid = new_figure(1, len(_PANELS), 0.8 + 0.19 * len(rows), sharey=True)
    for axes, (measure, (label, ticks)) in zip(grid[0], _PANELS.items(), strict=True):
        if ticks:
            ratio_axis(axes, _reaching(ticks, rated[rated["method"].isin(chosen)], measure))
        else:
            lowest = min(0.75, rated.loc[rated["method"].isin(methods), measure].min()) // 0.25 * 0.25
            axes.set(xlim=(lowest, 1), xticks=sorted({lowest, max(lowest, 0.5), 0.95}))
            axes.xaxis.set_major_formatter("{x:.0%}")
            axes.axvline(0.95, color="black", linewidth=0.6)
        for height, (count, method) in enumerate(rows):
            if method != _BASELINE or not ticks:  # the ratios are to the baseline
                cells = rated[(rated["readings"] == count) & (rated["method"] == method)]
                strip(axes, height, cells, measure, colour_of(method, shown))
        axes.set_xlabel(label)
    label_rows(grid[0, 0], [f"{count} readings, {methods[method]}" for count, method in rows])
    strip_legend(figure, part, f"{chosen[0] if len(chosen) == 1 else 'the method'} loses")
    return figure


def _reaching(ticks: list[float], rated: pd.DataFrame, measure: str) -> list[float]:
    """The axis suits `recover`. For a mean near or beyond its end, it runs on to a power of two."""
    groups = rated.dropna(subset=measure).groupby(["method", "readings"])
    largest = max((over_data_sets(cells, measure)["value"] for _, cells in groups), default=0)
    needed = _ROOM * largest
    return ticks if needed < ticks[-1] else [ticks[0], 1, 2 ** math.ceil(math.log2(needed))]
