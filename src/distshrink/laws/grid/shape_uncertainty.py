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

# Of the doubt about one unit at that level. With it, quantiles' intervals cover 95% on the development sets.
_SHAPE_DOUBT = 0.2


def shape_doubt(grid: Grid, draws: Array, readings: Readings) -> Array | None:
    """At each edge, the sd of the error that the noise's family may leave in a quantile there. None for known noise."""
    errors = readings.measurement.laws[0].learned_errors(grid.edges, float(readings.levels.mean()))
    if errors is None:
        return None
    spread = summaries.central(summaries.deviations(grid, draws))
    return _SHAPE_DOUBT * errors * spread / np.hypot(errors, spread)


def displacements(grid: Grid, doubt: Array | None, at: float, count: int) -> Array:
    """One for each draw of the law: how far its part near `at` may lie from the truth."""
    return np.zeros(count) if doubt is None else np.interp(at, grid.edges, doubt) * ndtri(even_shares(count))


def largest_share_at(bound: float, grid: Grid, law: Array) -> float:
    """Cantelli's limit on the units that could lie on a bound, given only the law's mean and variance."""
    (mean,), (sd,) = summaries.means(grid, law[None]), summaries.deviations(grid, law[None])
    return float((sd / np.hypot(sd, mean - bound)) ** 2)
