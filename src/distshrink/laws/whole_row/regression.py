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
from distshrink.observations.observations import Observations

# In standard units. Such an error leaves a cell a millionth of its weight, and costs only six digits.
_SILENT_ERROR = 1e3
_NUMBERS_AT_ONCE = 2_000_000  # in the rows' matrices; this bounds the memory


class Cells(NamedTuple):
    """Rows in standard units. A cell that says nothing has a residual of 0 and a vast error."""

    residuals: Array  # (n, d): Y − μ(c)
    noise: Noise
    present: np.ndarray  # (n, d)

    def select(self, rows: slice | np.ndarray) -> "Cells":
        return Cells(self.residuals[rows], self.noise.select(rows), self.present[rows])

    def blocks(self) -> Iterator[slice]:
        rows, dimension = self.residuals.shape
        size = max(_NUMBERS_AT_ONCE // dimension**2 if self.noise.by_row else rows, 1)
        return (slice(start, start + size) for start in range(0, rows, size))

    def noise_covariances(self) -> Array:
        """(n, d, d), or (1, d, d) if the rows share it."""
        noise, deviations = self.noise, np.atleast_2d(self.noise.deviations)
        correlations = noise.correlations
        if correlations is None:
            correlations = noise.correlation_root @ noise.correlation_root
        return correlations * deviations[:, :, None] * deviations[:, None]


class Predictions(NamedTuple):
    """Each is (n, d), in standard units."""

    offsets: Array  # the mean of X − μ(c), given the row's other readings
    sds: Array  # its standard deviation


@storable("row regression")
@dataclass(frozen=True, eq=False)
class RowRegression:
    units: Array  # (d,): the spread of a typical reading
    coefficients: Array  # (1 + p, d), of μ(c) in the data's units
    covariance: Array  # S (d, d), in standard units, with a ridge
    reach: Array  # (d,): a residual beyond it is taken for a mistake, which says nothing of the other cells

    def cells(self, observations: Observations) -> Cells:
        residuals = (observations.points - design_matrix(observations) @ self.coefficients) / self.units
        noise = observations.additive
        noise = noise._replace(deviations=noise.deviations / self.units)
        blank = np.column_stack([column.is_blank for column in observations.columns])
        present = ~blank & (np.abs(residuals) <= self.reach + noise.deviations) & (noise.deviations < _SILENT_ERROR)
        return Cells(np.where(present, residuals, 0), noise, present)

    def predictions(self, cells: Cells) -> Predictions:
        complete = cells.present.all(1)
        offsets, sds = np.empty((2, *cells.residuals.shape))
        offsets[complete], sds[complete] = _predictions(self.covariance, cells.select(complete))
        offsets[~complete], sds[~complete] = _predictions(self.covariance, silenced(cells.select(~complete)))
        return Predictions(offsets, sds)


def design_matrix(observations: Observations) -> Array:
    """(n, 1 + p): an intercept, and the covariates."""
    ones = np.ones((len(observations), 1))
    if observations.covariates is None:
        return ones
    return np.hstack([ones, observations.covariates])


def silenced(cells: Cells) -> Cells:
    """The absent cells get a vast error, which is correlated with no other."""
    if cells.present.all():
        return cells
    noise, identity = cells.noise, np.eye(cells.present.shape[1])
    correlations = noise.correlations
    if correlations is None:
        correlations = noise.correlation_root @ noise.correlation_root
    both_present = cells.present[:, :, None] & cells.present[:, None]
    deviations = np.where(cells.present, noise.deviations, _SILENT_ERROR)
    return cells._replace(noise=Noise(deviations, identity, np.where(both_present, correlations, identity)))


def _predictions(covariance: Array, cells: Cells) -> Predictions:
    """With r the residuals, P = (S + N)⁻¹, and G the matrix N with each row j divided by Nⱼⱼ:

        bⱼ = (G P Gᵀ)ⱼⱼ,    offsetⱼ = rⱼ − (G P r)ⱼ / bⱼ,    sdⱼ² = 1/bⱼ − Nⱼⱼ.

    G takes cell j's own error out of the others, so that the prediction's error is uncorrelated with it.
    For independent errors G = I, and this is the regression of one reading on the rest.
    """
    offsets, variances = np.empty((2, *cells.residuals.shape))
    for rows in cells.blocks():
        block = cells.select(rows)
        noise = block.noise_covariances()
        own = np.einsum("njj->nj", noise)
        shares = np.where(np.eye(len(covariance)), 1, noise / np.maximum(own, 1e-300)[:, :, None])
        solved = shares @ np.linalg.inv(covariance + noise)
        precisions = np.sum(solved * shares, axis=2)
        offsets[rows] = block.residuals - times(solved, block.residuals) / precisions
        variances[rows] = 1 / precisions - own
    return Predictions(offsets, np.sqrt(np.maximum(variances, 1e-12)))


def times(matrices: Array, rows: Array) -> Array:
    """(n, d): each row times its own matrix (n, d, d), or the one that they share (1, d, d)."""
    if len(matrices) == 1:
        return rows @ matrices[0].T
    return np.einsum("njk,nk->nj", matrices, rows)
