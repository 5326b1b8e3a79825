"""Figures 4 and 5."""

from matplotlib.figure import Figure

from distshrink.experiments.common.scatter import scatter_figure
from distshrink.experiments.common.style import TITLES
from distshrink.experiments.paper.figures_4_5.published import PUBLISHED
from distshrink.pipeline.storage import Arrays, Row


def figure4(samples: list[Arrays], distances: list[Row]) -> Figure:
    """The Gaussian and the mixture, and the four maps with a learned score; first seed."""
    return _panels(samples, distances)


def figure5(samples: list[Arrays], distances: list[Row]) -> Figure:
    """The square and the torus, and the four maps with a learned score; first seed."""
    return _panels(samples, distances)


def _panels(samples: list[Arrays], distances: list[Row]) -> Figure:
    first_seed = {
        (entry["signal"], entry["denoiser"], entry["convention"]): entry["distance"]
        for entry in distances
        if entry["seed"] == 0
    }
    signals = dict.fromkeys(entry["signal"] for entry in distances)
    notes = {
        (signal, method): f"{first_seed[signal, method, 'exact']:.3f} / "
        f"{first_seed[signal, method, 'first_coordinate']:.3f} / {PUBLISHED[signal][method]:.3f}"
        for signal in signals
        for method in TITLES
    }
    key = "above each panel: exact $W_1$ / $W_1$ of $x_1$ alone / published value"
    return scatter_figure(dict(zip(signals, samples, strict=True)), notes, key)
