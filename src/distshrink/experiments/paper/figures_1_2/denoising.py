"""The four maps with the exact score."""

from typing import Any

from distshrink.experiments.common.denoising import denoise_stack
from distshrink.experiments.paper.figures_1_2.data import illustration_signals
from distshrink.pipeline.storage import Arrays


def denoise_illustration(data: Arrays, settings: dict[str, Any]) -> Arrays:
    eta = settings["eta"]
    return denoise_stack(data, eta, [signal.noisy_score((2 * eta) ** 0.5) for signal in illustration_signals(settings)])
