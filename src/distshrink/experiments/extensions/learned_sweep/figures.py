"""The errors against η, and the gain of each order."""

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import (
    FLOOR,
    LINES,
    STAYED_OUT,
    eta_axis,
    legend_below,
    lines_for,
    new_figure,
    plain_log_ticks,
    width_for,
)


def learned_sweep_figure(learned_sweep: pd.DataFrame, denoiser_names: list[str]) -> Figure:
    """Sliced W₁ against η for the four signals, with exact scores (above) and learned ones (below)."""
    columns = learned_sweep["signal"].nunique()
    figure, grid = new_figure(2, columns, 3.3, width_for(columns, 4), sharex=True, sharey=True)
    table = learned_sweep.query("metric == 'wasserstein'").set_index("eta")
    scores = ("exact", "learned")
    for column, (signal, rows) in zip(grid.T, table.groupby("signal", sort=False), strict=True):
        for axes, score in zip(column, scores, strict=True):
            if score not in set(rows["score"]):
                axes.text(0.5, 0.5, "no exact score", transform=axes.transAxes, ha="center")
                continue
            for name, line in lines_for(denoiser_names).items():
                curve = rows[(rows["score"] == score) & (rows["denoiser"] == name)]
                label = name if name in set(table["denoiser"]) else f"{name}: {STAYED_OUT}"
                axes.loglog(curve["error"], label=label, **line)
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
    columns = learned_sweep["signal"].nunique()
    figure, grid = new_figure(2, columns, 3, width_for(columns, 4), sharex=True, sharey="row")
    table = learned_sweep.query("metric == 'wasserstein'")
    for column, (signal, rows) in zip(grid.T, table.groupby("signal", sort=False), strict=True):
        exact = rows.query("score == 'exact'").pivot(index="eta", columns="denoiser", values="error")
        for axes, (before, method) in zip(column, (("tweedie", "first"), ("first", "second")), strict=True):
            learned = rows[(rows["score"] == "learned") & (rows["denoiser"] == method)].set_index("eta")
            if len(exact):
                axes.plot(exact[before] / exact[method], color="black", linewidth=0.8, marker=".", label="exact score")
            axes.loglog(learned["gain"], label=f"learned score, {method}", **LINES[method])
            band = {"color": LINES[method]["color"], "alpha": 0.2, "linewidth": 0}
            axes.fill_between(learned.index, learned["gain_low"], learned["gain_high"], **band)
            axes.axhline(1, color="0.5", linewidth=0.6, linestyle=":")
            axes.set_ylabel(f"{before} over {method}" if axes in grid[:, 0] else "")
            plain_log_ticks(axes.yaxis)
        column[0].set_title(signal)
        eta_axis(column[-1], rows["eta"])
    legend_below(figure)
    return figure
