"""Cells with an infinite error, which say nothing. They get a filler and a vast error, so that all stays finite."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from distshrink.arrays import Array, as_floats, as_points
from distshrink.containers import require_same_rows
from distshrink.noise.readings import NoiseKind
from distshrink.noise.standard_errors import StandardErrors

_VAST = 1e6  # times the column's range and its largest error


class Filled(NamedTuple):
    values: Any
    noise: Any
    blank: np.ndarray | None  # (n, d), or None if every error is finite


def filled(y: Any, noise: Any) -> Filled:
    """The data and their noise, which are untouched unless an error is infinite. The value there may be missing."""
    if isinstance(noise, NoiseKind) and not isinstance(noise, StandardErrors):
        return Filled(y, noise, None)
    sigma = noise.errors if isinstance(noise, StandardErrors) else noise
    if not _has_infinity(sigma):
        return Filled(y, noise, None)

    require_same_rows(y, sigma)
    points = as_points(y, "y", gaps=True)
    given = _for_each_row(as_floats(sigma, "sigma", gaps=True, infinite=True), *points.shape)
    are_matrices = given.ndim == 3
    errors = np.sqrt(np.abs(np.einsum("njj->nj", given))) if are_matrices else given
    blank = np.isposinf(errors)
    fillers, vast = np.transpose([_stand_ins(*column) for column in zip(points.T, errors.T, strict=True)])
    points, errors = np.where(blank, fillers, points), np.where(blank, vast, errors)

    rows, dimension = points.shape
    if isinstance(noise, StandardErrors):
        return Filled(points, replace(noise, errors=errors), blank)
    if are_matrices:
        beside_blank = blank[:, :, None] | blank[:, None]
        return Filled(points, np.where(beside_blank, _diagonal(errors**2), given), blank)
    if rows == dimension:  # a square array would be read as one covariance matrix
        return Filled(points, _diagonal(errors * np.abs(errors)), blank)
    return Filled(points, errors, blank)


def _has_infinity(sigma: Any) -> bool:
    try:
        return bool(np.isposinf(as_floats(sigma, "sigma", gaps=True, infinite=True)).any())
    except ValueError:  # the usual checks say what is wrong with it
        return False


def _for_each_row(sigma: Array, rows: int, dimension: int) -> Array:
    """Errors (n, d), or covariance matrices (n, d, d)."""
    if rows == dimension > 1 and sigma.shape == (rows,):
        raise ValueError(f"sigma's {rows} errors may be for the rows or for the columns; give one for each cell")
    if sigma.shape in ((rows,), (rows, 1), (rows, dimension)):
        return np.broadcast_to(sigma.reshape(rows, -1), (rows, dimension))
    if sigma.shape in ((), (dimension,)):
        return np.broadcast_to(sigma, (rows, dimension))
    if sigma.shape in ((dimension, dimension), (rows, dimension, dimension)):
        return np.broadcast_to(sigma, (rows, dimension, dimension))
    raise ValueError(f"sigma has shape {sigma.shape}, but the data have {rows} rows and {dimension} column(s)")


def _stand_ins(values: Array, errors: Array) -> tuple[float, float]:
    """One column's filler and vast error."""
    present = np.isfinite(errors) & np.isfinite(values)
    if not present.any():
        return 0.0, _VAST
    size = np.ptp(values[present]) + errors[present].max()
    return float(np.quantile(values[present], 0.5, method="lower")), _VAST * (size or 1.0)


def _diagonal(variances: Array) -> Array:
    return variances[:, :, None] * np.eye(variances.shape[1])
