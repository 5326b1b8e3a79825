"""The errors against the length of training."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from distshrink.experiments.common.style import COLOURS, FLOOR, legend_below, new_figure, plain_log_ticks

_LINEAR_LOSS = 0.01  # the axis is linear below this, since sampling can put a loss under the exact score's
_REMEDIES: dict[str, dict[str, Any]] = {
    "none": {"label": "the paper's recipe", "color": "black", "marker": "o", "markersize": 2.8},
    "weight_decay": {"label": "weight decay", "color": "#0072b2", "marker": "s", "markersize": 2.5},
    "early_stopping": {"label": "early stopping", "color": "#d55e00", "marker": "^", "linestyle": "--"},
    "denoising": {"label": "denoising score matching", "color": "#cc79a7", "marker": "x", "linestyle": ":"},
}


def training_length_figure(training_length: pd.DataFrame) -> Figure:
    """The errors of `first` and `second` against the epochs of training, the held-out loss, and the error in ∇J."""
    figure, grid = new_figure(4, 4, 5.2, sharex=True, sharey="row")
    for (first, second, loss, cause), (signal, rows) in zip(
        grid.T, training_length.groupby("signal", sort=False), strict=True
    ):
        of_second = rows[rows["denoiser"] == "second"]
        _draw_errors(first, rows[rows["denoiser"] == "first"])
        _draw_errors(second, of_second)
        for remedy, curve in of_second.groupby("remedy", sort=False):
            loss.plot(curve["epochs"], curve["held_out_loss"] - curve["exact_loss"], **_REMEDIES[remedy])
            cause.loglog(curve["epochs"], curve["loss_gradient_error"], **_REMEDIES[remedy])
        loss.set_yscale("symlog", linthresh=_LINEAR_LOSS)
        first.set_title(signal)
        epochs = sorted(set(rows["epochs"]))
        cause.set_xticks(epochs, map(str, epochs))
        cause.set_xlabel("epochs")
    labels = (
        "first: sliced $W_1$",
        "second: sliced $W_1$",
        "held-out loss, less\nthe exact score's",
        r"RMS error in $\nabla J$",
    )
    for axes, label in zip(grid[:, 0], labels, strict=True):
        axes.set_ylabel(label)
        axes.yaxis.set_major_formatter("{x:g}")
    plain_log_ticks(grid[0, 0].yaxis)
    legend_below(figure, columns=3)
    return figure


def _draw_errors(axes: Axes, rows: pd.DataFrame) -> None:
    for remedy, curve in rows.groupby("remedy", sort=False):
        line = _REMEDIES[remedy]
        axes.loglog(curve["epochs"], curve["error"], **line)
        axes.fill_between(curve["epochs"], curve["low"], curve["high"], color=line["color"], alpha=0.15, linewidth=0)
    axes.axhline(
        rows["identity_error"].iloc[0], label="doing nothing", color=COLOURS["identity"], linewidth=2, zorder=0
    )
    axes.axhline(rows["exact_error"].iloc[0], label="with the exact score", **FLOOR)
