"""`denoise`, called as a user would call it."""

from distshrink.api import denoise
from distshrink.arrays import Array
from distshrink.experiments.comparison.ours.loading import load_torch_if_needed


def second_mixture(y: Array, errors: float | Array) -> Array:
    return denoise(y, errors, method="second", score="mixture")


def auto(y: Array, errors: float | Array) -> Array:
    load_torch_if_needed(y)
    return denoise(y, errors)


def auto_kurtosis(y: Array, errors: float | Array, kurtosis: float) -> Array:
    load_torch_if_needed(y)
    return denoise(y, errors, kurtosis=kurtosis)
