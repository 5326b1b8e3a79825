"""Where the readings hardly show the spread of X, a row's interval rests on the priors, which lean to narrow laws."""

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid import summaries
from distshrink.laws.grid.grid import Grid
from distshrink.noise.readings import Readings

_LARGEST_DOUBT = 0.6  # beyond it the draws already reach far above the true spread


def row_margin(grid: Grid, draws: Array, readings: Readings) -> float:
    """The factor on each row's interval. With s the sd of X, c its posterior sd over s, and e the median error,

        √(1 + min(c, 0.6)² · e² / (e² + s²)).

    The last ratio is how far a row leans on the law.
    """
    sds, error = summaries.deviations(grid, draws), np.median(readings.errors)
    doubt = min((sds / sds.mean()).std(), _LARGEST_DOUBT)
    return float(np.hypot(1, doubt * error / np.hypot(error, sds.mean())))
