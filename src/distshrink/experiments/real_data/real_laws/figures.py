"""Where we win and lose on real laws."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import new_figure
from distshrink.experiments.comparison.shown import colour_of
from distshrink.experiments.real_data.drawing import label_rows, ratio_axis, shown_part, strip, strip_legend
from distshrink.experiments.real_data.summary import LAW_CELL, with_ratios

_RATIO = "over_single_peer"


def real_laws_figure(real_laws: pd.DataFrame, shown: Sequence[str] = ()) -> Figure:
    """Every method's W₁ over the best single peer's on real columns and tables, under two noise laws."""
    part, rated = shown_part(with_ratios(real_laws, LAW_CELL))
    under_gaussian = np.log(rated[_RATIO]).where(rated["noise"] == "gaussian")
    methods = list(under_gaussian.groupby(rated["method"]).mean().sort_values().index)
    shapes = {"one column": rated[rated["columns"] == 1], "tables": rated[rated["columns"] > 1]}
    figure, grid = new_figure(1, 4, 0.95 + 0.125 * len(methods), sharey=True)
    for axes, (noise, shape) in zip(grid[0], itertools.product(("gaussian", "laplace"), shapes), strict=True):
        cells = shapes[shape][shapes[shape]["noise"] == noise]
        ratio_axis(axes, [0.3, 1, 2, 5])
        for height, method in enumerate(methods):
            strip(axes, height, cells[cells["method"] == method], _RATIO, colour_of(method, shown))
        peer = next(iter(cells["single_peer"].dropna()), "no peer")
        axes.set(title=f"{shape},\n{noise.capitalize()} noise", xlabel=f"W₁ over that of\n{peer}")
    label_rows(grid[0, 0], methods)
    strip_legend(figure, part, "the best single peer wins")
    return figure
