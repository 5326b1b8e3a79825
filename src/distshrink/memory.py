"""Refuses an array that would not fit, before the system ends the process for it."""

import math
import os

import numpy as np

from distshrink.arrays import Array

_LARGEST_SHARE = 0.5  # of the machine's memory; sorting or copying the array takes as much again


def empty_array(shape: tuple[int, ...], what: str, advice: str) -> Array:
    size = 8 * math.prod(shape)
    refusal = ValueError(
        f"{what} would take {size / 1e9:,.1f} GB, which is too much for this machine's memory; {advice}"
    )
    if size > _LARGEST_SHARE * _physical_memory():
        raise refusal
    try:
        return np.empty(shape)
    except MemoryError:
        raise refusal from None


def _physical_memory() -> float:
    if not hasattr(os, "sysconf"):  # Windows, which refuses the array itself
        return math.inf
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
