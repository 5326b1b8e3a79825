"""What replicates cannot show, and the draws of the law therefore do not know.

Two readings fix the mean and variance of X under any noise. The rest of its shape trades off against how the noise's
shape changes with X, so the draws are only as right as the family of the noise, however many units there are.
"""

import numpy as np
from scipy.special import ndtri

from distshrink.arrays import Array
from distshrink.laws.grid import summaries
from distshrink.laws.grid.grid import Grid
from distshrink.noise.readings import Readings
from distshrink.numerics.sampling import even_shares

# Of one unit's posterior sd at that level. With it, quantiles' intervals cover 95% on the development sets.
_SHARE_OF_POSTERIOR_SD = 0.2


def shape_uncertainty(grid: Grid, draws: Array, readings: Readings) -> Array | None:
    """At each edge x, the sd of the error that the noise's family may leave in a quantile there. None for known noise.

        u(x) = 0.2 · e(x) s / √(e(x)² + s²),

    where e(x) is the standard error of a unit's mean at x, and s the sd of X.
    """
    errors = readings.measurement.learned_errors(grid.edges, float(readings.levels.mean()))
    if errors is None:
        return None
    spread = summaries.central(summaries.deviations(grid, draws))
    return _SHARE_OF_POSTERIOR_SD * errors * spread / np.hypot(errors, spread)


def displacements(grid: Grid, uncertainty: Array | None, at: float, count: int) -> Array:
    """(count,), spread as N(0, u(at)²): for each draw of the law, how far its part near `at` may lie from the truth."""
    if uncertainty is None:
        return np.zeros(count)
    return np.interp(at, grid.edges, uncertainty) * ndtri(even_shares(count))


def largest_share_at(bound: float, grid: Grid, law: Array) -> float:
    """Cantelli's limit on the share that could lie on a bound, given only two moments:  s² / (s² + (mean − bound)²)."""
    (mean,), (sd,) = summaries.means(grid, law[None]), summaries.deviations(grid, law[None])
    return float((sd / np.hypot(sd, mean - bound)) ** 2)
