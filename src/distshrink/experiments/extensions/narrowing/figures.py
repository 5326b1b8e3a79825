"""Where Tweedie's formula wins."""

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import LINES, legend_below, new_figure, plain_log_ticks

_TITLES = {"points": "two points", "line": "a line in the plane"}


def narrowing_figure(narrowing: pd.DataFrame) -> Figure:
    """Each map's error as the signal narrows. In the shaded part Tweedie's formula is best."""
    figure, grid = new_figure(1, 2, 2.1, sharey=True)
    for axes, (signal, rows) in zip(grid[0], narrowing.groupby("signal", sort=False), strict=True):
        errors = rows.pivot(index="width", columns="denoiser", values="error")
        for method, style in LINES.items():
            if method in errors:
                axes.loglog(errors[method], label=method, **style)
        won = errors.index[errors.idxmin(axis=1) == "tweedie"]
        if len(won):
            axes.axvspan(won.min(), won.max(), color="0.93", zorder=0, label="tweedie is best")
        axes.set(title=_TITLES[signal], xlabel=r"the signal's width over $\sigma$")
        axes.xaxis.set_major_formatter("{x:g}")
    grid[0, 0].set_ylabel("$W_1$")
    plain_log_ticks(grid[0, 0].yaxis)
    legend_below(figure)
    return figure
