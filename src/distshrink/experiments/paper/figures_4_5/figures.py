"""Figures 4 and 5."""

from matplotlib.figure import Figure

from distshrink.experiments.common.scatter import scatter_figure
from distshrink.experiments.paper.figures_4_5.published import PUBLISHED
from distshrink.pipeline.storage import Arrays, Row

_PRINTED = ("$W_1$ in the plane", "$W_1$ of $x_1$ alone", "the paper's $W_1$", "energy distance")


def figure4(samples: list[Arrays], distances: list[Row], denoiser_names: list[str]) -> Figure:
    """The Gaussian and the mixture, and the four maps with a learned score; first seed."""
    return _panels(samples, distances, denoiser_names)


def figure5(samples: list[Arrays], distances: list[Row], denoiser_names: list[str]) -> Figure:
    """The square and the torus, and the four maps with a learned score; first seed."""
    return _panels(samples, distances, denoiser_names)


def _panels(samples: list[Arrays], distances: list[Row], denoiser_names: list[str]) -> Figure:
    signals = dict.fromkeys(entry["sample"] for entry in distances)
    values = {(entry["sample"], entry["denoiser"]): _printed(entry) for entry in distances}
    return scatter_figure(dict(zip(signals, samples, strict=True)), denoiser_names, _PRINTED, values)


def _printed(entry: Row) -> list[str]:
    published = PUBLISHED.get(entry["sample"], {}).get(entry["denoiser"])
    return [
        f"{entry['pot']:.3f}",
        f"{entry['pot_first_coordinate']:.3f}",
        "–" if published is None else f"{published:.3f}",
        f"{entry['dcor']:.4f}",
    ]
