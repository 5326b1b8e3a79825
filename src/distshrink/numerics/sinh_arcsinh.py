"""A standard normal turned into a skewed law with heavy or light tails, and back.

    value = (exp(skew · u) − 1) / skew,    u = sinh(arcsinh(lightness · z) / lightness)

The tails are Jones and Pewsey's sinh–arcsinh, and the skew is Tukey's g, which alone gives a log-normal.
`skew` 0 and `lightness` 1 leave the normal score z as it is.
"""

import numpy as np

from distshrink.arrays import Array

_LARGEST_EXPONENT = 50
_LEAST_SKEW = 1e-9  # the formulas divide by it


def from_normal(scores: Array, skew: Array, lightness: Array) -> Array:
    skew = _nonzero(skew)
    symmetric = np.sinh(np.arcsinh(lightness * scores) / lightness)
    return np.expm1(np.minimum(skew * symmetric, 2 * _LARGEST_EXPONENT)) / skew


def to_normal(values: Array, skew: Array, lightness: Array) -> Array:
    """z = sinh(lightness · arcsinh u) / lightness,  with  u = log(1 + skew · value) / skew."""
    skew = _nonzero(skew)
    symmetric = np.log1p(np.maximum(skew * values, -1 + 1e-15)) / skew  # the support ends where that product is −1
    grown = np.exp(np.clip(lightness * np.arcsinh(symmetric), -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
    return (grown - 1 / grown) / (2 * lightness)


def _nonzero(skew: Array) -> Array:
    return np.where(np.abs(skew) < _LEAST_SKEW, _LEAST_SKEW, skew)
