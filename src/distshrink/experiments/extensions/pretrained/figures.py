"""The errors against the passes and the noise level, and the images themselves."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from distshrink.arrays import Array
from distshrink.experiments.common.style import COLOURS, FLOOR, LINES, PEER, legend_below, new_figure
from distshrink.pipeline.storage import Arrays

_STYLES: dict[str, dict[str, Any]] = {
    **{name: LINES[name] for name in ("identity", "tweedie", "first", "second")},
    "stochastic": {"color": PEER, "linestyle": ":", "marker": "o", "markersize": 2.5},
    "ddim": {"color": COLOURS["recover"], "linestyle": "--", "marker": "v"},
    "second_in_sigma": {"color": COLOURS["second_kurtosis"], "marker": "P"},
    "dpm_solver": {"color": "black", "linewidth": 0.6, "marker": "x", "markersize": 4.5},
}
_NAMES = {"ddim": "DDIM", "second_in_sigma": "second in σ", "dpm_solver": "DPM-Solver++"}
_SHIFT = 1.045  # sideways, from one method to the next, so that their intervals do not cover each other
_SHOWN = 2  # images in each cell of the sheet: the first ones, not a selection


def pretrained_figure(pretrained: pd.DataFrame) -> Figure:
    """With a pretrained model: the samplers' errors against their passes, and the maps' errors as one step."""
    figure, ((flow, patches, one_step),) = new_figure(1, 3, 2.5)
    samplers = pretrained.query("experiment == 'sampler'")
    _draw(flow, samplers.query("measure == 'flow'"), "passes")
    flow.set(title="sampler: to the converged flow", xlabel="network passes", ylabel="root mean square distance")
    _draw(patches, samplers.query("measure == 'patches'"), "passes")
    patches.set(title="sampler: to other images", xlabel="network passes", ylabel="sliced $W_1$ of patches")
    steps = pretrained.query("experiment == 'one_step' and measure == 'patches' and noise == 'gaussian'")
    _draw(one_step, steps.query("method != 'second_probe'"), "sigma")
    one_step.set(title="one step: to the clean images", xlabel=r"$\sigma$", ylabel="sliced $W_1$ of patches")
    legend_below(figure, columns=5)
    return figure


def pretrained_images_figure(converged: Arrays, samples: list[Arrays], denoised: Arrays) -> Figure:
    """The first images of each sampler, and of each map as one step under Gaussian noise. Pixels are clipped."""
    runs = list(zip(samples[0]["experiments"], samples[0]["passes"], strict=True))
    sigmas, maps = denoised["sigmas"], denoised["methods"].tolist()
    rows = len(runs) + len(sigmas)
    figure, grid = new_figure(rows, 1 + len(samples), 0.4 + 0.47 * rows)
    figure.set_layout_engine("constrained", w_pad=0.015, h_pad=0.015, wspace=0, hspace=0)
    for axes in grid.flat:
        axes.set(xticks=[], yticks=[], frame_on=False)

    for run, (experiment, passes) in enumerate(runs):
        cells = {str(each["method"]): each["images"][run] for each in samples}
        label = f"{passes} passes" + (",\nusual spacing" if experiment == "usual_spacing" else "")
        _show_row(grid[run], label, {"converged": converged["images"], **cells}, titled=run == 0)
    for column, sigma in enumerate(sigmas):
        cells = dict(zip(maps, denoised["images"][0, column], strict=True))
        label = f"one step,\nσ = {sigma:g}"
        _show_row(grid[len(runs) + column], label, {"clean": converged["images"], **cells}, titled=column == 0)
    return figure


def _draw(axes: Axes, rows: pd.DataFrame, x: str) -> None:
    curves = rows.groupby("method", sort=False)
    for index, (method, curve) in enumerate(curves):
        style, shifted = _STYLES[method], curve[x] * _SHIFT ** (index - (len(curves) - 1) / 2)
        axes.loglog(shifted, curve["error"], label=_name(method), **style)
        axes.vlines(shifted, curve["low"], curve["high"], color=style["color"], linewidth=0.5)
    floor = rows.groupby(x)["floor"].first()
    axes.plot(floor, label="floor", **FLOOR)
    axes.set_xticks(floor.index, [f"{value:g}" for value in floor.index])
    axes.yaxis.set_major_formatter("{x:g}")


def _show_row(row: list[Axes], label: str, cells: dict[str, Array], *, titled: bool) -> None:
    row[0].set_ylabel(label, rotation=0, ha="right", va="center")
    for axes, (method, images) in zip(row, cells.items(), strict=False):
        side_by_side = np.concatenate(images[:_SHOWN], axis=2).transpose(1, 2, 0)
        axes.imshow(np.clip((side_by_side + 1) / 2, 0, 1), cmap="gray", vmin=0, vmax=1, interpolation="nearest")
        if titled:
            axes.set_title(_name(method), fontsize=7)


def _name(method: str) -> str:
    return _NAMES.get(method, method.replace("_", ", "))
