"""The denoisers with the learned scores, whose derivatives come from automatic differentiation."""

from distshrink.experiments.common.denoising import denoise_stack
from distshrink.experiments.common.entries import Entries, Entry
from distshrink.experiments.common.networks import autograd_scores
from distshrink.pipeline.storage import Arrays


def denoise_learned(
    data: Arrays,
    networks: Arrays,
    seed: int,
    signal: str,
    repeats: list[int],
    eta: float,
    network: Entry,
    denoisers: Entries,
) -> Arrays:
    cells = [f"Figures 4 and 5, {signal}, seed {repeat}" for repeat in repeats]
    return denoise_stack(data, eta, autograd_scores(networks, network), denoisers, seed, cells)
