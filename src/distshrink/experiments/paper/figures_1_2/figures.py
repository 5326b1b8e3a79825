"""Figures 1 and 2."""

import numpy as np
from matplotlib.figure import Figure

from distshrink.experiments.common.scatter import scatter_figure
from distshrink.experiments.common.style import (
    CLEAN,
    STAYED_OUT,
    legend_below,
    lines_for,
    new_figure,
    note_above,
    title_of,
    width_for,
)
from distshrink.pipeline.storage import Arrays, Row


def figure1(samples: Arrays, distances: list[Row], denoiser_names: list[str]) -> Figure:
    """The four maps with the exact score, on 1-D Gaussian mixtures at η = {figure1.eta}. Grey is the clean signal."""
    count, columns = len(samples["clean"]), len(denoiser_names)
    figure, grid = new_figure(count, columns, 0.5 + 0.9 * count, width_for(columns, 4), sharex="row", sharey="row")
    notes = {
        (entry["row"], entry["denoiser"]): f"$W_1$ {entry['wasserstein']:.3f}, energy {entry['energy']:.5f}"
        for entry in distances
    }
    for row, panels in enumerate(grid):
        low, high = np.quantile(samples["identity"][row], [0.0002, 0.9998])
        edges = np.linspace(low, high, 81)
        for axes, (name, line) in zip(panels, lines_for(denoiser_names).items(), strict=True):
            axes.stairs(_density(samples["clean"][row], edges), edges, fill=True, color=CLEAN, label="clean signal $X$")
            if name in samples:
                centres = (edges[1:] + edges[:-1]) / 2
                axes.plot(centres, _density(samples[name][row], edges), color=line["color"], linewidth=1.3)
            note_above(axes, notes.get((row, name), STAYED_OUT), title_of(name) if row == 0 else "")
            axes.set_xlabel("$x$" if row == count - 1 else "")
        panels[0].set_ylabel(f"density,\nmixture {row + 1}")
    legend_below(figure)
    return figure


def _density(sample: np.ndarray, edges: np.ndarray) -> np.ndarray:
    return np.histogram(sample, edges)[0] / sample.size / np.diff(edges)


def figure2(samples: Arrays, distances: list[Row], denoiser_names: list[str]) -> Figure:
    """The two-dimensional Gaussian, and the four maps with the exact score at η = {figure2.eta}."""
    values = {("gaussian", entry["denoiser"]): [f"{entry['pot']:.3f}", f"{entry['dcor']:.4f}"] for entry in distances}
    return scatter_figure({"gaussian": samples}, denoiser_names, ["$W_1$ in the plane", "energy distance"], values)
