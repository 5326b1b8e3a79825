"""The before-and-after picture."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from distshrink.arrays import Array
from distshrink.results.histogram import bin_edges

_MOST_PANELS = 33


def draw(path: Path, names: list[str], before: Array, after: Array) -> None:
    names = names[:_MOST_PANELS]
    across = min(len(names), 3)
    down = math.ceil(len(names) / across)
    figure = Figure(figsize=(1.5 + 3.5 * across, 0.6 + 2.8 * down), layout="constrained")
    for index, name in enumerate(names):
        axes = figure.add_subplot(down, across, index + 1)
        present = np.isfinite(before[:, index])
        edges = bin_edges(before[present, index])
        measured, denoised = (
            np.histogram(each[present, index], edges)[0] / present.sum() / np.diff(edges) for each in (before, after)
        )
        axes.stairs(measured, edges, fill=True, color="0.8", label="as measured")
        axes.stairs(denoised, edges, color="tab:red", linewidth=1.5, label="denoised")
        axes.set_xlabel(name, parse_math=False)
        axes.set_ylabel("density")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path, dpi=150)
