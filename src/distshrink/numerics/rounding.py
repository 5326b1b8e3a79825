"""Rounding that removes what a change of units does to the last digits, so that a fit takes the same path."""

import numpy as np

from distshrink.arrays import Array

_BITS = 26  # half of a double's: far below what matters, and far above what rounding errors reach


def to_fixed_digits(values: Array, bits: int = _BITS) -> Array:
    """The nearest multiples of 2^−bits."""
    return np.round(values * 2.0**bits) / 2.0**bits


def to_significant_digits(values: Array) -> Array:
    mantissas, exponents = np.frexp(values)
    return np.ldexp(to_fixed_digits(mantissas), exponents)
