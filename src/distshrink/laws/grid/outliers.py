"""Rows that lie so far from all the others that the fit leaves them alone."""

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.grid import Grid
from distshrink.laws.grid.summaries import values_at
from distshrink.noise.readings import Censoring, Readings

_MOST_ISOLATED = 0.01  # share of the rows
# A gap isolates if it multiplies the distance from the middle by this, and adds so many ranges between the deciles.
_GAP_FACTOR, _GAP_IN_RANGES = 4, 50
_ROWS_BEYOND_LAW = 0.003  # expected in a whole table, so that honest rows seldom lie out there
_ERRORS_BEYOND_LAW = 10


def isolated(readings: Readings) -> np.ndarray:
    """(n,): a few rows beyond a gap so wide that the grid could not span it and still resolve the rest."""
    values, informative = readings.clipped, readings.informative
    low, middle, high = np.quantile(values[informative], [0.1, 0.5, 0.9], method="nearest")
    reach = high - low + np.median(readings.errors[informative])
    distances = np.where(informative, np.maximum(np.abs(values - middle) - 2 * readings.errors, 0), 0)
    count = 2 + int(_MOST_ISOLATED * informative.sum())
    farthest = np.sort(np.partition(distances, -count)[-count:])
    gaps = np.flatnonzero(farthest[1:] > _GAP_FACTOR * farthest[:-1] + _GAP_IN_RANGES * reach)
    if not len(gaps) or not reach:
        return np.zeros(len(values), dtype=bool)
    return distances > farthest[gaps[0]]


def unexplained(readings: Readings, grid: Grid, law: Array, fitted_rows: int) -> np.ndarray:
    """(n,): rows beyond the reach of the fitted law (cells,) and its noise."""
    tail, values = _ROWS_BEYOND_LAW / fitted_rows, readings.clipped
    low, high = values_at(grid, law, np.array([tail, 1 - tail]))
    if grid.bounds[0] == 0:  # noise that shrinks with the reading would make every low one look far off
        low = 0
    # "Below a high limit" and "above a low ceiling" are true of any row.
    too_low = np.where(readings.censoring == Censoring.ABOVE, 0, low - values)
    too_high = np.where(readings.censoring == Censoring.BELOW, 0, values - high)
    beyond = np.maximum(too_low, too_high)
    reach = _ERRORS_BEYOND_LAW * readings.errors + readings.steps + grid.width_at(values)
    return (beyond > reach) & (readings.censoring != Censoring.BLANK)
