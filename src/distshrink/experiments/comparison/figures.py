"""Who wins where, and at what cost in time."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from distshrink.experiments.common.style import COLOURS, new_figure
from distshrink.experiments.comparison.shown import colour_of, rows_named
from distshrink.experiments.comparison.summary import CELL, failed_peers, headline_methods, ratios_to_best_peer


def comparison_winners_figure(comparison: pd.DataFrame, shown: Sequence[str] = ()) -> Figure:
    """A method's error divided by the best peer's in each cell, with that peer's name."""
    rated = ratios_to_best_peer(comparison)
    rivalled = rated.dropna(subset="best_peer")
    others = [name for name in rivalled["method"] if not name.startswith("peer_")]
    methods = rows_named(rivalled, shown) or headline_methods(rivalled) or rows_named(rivalled, others)[-1:]
    if not methods:
        figure, grid = new_figure(1, 1, 1)
        grid[0, 0].set_axis_off()
        figure.text(0.5, 0.5, "This map needs a method to show, and a peer that gave a result.", ha="center")
        return figure
    figure, grid = new_figure(len(methods), 1, len(methods) * (0.8 + 0.3 * rated["signal"].nunique()))
    for axes, method in zip(grid[:, 0], methods, strict=True):
        cells = rated[rated["method"] == method].pivot(index="signal", columns=["noise", "eta", "n"]).sort_index(axis=1)
        ratios = cells["ratio"].astype(float)
        axes.imshow(ratios, cmap="RdBu_r", norm=LogNorm(1 / 3, 3), aspect="auto")
        for (row, column), ratio in np.ndenumerate(ratios):
            peer = str(cells["best_peer"].iloc[row, column]).removeprefix("peer_").split("_")[0][:9]
            colour = "white" if abs(np.log(ratio)) > 0.65 else "black"
            text = f"{ratio:.2f}\n{peer}" if np.isfinite(ratio) else "no result"
            weight = "bold" if ratio > 1 else "normal"
            axes.text(column, row, text, ha="center", va="center", color=colour, weight=weight)
        axes.set_xticks(range(ratios.shape[1]), [f"{noise}\nη={eta:g}\nn={n}" for noise, eta, n in ratios.columns])
        axes.set_yticks(range(len(ratios)), ratios.index)
        axes.set_title(f"The error of {method} over the best peer's (red and bold: the peer wins)")
    if failures := failed_peers(comparison):
        figure.suptitle(
            textwrap.fill(f"Peers failed, which flatters the others: {failures}", 100), color=COLOURS["second"]
        )
    return figure


def comparison_time_figure(comparison: pd.DataFrame, shown: Sequence[str] = ()) -> Figure:
    """The error and the time of every method, from the most accurate down."""
    logs = comparison.assign(excess=np.log(comparison["error"] / comparison["floor"]))
    methods = logs.groupby("method").agg(
        excess=("excess", "mean"), seconds=("cpu_seconds", "mean"), cells=("error", "count")
    )
    # A mean over fewer cells cannot be set beside the others, so those methods come last, as open dots.
    total = len(comparison.drop_duplicates(CELL))
    methods = methods.assign(partial=methods["cells"] < total).dropna().sort_values(["partial", "excess"])
    labels = [
        f"{row.Index} ({row.cells} of {total} cells)" if row.partial else row.Index for row in methods.itertuples()
    ]
    figure, grid = new_figure(1, 2, 0.6 + 0.15 * len(methods), sharey=True)
    error, time = grid[0]
    colours = [colour_of(name, shown) for name in methods.index]
    fills = ["white" if partial else colour for colour, partial in zip(colours, methods["partial"], strict=True)]
    for axes, values in ((error, np.exp(methods["excess"])), (time, methods["seconds"].clip(lower=1e-3))):
        axes.scatter(values, labels, s=20, facecolors=fills, edgecolors=colours, zorder=2)
        axes.grid(axis="y", color="0.9", linewidth=0.5)
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    error.axvline(1, color="black", linewidth=0.6)
    error.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    error.set_xlabel("error / sampling floor (geometric mean)")
    error.invert_yaxis()
    time.set_xlabel("processor seconds for one data set (mean)")
    return figure
