"""The error of each order against η."""

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import COLOURS, PEER, legend_below, new_figure

_ROUNDING = 1e-14  # smaller errors are those of float64


def series_figure(series: pd.DataFrame) -> Figure:
    """The error of the series at four orders; below, the largest ratio of any order's error to that of the one before.

    Above the dotted line some term does harm. There is no sampling error.
    """
    signals = series.groupby("signal", sort=False)
    figure, grid = new_figure(2, len(signals), 3.1, sharex=True, sharey="row", height_ratios=[2, 1])
    top = series["order"].max()
    styles = {
        top // 2: {"color": COLOURS["recover"], "linestyle": "-."},
        top: {"color": "black"},
        1: {"color": COLOURS["first"], "linestyle": "--"},
        2: {"color": COLOURS["second"]},
    }
    for (above, below), (signal, rows) in zip(grid.T, signals, strict=True):
        errors = rows.pivot(index="eta", columns="order", values="error")
        errors = errors.where(errors > _ROUNDING)
        for order in errors:
            if order in styles:
                above.loglog(errors[order], label=f"$K$ = {order}", **styles[order])
        below.plot((errors / errors.shift(axis=1)).max(axis=1), color=PEER)
        below.axhline(1, color="black", linewidth=0.6, linestyle=":")
        above.set_title(signal)
        below.set_xlabel(r"$\eta$")
    grid[0, 0].set_ylabel("$W_1$ of $T_K$")
    grid[1, 0].set_ylabel(f"worst ratio to\n$T_{{K-1}}$, $K$ ≤ {top}")
    legend_below(figure)
    return figure
