"""The paper's four maps, written as a user writes a denoiser. Their formulas are in `shrinkage/maps.py`."""

from distshrink.arrays import Array
from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores.base import Score


def identity(y: Array) -> Array:
    return y


def tweedie(y: Array, sigma: float, score: Score) -> Array:
    return apply_map(y, sigma, "tweedie", score)


def first(y: Array, sigma: float, score: Score) -> Array:
    return apply_map(y, sigma, "first", score)


def second(y: Array, sigma: float, score: Score) -> Array:
    return apply_map(y, sigma, "second", score)
