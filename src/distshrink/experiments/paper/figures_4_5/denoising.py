"""The four maps with the learned scores."""

from distshrink.experiments.common.denoising import denoise_stack
from distshrink.pipeline.storage import Arrays
from distshrink.shrinkage.scores.network import NetworkScore


def denoise_learned(data: Arrays, networks: Arrays, eta: float) -> Arrays:
    return denoise_stack(data, eta, [NetworkScore(parameters, 2) for parameters in networks["parameters"]])
