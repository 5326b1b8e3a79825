"""The forms that `sigma` and `kurtosis` may take."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array, as_floats
from distshrink.noise.readings import refuse_rows

_ROUNDING = 1e-6  # in a correlation matrix, as single precision leaves it


@storable("noise")
class Noise(NamedTuple):
    """Standard deviations, (d,) or one for each row (n, d), and the symmetric root of any correlation matrix."""

    deviations: Array
    correlation_root: Array
    correlations: Array | None = None  # (n, d, d), if each row has its own

    @property
    def by_row(self) -> bool:
        return self.deviations.ndim == 2

    @property
    def variances(self) -> Array:
        return np.mean(np.atleast_2d(self.deviations) ** 2, axis=0)

    def select(self, rows: Any) -> "Noise":
        if not self.by_row:
            return self
        correlations = None if self.correlations is None else self.correlations[rows]
        return Noise(self.deviations[rows], self.correlation_root, correlations)

    def divided(self, scales: Array) -> "Noise":
        """The noise of the data over `scales` (n, d)."""
        if (scales == 1).all():
            return self
        rows, dimension = scales.shape
        correlations, shared = self.correlations, self.correlation_root @ self.correlation_root
        if not np.array_equal(shared, np.eye(dimension)):
            correlations = np.broadcast_to(shared, (rows, dimension, dimension))
        return Noise(self.deviations / scales, np.eye(dimension), correlations)

    def scaled(self, unit_noise: Array) -> Array:
        """From independent noise of variance 1, (..., n, d), to this noise."""
        if self.correlations is None:
            return unit_noise @ self.correlation_root * self.deviations
        roots = np.linalg.cholesky(self.correlations + _ROUNDING * 10 * np.eye(len(self.correlation_root)))
        return (roots @ unit_noise[..., None])[..., 0] * self.deviations

    def covariances(self, a: int, b: int) -> Array:
        """Of the noise in two columns: one number, or one for each row."""
        shared = self.correlation_root[a] @ self.correlation_root[b]
        correlations = shared if self.correlations is None else self.correlations[:, a, b]
        return correlations * self.deviations[..., a] * self.deviations[..., b]

    def by_cell(self, rows: int) -> Array:
        """The standard deviations as (n, d)."""
        return np.broadcast_to(self.deviations, (rows, self.deviations.shape[-1]))

    def root(self, *, robust: bool, cells: np.ndarray | bool = True) -> Array:
        """L such that the noise is Z Lᵀ. Errors by row count as the median or root mean square of those in `cells`."""
        if not self.by_row:
            return self.deviations[:, None] * self.correlation_root
        chosen = np.where(cells, self.deviations, 0)
        positive = [column[column > 0] if column.any() else np.ones(1) for column in chosen.T]
        if robust:
            return np.diag([np.median(column) for column in positive])
        return np.diag([np.sqrt(np.mean(column**2)) for column in positive])

    def levels(self, root: Array, rows: int) -> Array:
        """The size (n, d) of each cell's noise, once the data are divided by `root`."""
        if self.by_row:
            return self.deviations / np.diag(root)
        return np.broadcast_to(1.0, (rows, len(root)))


def parse_noise(sigma: Any, shape: tuple[int, ...], row_name: Callable[[int], str] = "position {}".format) -> Noise:
    """The shape of `sigma` says what it is, for data of `shape` (n, d)."""
    rows, dimension = shape
    values, identity = as_floats(sigma, "sigma").copy(), np.eye(dimension)
    if values.shape == (dimension, dimension):
        return _from_covariance(values)
    if values.shape == (rows, dimension, dimension):
        return _from_covariances(values, row_name)
    if values.max() > 1e100 or 0 < values.max() < 1e-100:
        raise ValueError("sigma is beyond the range from 1e-100 to 1e100; rescale the data")
    if values.shape in ((), (dimension,)):
        if (values <= 0).any():
            raise ValueError(f"sigma must be positive, not {values.tolist()}")
        return Noise(np.broadcast_to(values, dimension), identity)
    if values.shape in ((rows,), (rows, 1), (rows, dimension)):
        if (values < 0).any():
            raise ValueError(f"sigma has a negative standard error at position {np.nonzero(values < 0)[0][0]}")
        return Noise(np.broadcast_to(values.reshape(rows, -1), shape), identity)
    raise ValueError(
        f"sigma has shape {values.shape}, but the data have {rows} rows and {dimension} column(s): give one number, "
        f"one for each column, a {dimension} × {dimension} covariance matrix, or errors or a matrix for each row"
    )


def _from_covariance(covariance: Array) -> Noise:
    if (np.diag(covariance) > 0).all():
        deviations = np.sqrt(np.diag(covariance))
        correlation = covariance / np.outer(deviations, deviations)
        values, vectors = np.linalg.eigh(correlation)
        if values[0] > 1e-10 and np.allclose(correlation, correlation.T, atol=1e-8):
            return Noise(deviations, vectors * np.sqrt(values) @ vectors.T)
    raise ValueError("sigma is read as a covariance matrix, and must be symmetric and positive definite")


def _from_covariances(matrices: Array, row_name: Callable[[int], str]) -> Noise:
    """They may be singular, since a cell may be exact, or two errors one and the same."""
    variances, identity = np.einsum("nii->ni", matrices), np.eye(matrices.shape[1])
    refuse_rows((variances < 0).any(1), row_name, lambda _: "its noise matrix has a negative variance")
    deviations = np.sqrt(variances)
    products = deviations[:, None] * deviations[:, :, None]
    # An exact cell has a product of 0. Any covariance beside it becomes a correlation of ±2, and is refused below.
    correlations = np.where(identity, 1, matrices / np.maximum(products, 1e-300).clip(np.abs(matrices) / 2))
    lopsided = np.abs(correlations - correlations.mT).max((1, 2)) > _ROUNDING
    refuse_rows(lopsided, row_name, lambda _: "its noise matrix is not symmetric, so it is no covariance matrix")
    impossible = np.linalg.eigvalsh(correlations)[:, 0] < -_ROUNDING
    fault = "its noise matrix is no covariance matrix: no errors can be correlated as it says"
    refuse_rows(impossible, row_name, lambda _: fault)
    return Noise(deviations, identity, None if (correlations == identity).all() else correlations)


def parse_kurtosis(kurtosis: Any, dimension: int) -> Array | None:
    if kurtosis is None:
        return None
    values = as_floats(kurtosis, "kurtosis")
    if values.shape not in ((), (dimension,)):
        raise ValueError(f"kurtosis must be one number or one for each of the {dimension} column(s)")
    if (values < 1).any():
        raise ValueError(f"kurtosis is E Z⁴ (3 for Gaussian noise) and cannot be below 1; got {values.tolist()}")
    return np.broadcast_to(values, dimension).copy()
