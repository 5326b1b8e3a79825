"""The denoisers with the exact score."""

from typing import Any

from distshrink.experiments.common.denoising import denoise_stack
from distshrink.experiments.common.entries import Entries
from distshrink.experiments.paper.figures_1_2.data import illustration_signals
from distshrink.pipeline.storage import Arrays


def denoise_illustration(data: Arrays, seed: int, figure: str, settings: dict[str, Any], denoisers: Entries) -> Arrays:
    eta = settings["eta"]
    scores = [signal.noisy_score((2 * eta) ** 0.5) for signal in illustration_signals(settings)]
    cells = [f"{figure}, row {row + 1}" for row in range(len(scores))]
    return denoise_stack(data, eta, scores, denoisers, seed, cells)
