"""Finite float64 arrays: making them from user input, and working through them in chunks."""

import re
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def as_floats(values: Any, name: str, *, gaps: bool = False, infinite: bool = False) -> Array:
    """Convert an array, list, data frame or tensor, refusing anything but finite real numbers.

    With `gaps`, a missing value becomes NaN. With `infinite` too, nothing is refused for its value.
    """
    # A tensor can only exist if torch is loaded, so there is no need to pay for the import.
    if "torch" in sys.modules and isinstance(values, sys.modules["torch"].Tensor):
        values = values.detach().cpu()
        values = (values.double() if values.is_floating_point() else values).numpy()
    if gaps and np.ma.is_masked(values):
        values = values.astype(np.float64).filled(np.nan)
    if gaps and hasattr(values, "isna"):  # pandas' own NA does not convert
        values = values.astype(object).mask(values.isna(), np.nan) if np.asarray(values).dtype == object else values
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; drop those rows first")
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(values):
        raise ValueError(f"{name} is a sparse matrix, which is not supported; convert it with .toarray()")
    if type(values).__name__ == "LazyFrame":
        raise ValueError(f"{name} is a lazy frame; call .collect() on it first")
    try:
        raw = np.asarray(values)
        if raw.dtype.kind == "c":
            raise TypeError("Complex data not supported")  # in the words that scikit-learn expects
        if raw.dtype.kind not in "biufO":
            raise TypeError(f"its type is {raw.dtype}")
        floats = raw.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        if cell := _first_limit(values):
            raise ValueError(
                f"{name} has limits written as text, such as {cell!r}. Keep those rows: write each limit as a number, "
                "and give `recover` the same as that row's detection_limit= or ceiling=, with NaN for the other rows"
            ) from None
        raise ValueError(f"{name} must be a rectangular array of real numbers, none missing ({error})") from None
    if floats.size == 0:
        raise ValueError(f"{name} is empty")
    if gaps and infinite:
        return floats
    if (bad := np.isinf(floats) if gaps else ~np.isfinite(floats)).any():
        rows = np.nonzero(np.atleast_1d(bad))[0]
        raise ValueError(f"{name} has {len(rows)} NaN or infinite value(s), the first at position {rows[0]}")
    return floats


def _first_limit(values: Any) -> str | None:
    """A cell such as "<0.2"."""
    try:
        cells = np.asarray(values, dtype=object).ravel()
    except (TypeError, ValueError):
        return None
    return next((cell for cell in cells if isinstance(cell, str) and re.match(r"\s*[<>≤≥]=?\s*[-.\d]", cell)), None)


def as_points(values: Any, name: str, *, gaps: bool = False) -> Array:
    """Return a sample of shape (n,) or (n, d) as (n, d)."""
    points = as_floats(values, name, gaps=gaps)
    if points.ndim not in (1, 2):
        raise ValueError(f"{name} must have shape (n,) or (n, d), not {points.shape}")
    return points.reshape(len(points), -1)


def one_number(value: Any, name: str) -> float:
    if (number := as_floats(value, name)).ndim:
        raise ValueError(f"{name} must be one number, not {value!r}")
    return float(number)


def require_finite(denoised: Array) -> Array:
    bad = np.flatnonzero(~np.isfinite(denoised).all(1))
    if len(bad):
        raise ValueError(f"the score is NaN or infinite at {len(bad)} row(s), the first at position {bad[0]}")
    return denoised


def in_chunks(function: Callable[[Array], Array], y: Array, rows: int) -> Array:
    result = np.empty(y.shape)
    for start in range(0, len(y), rows):
        result[start : start + rows] = function(y[start : start + rows])
    return result
