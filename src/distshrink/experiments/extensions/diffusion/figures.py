"""The steps at equal number and at equal cost."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import FLOOR, LINES, PEER, legend_below, new_figure, plain_log_ticks

_STYLES: dict[str, dict[str, Any]] = {
    **{name: LINES[name] for name in ("tweedie", "first", "second")},
    "stochastic": {"color": PEER, "linestyle": ":", "marker": "o", "markersize": 2.5},
    "heun": {"color": "black", "linewidth": 0.6, "marker": "x", "markersize": 5.5, "markeredgewidth": 0.5},
}


def diffusion_figure(diffusion: pd.DataFrame) -> Figure:
    """The error of a reverse diffusion against its number of steps (above), and against its cost (below)."""
    settings = diffusion.groupby(["signal", "score"], sort=False)
    figure, grid = new_figure(2, len(settings), 2.8, sharex="row", sharey="col")
    for column, ((signal, score), rows) in zip(grid.T, settings, strict=True):
        for axes, (field, label) in zip(column, {"steps": "steps", "cost": "cost, in passes"}.items(), strict=True):
            for step, curve in rows.groupby("step", sort=False):
                axes.loglog(curve.groupby(field)["error"].mean(), label=step, **_STYLES[step])
            floor = rows.query("step == 'stochastic'")["floor"].mean()
            axes.axhline(floor, label="floor of stochastic", **FLOOR)
            axes.set_xscale("log", base=2)
            axes.xaxis.set_major_formatter("{x:g}")
            axes.margins(y=0.08)
            axes.set_xlabel(label)
        if score == "learned":  # its errors span about one decade
            plain_log_ticks(column[0].yaxis)
        column[0].set_title(f"{signal.replace('_', ' ')}, {score} score")
    for axes in grid[:, 0]:
        axes.set_ylabel("sliced $W_1$")
    legend_below(figure, columnspacing=1.4)
    return figure
