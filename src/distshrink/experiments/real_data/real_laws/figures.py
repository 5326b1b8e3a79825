"""Where we win and lose on real laws."""

import itertools

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import COLOURS, PEER, new_figure
from distshrink.experiments.real_data.drawing import label_rows, ratio_axis, shown_part, strip, strip_legend
from distshrink.experiments.real_data.summary import LAW_CELL, with_ratios

_RATIO = "over_best_peer"


def real_laws_figure(real_laws: pd.DataFrame) -> Figure:
    """Every method's W₁ over the best peer's on real columns and tables, under two noise laws; geometric means."""
    part, rated = shown_part(with_ratios(real_laws, LAW_CELL))
    gaussian = rated[rated["noise"] == "gaussian"]
    methods = list(np.log(gaussian[_RATIO]).groupby(gaussian["method"]).mean().sort_values().index)
    shapes = {"one column": rated[rated["columns"] == 1], "tables": rated[rated["columns"] > 1]}
    figure, grid = new_figure(1, 4, 0.85 + 0.125 * len(methods), sharey=True)
    for axes, (noise, shape) in zip(grid[0], itertools.product(("gaussian", "laplace"), shapes), strict=True):
        cells = shapes[shape][shapes[shape]["noise"] == noise]
        ratio_axis(axes, [0.4, 1, 2, 5])
        for height, method in enumerate(methods):
            strip(axes, height, cells[cells["method"] == method], _RATIO, COLOURS.get(method, PEER))
        axes.set(title=f"{shape},\n{noise.capitalize()} noise", xlabel="W₁ over the best peer's")
    label_rows(grid[0, 0], methods)
    strip_legend(figure, part, "the best peer wins")
    return figure
