"""The normal model of a whole row, and what it predicts for each cell from the row's other readings.

    X ~ N(μ(c), S),    Y = X + E,    E ~ N(0, N),    for the row's covariates c and its noise's covariance N.

The prediction is only a covariate of each column's own fit, so no answer assumes that X is normal.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.additive import Noise
from distshrink.numerics.threads import one_thread
from distshrink.observations.observations import Observations

# In standard units. Such an error leaves a cell a millionth of its weight, and costs only six digits.
_SILENT_ERROR = 1e3
_NUMBERS_AT_ONCE = 2_000_000  # in the rows' matrices; this bounds the memory


class Cells(NamedTuple):
    """Rows in standard units. A cell that says nothing has a residual of 0."""

    residuals: Array  # (n, d): Y − μ(c)
    noise: Noise
    present: np.ndarray  # (n, d)

    def select(self, rows: np.ndarray) -> "Cells":
        return Cells(self.residuals[rows], self.noise.select(rows), self.present[rows])

    def blocks(self) -> Iterator[np.ndarray]:
        """The rows that share one noise, and then the others, few enough at a time for a matrix each."""
        share_noise = self.present.all(1) & (not self.noise.by_row)
        if share_noise.any():
            yield np.flatnonzero(share_noise)
        others, size = np.flatnonzero(~share_noise), max(_NUMBERS_AT_ONCE // self.present.shape[1] ** 2, 1)
        for start in range(0, len(others), size):
            yield others[start : start + size]

    def noise_covariances(self) -> Array:
        """N (n, d, d), or (1, d, d) if the rows share it. A cell that says nothing has a vast error of its own."""
        noise, deviations = self.noise, np.atleast_2d(self.noise.deviations)
        correlations = noise.correlations
        if correlations is None:
            correlations = noise.correlation_root @ noise.correlation_root
        covariances = correlations * deviations[:, :, None] * deviations[:, None]
        if self.present.all():
            return covariances
        both_present = self.present[:, :, None] & self.present[:, None]
        return np.where(both_present, covariances, _SILENT_ERROR**2 * np.eye(deviations.shape[1]))


class Predictions(NamedTuple):
    """Each is (n, d), in standard units."""

    offsets: Array  # the mean of X − μ(c), given the row's other readings
    sds: Array  # its standard deviation
    present: np.ndarray  # the cells that say something

    def has_others(self, index: int) -> np.ndarray:
        """(n,): the rows with such a cell in another column."""
        return np.asarray(self.present[:, :index].any(1) | self.present[:, index + 1 :].any(1))


@storable("row regression")
@dataclass(frozen=True, eq=False)
class RowRegression:
    units: Array  # (d,): the spread of a typical reading
    coefficients: Array  # (1 + p, d), of μ(c) in the data's units
    covariance: Array  # S (d, d), in standard units, with a ridge
    reach: Array  # (d,): a residual beyond it is taken for a mistake, which says nothing of the other cells

    def residuals(self, observations: Observations, columns: int | slice = slice(None)) -> Array:
        means = design_matrix(observations) @ self.coefficients[:, columns]
        return (observations.points[:, columns] - means) / self.units[columns]

    def cells(self, observations: Observations) -> Cells:
        residuals, noise = self.residuals(observations), observations.additive
        noise = noise._replace(deviations=noise.deviations / self.units)
        blank = np.column_stack([column.is_blank for column in observations.columns])
        present = ~blank & (np.abs(residuals) <= self.reach + noise.deviations) & (noise.deviations < _SILENT_ERROR)
        return Cells(np.where(present, residuals, 0), noise, present)

    @one_thread
    def predictions(self, observations: Observations) -> Predictions:
        cells = self.cells(observations)
        offsets, sds = np.empty((2, *cells.residuals.shape))
        for rows in cells.blocks():
            offsets[rows], sds[rows] = _predictions(self.covariance, cells.select(rows))
        return Predictions(offsets, sds, cells.present)


def design_matrix(observations: Observations) -> Array:
    """(n, 1 + p): an intercept, and the covariates."""
    ones = np.ones((len(observations), 1))
    if observations.covariates is None:
        return ones
    return np.hstack([ones, observations.covariates])


def _predictions(covariance: Array, cells: Cells) -> tuple[Array, Array]:
    """With r the residuals, P = (S + N)⁻¹, and G the matrix N with each row j divided by Nⱼⱼ:

        bⱼ = (G P Gᵀ)ⱼⱼ,    offsetⱼ = rⱼ − (G P r)ⱼ / bⱼ,    sdⱼ² = 1/bⱼ − Nⱼⱼ.

    G takes cell j's own error out of the others, so that the prediction's error is uncorrelated with it.
    For independent errors G = I, and this is the regression of one reading on the rest.
    """
    noise = cells.noise_covariances()
    shares = error_shares(noise)
    solved = shares @ np.linalg.inv(covariance + noise)
    precisions = np.sum(solved * shares, axis=2)
    variances = 1 / precisions - np.einsum("njj->nj", noise)
    return cells.residuals - times(solved, cells.residuals) / precisions, np.sqrt(np.maximum(variances, 1e-12))


def error_shares(noise: Array) -> Array:
    """G, from N (..., d, d): the regression of every error on cell j's."""
    own = np.maximum(np.einsum("...jj->...j", noise), 1e-300)
    return np.where(np.eye(noise.shape[-1]), 1, noise / own[..., None])


def times(matrices: Array, rows: Array) -> Array:
    """(n, d): each row times its own matrix (n, d, d), or the one that they share (1, d, d)."""
    if len(matrices) == 1:
        return rows @ matrices[0].T
    return np.einsum("njk,nk->nj", matrices, rows)
