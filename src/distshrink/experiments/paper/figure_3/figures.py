"""Figure 3: error against η, sampled and in closed form."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from distshrink.experiments.common.style import STAYED_OUT, TITLES, legend_below, lines_for, new_figure
from distshrink.experiments.paper.figure_3.closed_forms import exact_errors

_ROOM_BELOW, _ROOM_ABOVE = 30, 3  # the closed forms go on far below what any sample can show
_LABELS = {
    "second_moment": "second-moment error",
    "wasserstein": "Wasserstein distance $W_1$",
    "energy": "energy distance",
}


def figure3(eta_sweep: pd.DataFrame, denoiser_names: list[str]) -> Figure:
    """Error against η for a standard Gaussian signal. Lines are closed forms; marks come from {sweep.n} points."""
    figure, grid = new_figure(1, 3, 1.85 + 0.05 * (len(denoiser_names) - len(TITLES)))
    etas = np.geomspace(eta_sweep["eta"].min(), eta_sweep["eta"].max(), 100)
    for axes, (metric, label) in zip(grid[0], _LABELS.items(), strict=True):
        rows = eta_sweep[eta_sweep["metric"] == metric].sort_values("eta")
        for name, line in lines_for(denoiser_names).items():
            sampled = rows[rows["denoiser"] == name]
            if name in TITLES:
                axes.loglog(etas, [exact_errors(name, eta)[metric] for eta in etas], **line | {"marker": ""})
                axes.plot(sampled["eta"], sampled["sampled"], **line | {"linestyle": ""})
            else:  # with no closed form, the line joins the marks
                axes.plot(sampled["eta"], sampled["sampled"], **line)
            axes.plot([], [], label=name if len(sampled) else f"{name}: {STAYED_OUT}", **line)
        bottom = min(rows["floor"].min(), rows["sampled"][rows["sampled"] > 0].min()) / _ROOM_BELOW
        top = _ROOM_ABOVE * rows["sampled"].max()
        axes.fill_between(rows["eta"], bottom, rows["floor"], color="0.92", zorder=0, label="below the sampling floor")
        axes.set(xlabel=r"$\eta = \sigma^2/2$", ylabel=label, ylim=(bottom, top))
        axes.yaxis.set_major_locator(LogLocator(numticks=5))
    legend_below(figure)
    return figure
