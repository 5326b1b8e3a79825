"""Figures 1 and 2."""

import numpy as np
from matplotlib.figure import Figure

from distshrink.experiments.common.scatter import scatter_figure
from distshrink.experiments.common.style import CLEAN, COLOURS, TITLES, legend_below, new_figure, note_above
from distshrink.pipeline.storage import Arrays, Row


def figure1(samples: Arrays, distances: list[Row]) -> Figure:
    """The four maps with the exact score, on 1-D Gaussian mixtures at η = {figure1.eta}. Grey is the clean signal."""
    count = len(samples["clean"])
    figure, grid = new_figure(count, 4, 0.5 + 0.9 * count, sharex="row", sharey="row")
    for entry in distances:
        row, method = entry["row"], entry["denoiser"]
        axes = grid[row, list(TITLES).index(method)]
        low, high = np.quantile(samples["identity"][row], [0.0002, 0.9998])
        edges = np.linspace(low, high, 81)
        clean, denoised = (
            np.histogram(samples[name][row], edges)[0] / samples[name][row].size / np.diff(edges)
            for name in ("clean", method)
        )
        axes.stairs(clean, edges, fill=True, color=CLEAN, label="clean signal $X$")
        axes.plot((edges[1:] + edges[:-1]) / 2, denoised, color=COLOURS[method], linewidth=1.3)
        note = f"$W_1$ {entry['wasserstein']:.3f}, energy {entry['energy']:.5f}"
        note_above(axes, note, TITLES[method] if row == 0 else "")
        axes.set_xlabel("$x$" if row == count - 1 else "")
    for row, axes in enumerate(grid[:, 0]):
        axes.set_ylabel(f"density,\nmixture {row + 1}")
    legend_below(figure)
    return figure


def figure2(samples: Arrays, distances: list[Row]) -> Figure:
    """The two-dimensional Gaussian, and the four maps with the exact score at η = {figure2.eta}."""
    notes = {("gaussian", entry["denoiser"]): f"$W_1$ = {entry['wasserstein']:.3f}" for entry in distances}
    return scatter_figure({"gaussian": samples}, notes)
