"""Finds perpendicular axes along which the rows are independent, if they have any.

Noise of variance 1 stays so under a rotation. So where Y is independent along such axes, X is too.
"""

from itertools import combinations
from math import comb

import numpy as np
from scipy.special import chdtrc

from distshrink.arrays import Array
from distshrink.laws.mixture.product.scores import fit_scores
from distshrink.numerics.ica import independent_directions, nearest_orthogonal
from distshrink.numerics.principal import principal
from distshrink.numerics.robust import robust_spread

_FEWEST_SHAPES = 3  # with fewer, a mixture has components enough for every combination
_TRIAL_ROWS, _MOST_ROWS = 2000, 20_000  # most data fail on the first few, which costs little
_FARTHEST = 50  # robust spreads; a row out there would set the axes by itself
_ICA_STEPS, _NEWTON_STEPS, _LARGEST_TURN = 20, 4, 0.3  # the last in radians
_SHAPE = 30  # χ² for departing from the normal score; high, since the axes were turned to make it large
_LEAST_VARIANCE = 2  # of an axis with a shape; below that it is mostly noise, and the shape may be the noise's
_EDGES = (0.04, 0.17, 0.33, 0.5, 0.67, 0.83, 0.96)  # quantiles; the outer classes show tails that go together
_LEVEL = 1e-3  # of each of the three tests
_FAINT = 0.002  # χ² for each row and pair; noise that is not Gaussian leaves about this much dependence


def independent_axes(points: Array) -> Array | None:
    """The axes, in columns. The rows are in random order, and centred on their median."""
    trial = points[:_TRIAL_ROWS]
    if (np.abs(points).max(0) > _FARTHEST * robust_spread(trial)).any():
        return None
    frame = principal(trial)
    axes = independent_directions((trial - frame.mean) @ frame.power(-0.5), _ICA_STEPS)
    stages = [trial]
    if len(points) > _TRIAL_ROWS:
        stages.append(points[:_MOST_ROWS])
    for rows in stages:
        axes, departures = _most_likely(rows - rows.mean(0), axes)
        if not looks_independent(rows @ axes):
            return None
    shaped = (departures > _SHAPE) & (np.var(rows @ axes, axis=0) > _LEAST_VARIANCE)
    return axes if shaped.sum() >= _FEWEST_SHAPES else None


def _most_likely(points: Array, axes: Array) -> tuple[Array, Array]:
    """Newton's method for the rotation (Pham and Garat), and each axis's χ² for being normal.

    With ψ = −(log q)′ on each axis, and Iᵢ = E ψᵢ², a step turns the pair of axes i and j by

        (E ψᵢuⱼ − E ψⱼuᵢ) / (Iᵢ Var uⱼ + Iⱼ Var uᵢ − 2).

    Unlike FastICA, it also learns from unequal variances.
    """
    for _ in range(_NEWTON_STEPS):
        u = axes.T @ points.T
        variances, scores = np.mean(u**2, axis=1), fit_scores(u)(u)
        information, products = np.mean(scores**2, axis=1), scores @ u.T / len(points)
        curvatures = np.outer(information, variances) + np.outer(variances, information) - 2
        turns = (products - products.T) / np.maximum(curvatures, 1 / len(points))
        axes = axes @ nearest_orthogonal(np.eye(len(axes)) + np.clip(turns, -_LARGEST_TURN, _LARGEST_TURN))
    return axes, len(points) * (information * variances - 1)


def looks_independent(u: Array) -> bool:
    """Pearson's tests on the columns' classes: for the worst pair, for all pairs together, and for the worst triple."""
    classes = np.array([np.searchsorted(*each) for each in zip(np.quantile(u, _EDGES, axis=0).T, u.T, strict=True)])
    statistics, df = _pearson(classes, 2)
    worst_pair = len(statistics) * chdtrc(df, statistics.max())  # by Bonferroni
    all_pairs = chdtrc(df * len(statistics), statistics.sum())
    if min(worst_pair, all_pairs) < _LEVEL:
        return False
    statistics, df = _pearson(classes // 2, 3)
    worst_triple = len(statistics) * chdtrc(df, statistics.max())
    return bool(worst_triple >= _LEVEL)


def _pearson(classes: np.ndarray, order: int) -> tuple[Array, int]:
    """χ² for every choice of so many rows of `classes` (d, n), less what is faint; and its degrees of freedom."""
    count, rows = int(classes.max()) + 1, classes.shape[1]
    shares = np.array([np.bincount(each, minlength=count) for each in classes]) / rows
    statistics = []
    for first, *others in combinations(range(len(classes)), order):
        cells, expected = classes[first], rows * shares[first]
        for other in others:
            cells, expected = cells * count + classes[other], np.outer(expected, shares[other]).ravel()
        gaps = np.bincount(cells, minlength=len(expected)) - expected
        statistics.append(np.sum(gaps**2 / np.maximum(expected, 1e-9)))
    df = count**order - 1 - order * (count - 1)
    return np.maximum(np.array(statistics) - comb(order, 2) * _FAINT * rows, 0), df
