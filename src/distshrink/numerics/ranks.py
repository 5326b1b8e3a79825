"""Ranks, without the cost of importing scipy.stats."""

import numpy as np

from distshrink.arrays import Array


def midranks(values: Array) -> Array:
    """How many values lie below each, plus half of those that equal it.

    >>> midranks(np.array([5.0, 1.0, 5.0])).tolist()
    [2.0, 0.5, 2.0]
    """
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[inverse]
