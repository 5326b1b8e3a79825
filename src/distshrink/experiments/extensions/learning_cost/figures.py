"""The cost of learning the score."""

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import (
    FLOOR,
    LINES,
    legend_below,
    new_figure,
    plain_log_ticks,
    width_for,
)


def learning_cost_figure(learning_cost: pd.DataFrame) -> Figure:
    """The parts of a learned denoiser's error against the training size."""
    columns = learning_cost["signal"].nunique()
    figure, grid = new_figure(2, columns, 3.2, width_for(columns, 4), sharex=True, sharey=True)
    for row, method in zip(grid, ("first", "second"), strict=True):
        signals = learning_cost[learning_cost["denoiser"] == method].groupby("signal", sort=False)
        for axes, (signal, rows) in zip(row, signals, strict=True):
            sizes = rows["train_size"]
            axes.loglog(sizes, rows["total"], label=f"total, {method}", **LINES[method])
            axes.plot(sizes, rows["estimation"], ".-", color="black", linewidth=0.8, label="score estimation")
            axes.plot(sizes, rows["bias"], ":", color="black", label="the map's bias")
            axes.plot(sizes, rows["sampling"], label="sampling", **FLOOR)
            axes.set(title=signal if method == "first" else "", xlabel="training size" if method == "second" else "")
        row[0].set_ylabel(f"{method}: sliced $W_1$")
    plain_log_ticks(grid[0, 0].yaxis)
    legend_below(figure)
    return figure
