"""The price in error for each point."""

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import (
    COLOURS,
    MARKERS,
    legend_below,
    new_figure,
    plain_log_ticks,
)


def price_figure(price: pd.DataFrame) -> Figure:
    """Error for each point against error in distribution, with the exact score."""
    figure, grid = new_figure(1, 4, 1.9, sharex=True, sharey=True)
    for axes, (signal, rows) in zip(grid[0], price.groupby("signal", sort=False), strict=True):
        for row in rows.itertuples():
            colour = COLOURS[row.denoiser]
            axes.plot(row.mse, row.wasserstein, MARKERS[row.denoiser], color=colour, markersize=5, label=row.denoiser)
        axes.margins(0.12)
        axes.set(title=signal, xlabel="mean squared error")
    grid[0, 0].set(ylabel="sliced $W_1$", yscale="log")
    plain_log_ticks(grid[0, 0].yaxis)
    legend_below(figure)
    return figure
