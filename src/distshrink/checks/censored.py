"""Censored rows in the model check, where each has a limit of its own.

A detected row's limit is often not on record, so the simulated readings cannot be censored as the real ones were.
The censored rows are completed from the simulated readings instead.
"""

from dataclasses import replace

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.readings import Censoring, Readings


def completed(column: Readings, simulated: Array, rng: np.random.Generator) -> Readings:
    """With a simulated reading beyond its limit in place of each censored one. `simulated` is (copies, n)."""
    if not column.has_limits_by_row:
        return column
    measurement, values = column.measurement, column.values.copy()
    for side, sign in ((Censoring.BELOW, 1), (Censoring.ABOVE, -1)):
        rows = np.flatnonzero(column.censoring == side)
        values[rows] = sign * _drawn_below(sign * column.clipped[rows], sign * simulated, rows, rng)
    if step := measurement.rounding:
        rounded = measurement.rounding_origin + step * np.round((values - measurement.rounding_origin) / step)
        values = np.where(column.censoring == Censoring.NONE, values, rounded)
    uncensored = replace(measurement, limit=-np.inf, ceiling=np.inf)
    return replace(column, values=values, measurement=uncensored, sides=None, cutoffs=None, has_limits_by_row=False)


def _drawn_below(cutoffs: Array, simulated: Array, rows: np.ndarray, rng: np.random.Generator) -> Array:
    """One of the row's own copies, which share its noise and covariates; or else any row's; or else the cutoff."""
    pool = np.sort(simulated, axis=None)
    counts = np.searchsorted(pool, cutoffs)
    drawn = np.where(counts > 0, pool[(rng.random(len(rows)) * counts).astype(int)], cutoffs)
    for copy in simulated[:, rows]:
        drawn = np.where(copy < cutoffs, copy, drawn)
    return drawn
