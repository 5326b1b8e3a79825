"""The shapes that the law of X may have, as distribution functions of z. Each has a mean near 0 and an sd near 1.

Parameters come as columns (batch, 1), and z is (batch, points). `catalogue.py` has their priors.
"""

import numpy as np
from scipy.special import gamma, ndtr

from distshrink.arrays import Array
from distshrink.numerics.sinh_arcsinh import to_normal

# These only bring a shape near mean 0 and sd 1, where the priors of its location and scale are centred.
_LOGIT_VARIANCE = 1.3  # times 1/a + 1/b
_CLIFF_EDGE, _CLIFF_HAZARD_SLOPE = -1.2, 0.3
_CORE_AND_TAILS_SD = 1.1
_SLAB_SD, _EDGE_SLAB_SCALE = 1.6, 2.0  # what lies beside a spike is wider than the whole


def normal(z: Array) -> Array:
    return ndtr(z)


def skewed(z: Array, skew: Array, lightness: Array) -> Array:
    """A normal with skew and with heavy or light tails, as in `numerics/sinh_arcsinh.py`."""
    return ndtr(to_normal(z, skew, lightness))


def power_tails(z: Array, a: Array, b: Array) -> Array:
    """1 − (1 − uᵃ)ᵇ, for u the logistic function of a line in z: the logit of Kumaraswamy's law.

    Its tails are exponential, which on the log or logit scale makes them a gamma's or a beta's.
    """
    logit = z * np.sqrt(_LOGIT_VARIANCE * (1 / a + 1 / b)) + np.log(a / b)
    log_power = -a * np.logaddexp(0, -logit)
    return -np.expm1(b * np.log(np.maximum(-np.expm1(log_power), 1e-300)))


def peaked(z: Array, left_share: Array) -> Array:
    """Laplace's law, with sides of unequal width."""
    share = np.where(z < 0, left_share, 1 - left_share)
    tail = share * np.exp(-np.abs(z) / (np.sqrt(2) * share))
    return np.where(z < 0, tail, 1 - tail)


def flat(z: Array) -> Array:
    return np.clip(z / np.sqrt(12) + 0.5, 0, 1)


def between_edges(z: Array, a: Array, b: Array) -> Array:
    """1 − (1 − uᵃ)ᵇ, for u a line in z from 0 to 1: Kumaraswamy's law, which is close to the beta."""
    inside = np.clip(z / (2 * np.sqrt(a + b + 1)) + a / (a + b), 0, 1)
    return 1 - (1 - inside**a) ** b


def _weibull(beyond_edge: Array, power: Array) -> Array:
    """1 − exp(−x^power), for x ≥ 0."""
    return -np.expm1(-(np.maximum(beyond_edge, 0) ** power))


def cusp(z: Array, power: Array) -> Array:
    """Between a peak and a spike: Weibull's law on both sides, with a density that may be infinite where they meet."""
    return 0.5 + 0.5 * np.sign(z) * _weibull(np.abs(z) * np.sqrt(gamma(1 + 2 / power)), power)


def rising_edge(z: Array, power: Array) -> Array:
    """Weibull's law, whose density at the edge may be infinite, finite or nothing."""
    mean = gamma(1 + 1 / power)
    sd = np.sqrt(gamma(1 + 2 / power) - mean**2)
    return _weibull(mean + sd * z, power)


def cliff(z: Array, rising: Array) -> Array:
    """A density that jumps at its edge. From there the hazard is constant, or linear for `rising` of 1."""
    beyond = np.maximum(z - _CLIFF_EDGE, 0)
    return -np.expm1(-beyond * (1 - rising + _CLIFF_HAZARD_SLOPE * rising * beyond))


def symmetric_slab(z: Array, lightness: Array) -> Array:
    return skewed(z / _SLAB_SD, np.zeros(1), lightness)


def slab_from_edge(z: Array, power: Array) -> Array:
    return _weibull(z / _EDGE_SLAB_SCALE, power)


def distant_slab(z: Array, distance: Array, skew: Array) -> Array:
    return skewed(z - distance, skew, np.ones(1))


def core_and_tails(z: Array, tail_share: Array, ratio: Array) -> Array:
    """Two normals with one centre, whose sds are `ratio` and its inverse."""
    z = z * _CORE_AND_TAILS_SD
    return tail_share * ndtr(z / ratio) + (1 - tail_share) * ndtr(z * ratio)


def twin_peaks(z: Array, left_share: Array, variance_between: Array) -> Array:
    """Two normals of one width, with a dip between them that the noise may hide."""
    odds, width = (1 - left_share) / left_share, np.sqrt(1 - variance_between)
    left, right = -np.sqrt(variance_between * odds), np.sqrt(variance_between / odds)
    return left_share * ndtr((z - left) / width) + (1 - left_share) * ndtr((z - right) / width)


def peaks(z: Array, common_width: Array, centres: Array, weights: Array, widths: Array) -> Array:
    """Normals of similar widths. The last three parameters have a first axis for the peaks."""
    weights, widths = weights / weights.sum(0), common_width * widths / len(widths)
    centres = centres - (weights * centres).sum(0)
    sd = np.sqrt((weights * (centres**2 + widths**2)).sum(0))
    return (weights * ndtr((z * sd - centres) / widths)).sum(0)
