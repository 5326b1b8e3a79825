"""The errors against η, and the gain of each order."""

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import FLOOR, LINES, eta_axis, legend_below, new_figure, plain_log_ticks


def learned_sweep_figure(learned_sweep: pd.DataFrame) -> Figure:
    """Sliced W₁ against η for the four signals, with exact scores (above) and learned ones (below)."""
    figure, grid = new_figure(2, 4, 3.3, sharex=True, sharey=True)
    table = learned_sweep.query("metric == 'wasserstein'").set_index("eta")
    scores = ("exact", "learned")
    for column, (signal, rows) in zip(grid.T, table.groupby("signal", sort=False), strict=True):
        for axes, score in zip(column, scores, strict=True):
            for method, curve in rows[rows["score"] == score].groupby("denoiser", sort=False):
                axes.loglog(curve["error"], label=method, **LINES[method])
            axes.plot(rows.groupby("eta")["floor"].first(), label="sampling floor", **FLOOR)
        column[0].set_title(signal)
        eta_axis(column[-1], rows.index)
    for axes, score in zip(grid[:, 0], scores, strict=True):
        axes.set_ylabel(f"{score} score: sliced $W_1$")
    grid[0, 0].yaxis.set_major_formatter("{x:g}")
    legend_below(figure)
    return figure


def order_gains_figure(learned_sweep: pd.DataFrame) -> Figure:
    """What each order gains on the one before in sliced W₁, with exact and with learned scores."""
    figure, grid = new_figure(2, 4, 3, sharex=True, sharey="row")
    table = learned_sweep.query("metric == 'wasserstein'")
    for column, (signal, rows) in zip(grid.T, table.groupby("signal", sort=False), strict=True):
        exact = rows.query("score == 'exact'").pivot(index="eta", columns="denoiser", values="error")
        for axes, (before, method) in zip(column, (("tweedie", "first"), ("first", "second")), strict=True):
            learned = rows[(rows["score"] == "learned") & (rows["denoiser"] == method)].set_index("eta")
            axes.loglog(exact[before] / exact[method], color="black", linewidth=0.8, marker=".", label="exact score")
            axes.plot(learned["gain"], label=f"learned score, {method}", **LINES[method])
            band = {"color": LINES[method]["color"], "alpha": 0.2, "linewidth": 0}
            axes.fill_between(learned.index, learned["gain_low"], learned["gain_high"], **band)
            axes.axhline(1, color="0.5", linewidth=0.6, linestyle=":")
            axes.set_ylabel(f"{before} over {method}" if axes in grid[:, 0] else "")
            plain_log_ticks(axes)
        column[0].set_title(signal)
        eta_axis(column[-1], rows["eta"])
    legend_below(figure)
    return figure
