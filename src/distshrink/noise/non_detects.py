"""Whether readings that equal their detection limit were measured there, or stand for anything up to it.

To read a measured value as "at or below" loses a little precision and biases nothing. The opposite mistake moves the
whole lower tail. So ties at the limit count as measured only where the other readings account for them.
"""

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.readings import Limit
from distshrink.numerics.rounding import to_significant_digits

_LAST_BITS = 1e-14  # relative; what arithmetic, such as a change of units, leaves between equal numbers
_NEIGHBOURS = 3
_HEAP_CONTRAST, _CHANCE = 1.5, 3  # a heap has so many times the expected ties, and so many standard errors more


def is_at(values: Array, limit: Limit) -> np.ndarray:
    """(n,): which values equal their limit, even if they were stored in single precision."""
    if not np.isfinite(limit).any():
        return np.zeros(len(values), dtype=bool)
    at = (values >= limit) & (values - limit <= _LAST_BITS * np.abs(values))
    with np.errstate(over="ignore"):
        if np.array_equal(values, values.astype(np.float32)):
            at |= values == np.asarray(limit, dtype=np.float32)
    return at


def is_heaped_at(values: Array, limit: Limit) -> bool:
    """Whether the values that equal their limit are non-detects."""
    at = is_at(values, limit)
    if not at.any():
        return False
    others = (values - limit)[~at & np.isfinite(limit)]
    if not len(others):  # limits were given for these rows alone, to mark them
        return True
    if at.sum() == 1:
        return False
    if others.min() > 0:  # non-detects were written in no other way
        return True
    expected = _natural_ties(others[others > 0])
    return bool(at.sum() > _HEAP_CONTRAST * expected + _CHANCE * np.sqrt(expected))


def _natural_ties(distances: Array) -> float:
    """The most ties that rounding would put at the limit, from the counts c₁, c₂, … of the next values above it.

    Under a log-concave density, c₀ ≤ c₁² / c₂.
    """
    counts = np.unique(to_significant_digits(distances), return_counts=True)[1][:_NEIGHBOURS]
    if len(counts) < 2:
        return float(counts.sum())
    return float(max(counts.max(), counts[0] ** 2 / counts[1]))
