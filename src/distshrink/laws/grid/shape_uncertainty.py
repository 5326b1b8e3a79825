"""What the readings cannot show of the law's shape, and the draws of the law therefore do not know.

The families are smooth where the noise hides the detail, but real laws have ties, steps and heaps there. More rows
hardly help, so without this allowance the intervals of quantiles and shares would shrink past their errors.

Replicates leave more open. Two readings fix the mean and variance of X under any noise. The rest of its shape trades
off against how the noise's shape changes with X, so the draws are only as right as the family of the noise.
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
# With these, summaries of the development columns are covered about 95% of the time at 100,000 rows.
_HIDDEN_DETAIL, _MOST_OF_ERROR = 0.043, 0.25
_ROWS_FOR_HALF = 1500  # of its variance; on fewer rows, the families disagree enough to stand for the detail
_MORE_AT_BOUND = 0.35  # a bound pins every family's edge, so they agree more without being more right
_TAILS = np.array([0.01, 0.99])
_PRECISE_ROWS = 0.25  # a quantile; such rows show the detail
# Of a row's posterior sd. On simulated slabs, with and without a gap, the spike's share is then covered.
_BESIDE_SPIKE, _FADING = 0.3, 3


def shape_uncertainty(grid: Grid, draws: Array, readings: Readings) -> Array | None:
    """At each edge x, the sd u(x) of the error that the families may leave in a quantile there, if there is any.

    For replicates, with e(x) the standard error of a unit's mean at x and s the sd of X,

        u(x) = 0.2 · e(x) s / √(e(x)² + s²).
    """
    spread = float(summaries.central(summaries.deviations(grid, draws)))
    errors = readings.measurement.learned_errors(grid.edges, float(readings.levels.mean()))
    if errors is not None:
        return _SHARE_OF_POSTERIOR_SD * errors * spread / np.hypot(errors, spread)
    everywhere = _hidden_detail(grid, draws, readings, spread) if readings.measurement.is_additive else 0.0
    uncertainty = np.maximum(everywhere, _beside_spike(grid, readings, spread))
    return uncertainty if uncertainty.any() else None


def _hidden_detail(grid: Grid, draws: Array, readings: Readings, spread: float) -> float:
    """u = min(0.043 · s · ∛max(1, e / s) · √(n / (n + 1500)),  e / 4) · (1 + 0.35 exp(−gap / s)).

    Here e is the error of a precise row, and the gap lies between the central 98% of the law and the nearer bound.
    """
    error = float(np.quantile(readings.errors, _PRECISE_ROWS))
    gap = np.abs(summaries.values_at(grid, draws.mean(0), _TAILS) - grid.bounds).min()
    for_rows = np.sqrt(len(readings) / (len(readings) + _ROWS_FOR_HALF))
    detail = min(_HIDDEN_DETAIL * spread * np.cbrt(max(1, error / spread)) * for_rows, _MOST_OF_ERROR * error)
    return detail * (1 + _MORE_AT_BOUND * np.exp(-gap / spread))


def _beside_spike(grid: Grid, readings: Readings, spread: float) -> Array:
    """Values close to a declared spike cannot be told from those on it. With e the error of the rows near it,

    u(x) = 0.3 · e s / √(e² + s²) − |x − spike| / 3.
    """
    if grid.atom is None:
        return np.zeros(len(grid.edges))
    spike = grid.edges[grid.atom]
    distances = np.abs(readings.clipped - spike)
    error = np.median(readings.errors[distances <= np.quantile(distances, _PRECISE_ROWS)])
    return _BESIDE_SPIKE * error * spread / np.hypot(error, spread) - np.abs(grid.edges - spike) / _FADING


def displacements(grid: Grid, uncertainty: Array | None, at: float, count: int) -> Array:
    """(count,), spread as N(0, u(at)²): for each draw of the law, how far its part near `at` may lie from the truth."""
    if uncertainty is None:
        return np.zeros(count)
    return np.interp(at, grid.edges, uncertainty) * ndtri(even_shares(count))


def largest_share_at(bound: float, grid: Grid, law: Array) -> float:
    """Cantelli's limit on the share that could lie on a bound, given only two moments:  s² / (s² + (mean − bound)²)."""
    (mean,), (sd,) = summaries.means(grid, law[None]), summaries.deviations(grid, law[None])
    return float((sd / np.hypot(sd, mean - bound)) ** 2)
