"""The textbook model, a normal X under normal errors, as a first look at a column."""

from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.numerics.order import content_order

_MOST_ROWS = 5000
_DECADES = 30  # of the variance, below the squared range of the data
_NEGLIGIBLE = 1e-6  # of a typical reading's variance


class NormalFit(NamedTuple):
    mean: float
    variance: float
    typical_sd: float  # of a reading, signal and noise together; imprecise rows hardly count


def fit_normal(column: Array, errors: Array) -> NormalFit:
    """Fits yᵢ ~ N(μ, τ² + errorᵢ²) by restricted likelihood. With wᵢ = 1 / (τ² + errorᵢ²) and μ = Σwy / Σw, minimise

        Σᵢ (wᵢ (yᵢ − μ)² − log wᵢ) + log Σᵢ wᵢ.

    That may have several minima, so τ² is sought on ever finer grids of its log.
    """
    exact = errors == 0
    if exact.any() and np.ptp(column[exact]) == 0 and not exact.all():  # their likelihood would have no maximum
        column, errors = column[~exact], errors[~exact]
    middle, unit = np.median(column), max(np.ptp(column), errors.min(), 1e-100)
    rows = content_order(column, errors)[:_MOST_ROWS] if len(column) > _MOST_ROWS else slice(None)
    values = (column[rows] - middle) / unit
    variances = np.minimum(errors[rows] / unit, 1e100) ** 2
    powers = np.linspace(-_DECADES, 0, _DECADES + 1)
    for width in (1, 0.1, 0.01):
        precisions = 1 / (10 ** powers[:, None] + variances)
        totals = precisions.sum(1)
        means = precisions @ values / totals
        deviances = np.sum(precisions * (values - means[:, None]) ** 2 - np.log(precisions), axis=1) + np.log(totals)
        best = deviances.argmin()
        variance, powers = 10 ** powers[best], powers[best] + np.linspace(-width, width, 21)
    typical = np.sqrt(len(values) / totals[best])
    if variance <= _NEGLIGIBLE * typical**2:
        variance = 0.0
    return NormalFit(middle + unit * means[best], unit**2 * variance, unit * typical)
