"""The noise's kurtosis, from the dependence that it leaves between the axes.

Along one axis, the signal can mimic the noise's shape. But noise in a column moves all the axes at once, by w z. To
first order in its excess kurtosis κ, it adds κ E (w·∇)⁴f / 24 to the mean of any f. Here f is a sum of products of
centred functions of different axes, ψ of order 1 and h of order 2, so its mean is 0 under Gaussian noise.
"""

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.mixture.product.scores import fit_scores

_MOST_ROWS = 20_000
_NUDGE = 0.01  # for derivatives, in units of the noise
_CHANCE = 2  # standard errors
_LIMITS = (1.8, 9.0)  # uniform noise, and twice the excess of Laplace noise


def common_kurtosis(points: Array, axes: Array) -> float:
    """One value for all columns; 3 unless the rows show another. X is independent along the axes.

    The estimate is  3 + (the mean of f) / (its response to a unit of excess kurtosis).
    """
    u = axes.T @ (points[:_MOST_ROWS] - points.mean(0)).T
    score = fit_scores(u)
    below, psi, above = (score(u + shift) for shift in (-_NUDGE, 0, _NUDGE))
    tilts = (above**2 - below**2).mean(1, keepdims=True) / (above - below).mean(1, keepdims=True)
    h_below, h, h_above = (each**2 - tilts * each for each in (below, psi, above))  # so that E h′ = 0
    slopes = (above - below).mean(1) / (2 * _NUDGE)
    bends = (h_above - 2 * h + h_below).mean(1) / _NUDGE**2

    psi, h = (each - each.mean(1, keepdims=True) for each in (psi, h))
    f = np.sum([_fourth_order(w * psi, w**2 * h / 2) for w in axes[..., None]], axis=0)
    overlaps = (axes[:, None] * axes).reshape(-1, len(axes)).T
    response = _fourth_order(overlaps * slopes[:, None], overlaps**2 * bends[:, None] / 4).sum()
    if response <= 0 or abs(f.mean()) <= _CHANCE * f.std() / np.sqrt(len(f)):
        return 3.0
    return float(np.clip(3 + f.mean() / response, *_LIMITS))


def _fourth_order(first: Array, second: Array) -> Array:
    """The coefficient (m,) of x⁴ in Πⱼ (1 + firstⱼ x + secondⱼ x²), for arguments (d, m)."""
    terms = np.zeros((5, first.shape[1]))
    terms[0] = 1
    for a, b in zip(first, second, strict=True):
        before = terms.copy()
        terms[1:] += a * before[:-1]
        terms[2:] += b * before[:-2]
    return terms[4]
