"""Whatever the noise, replicates' mean estimates that of X, and the covariance of two readings its variance.

Where a fit disagrees with these, a share of its draws is changed, as little as can be, to have the moments of a
bootstrap of the readings. The greater the disagreement, the greater the share.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, softmax

from distshrink.arrays import Array
from distshrink.laws.grid import summaries
from distshrink.laws.grid.grid import Grid
from distshrink.noise.readings import Readings

_FEWEST_REPEATED = 30
_BLOCKS = 1000  # of rows, which the bootstrap reweighs as wholes
_HALF_CORRECTED = 2.0  # the disagreement, as a normal score, at which half the draws are changed; none are below 1
_HALF_TRUSTED = 10  # rows
_IMPOSSIBLE_MEAN = 4.0  # standard errors; a draw so far off is always changed
_CLEAR, _NOTABLE = 3.5, 0.15  # a contradiction: as a normal score, and in the variance of X or else its sd
_NEWTON_STEPS, _LONGEST_STEP = 40, 2.0  # the second limits the change in any log mass
_RIDGE = 1e-4  # keeps the tilt finite where no law has the moments


class Reconciled(NamedTuple):
    draws: Array
    contradicted: bool


def reconcile(draws: Array, grid: Grid, readings: Readings, rng: np.random.Generator) -> Reconciled:
    """`draws` are (draws, cells) of the population's law.

    For the mean and for the variance, let z = Φ⁻¹(P(a draw's moment > the bootstrap's)). A draw then takes the
    bootstrap's moment with probability  1 − 2^(−(z² − 1)₊ / 3).
    """
    if np.sum(readings.levels > 1) < _FEWEST_REPEATED or not np.ptp(readings.values):
        return Reconciled(draws, False)
    fitted = np.array([summaries.means(grid, draws), summaries.deviations(grid, draws) ** 2])
    sampled, telling_rows = _bootstrap(readings, len(draws), rng)
    scores = np.array([_disagreement(*pair) for pair in zip(fitted, sampled, strict=True)])
    if scores[1] > 0:  # a variance that rests on few rows is usually too low, and its bootstrap does not know
        scores[1] *= telling_rows / (telling_rows + _HALF_TRUSTED)
    shares = 1 - 0.5 ** (np.maximum(scores**2 - 1, 0) / (_HALF_CORRECTED**2 - 1))
    replaced = rng.random(len(draws)) < shares[:, None]
    replaced[0] |= np.abs(fitted[0] - sampled[0].mean()) > _IMPOSSIBLE_MEAN * sampled[0].std()
    changed, targets = replaced.any(0), np.where(replaced, sampled, fitted)
    means, variances = targets[:, changed]

    draws = draws.copy()
    within_data = np.clip(grid.middles, readings.values.min(), readings.values.max())
    draws[changed] = _tilted(draws[changed], within_data, means, variances, readings.values.std())

    variance = np.median(fitted[1])
    gaps = np.abs(np.median(fitted, axis=1) - np.median(sampled, axis=1))
    notable = gaps > _NOTABLE * np.array([np.sqrt(variance), variance])
    return Reconciled(draws, bool((notable & (np.abs(scores) > _CLEAR)).any()))


def _bootstrap(readings: Readings, size: int, rng: np.random.Generator) -> tuple[Array, float]:
    """The mean and variance of X (2, size) by Rubin's Bayesian bootstrap, and how many rows the variance rests on."""
    weights = np.ones(len(readings)) if readings.weights is None else readings.weights
    centre, repeated = np.average(readings.values, weights=weights), readings.levels > 1
    offsets = readings.values - centre
    products = offsets**2 - readings.noise_variances  # the mean product of two of a row's readings, about the centre
    blocks = rng.permutation(len(readings)) % _BLOCKS
    reweighed = rng.standard_exponential((size, blocks.max() + 1))

    def mean(by_row: Array, own: Array) -> Array:
        return reweighed @ np.bincount(blocks, own * by_row) / (reweighed @ np.bincount(blocks, own))

    shifts = mean(offsets, weights)
    variances = np.maximum(mean(products, weights * repeated) - shifts**2, 0)
    squares = (weights * repeated * products / readings.values.var()) ** 2
    return np.array([centre + shifts, variances]), float(squares.sum() ** 2 / (squares @ squares + 1e-300))


def _disagreement(first: Array, second: Array) -> float:
    """The chance that a draw from the first exceeds one from the second, as a normal score."""
    exceeded = np.searchsorted(np.sort(second), first).sum()
    return float(ndtri((exceeded + 0.5) / (len(first) * len(second) + 1)))


def _tilted(masses: Array, x: Array, means: Array, variances: Array, unit: float) -> Array:
    """The nearest laws (laws, cells), in relative entropy, with these moments (laws,).

    Each is multiplied by exp(a x + b x²), with a and b from Newton's method on the log of the normalising constant.
    """
    z = (x - means[:, None]) / unit
    terms = np.stack([z, z**2 - variances[:, None] / unit**2], axis=1)  # (laws, 2, cells), each to have mean 0
    logs, slopes = np.log(masses + 1e-300), np.zeros((len(masses), 2, 1))
    for _ in range(_NEWTON_STEPS):
        misses = terms @ masses[..., None]
        covariances = (terms * masses[:, None]) @ terms.swapaxes(1, 2) - misses * misses.swapaxes(1, 2)
        step = np.linalg.solve(covariances + _RIDGE * np.eye(2), -misses - _RIDGE * slopes)
        growth = (step * (terms - misses)).sum(1, keepdims=True).max(2, keepdims=True)
        slopes += step / np.maximum(growth / _LONGEST_STEP, 1)
        masses = softmax(logs + (slopes * terms).sum(1), axis=1)
    return masses
