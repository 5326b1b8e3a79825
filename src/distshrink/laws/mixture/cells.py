"""The mixture seen through a noise covariance for each row. Rows are the last axis, so that loops run along them."""

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.mixture.components import SignalMixture

_CHUNK_VALUES = 2**16


def chunk_rows(components: int, dimension: int) -> int:
    return max(16, _CHUNK_VALUES // (components * dimension**2))


def noise_covariances(errors: Array, correlations: Array | None) -> Array:
    """(d, d, n), from errors (n, d) and any correlations (n, d, d)."""
    matrices = np.eye(errors.shape[1])[..., None] if correlations is None else correlations.T
    return matrices * errors.T * errors.T[:, None]


def invert(matrices: Array) -> tuple[Array, Array]:
    """The inverses and log determinants of positive definite matrices (d, d, ...), which are overwritten.

    Gauss–Jordan elimination across the whole stack is many times faster than LAPACK on each small matrix.
    """
    matrices = np.ascontiguousarray(matrices)
    log_determinants = np.zeros(matrices.shape[2:])
    for index in range(len(matrices)):
        pivot = np.maximum(matrices[index, index], 1e-100)
        log_determinants += np.log(pivot)
        column = matrices[:, index].copy()
        matrices[:, index] = 0
        matrices[index, index] = 1
        row = matrices[index] / pivot
        matrices -= column[:, None] * row
        matrices[index] = row
    return matrices, log_determinants


def responsibilities(
    precisions: Array, log_heights: Array, offsets: Array, background: Array | float
) -> tuple[Array, Array, Array]:
    """Each component's posterior weight (k, n), its precision times its offset (d, k, n), and the log density."""
    pulls = np.einsum("ijkn,jkn->ikn", precisions, offsets)
    logs = log_heights - 0.5 * np.einsum("ikn,ikn->kn", pulls, offsets)
    top = np.maximum(logs.max(0), background)
    weights = np.exp(logs - top)
    totals = weights.sum(0) + np.exp(background - top)
    return weights / totals, pulls, top + np.log(totals)


class CellLikelihood:
    """For Gaussian noise, from points (n, d), their covariances (d, d, n) and the log density that claims outliers."""

    def __init__(self, points: Array, noise: Array, background: Array, counts: Array) -> None:
        self.points, self.noise, self.background, self.counts = points.T.copy(), noise.copy(), background, counts

    def __call__(self, signal: SignalMixture) -> tuple[float, Array, Array, Array]:
        """The log-likelihood, the rows that each component claims, and the gradients by mean and by half covariance.

        With Pᵢₖ = (Σₖ + noiseᵢ)⁻¹, aᵢₖ = Pᵢₖ (yᵢ − μₖ) and posterior weights rᵢₖ, the last three are

            Σᵢ rᵢₖ  (k,),    Σᵢ rᵢₖ aᵢₖ  (k, d),    Σᵢ rᵢₖ (aᵢₖ aᵢₖᵀ − Pᵢₖ)  (k, d, d).
        """
        count, dimension = signal.means.shape
        value, claimed = 0.0, np.zeros(count)
        by_mean, by_covariance = np.zeros((count, dimension)), np.zeros((count, dimension, dimension))
        size, covariances = chunk_rows(count, dimension), signal.covariances.T[..., None].copy()
        for start in range(0, len(self.background), size):
            rows = slice(start, start + size)
            precisions, log_determinants = invert(covariances + self.noise[:, :, None, rows])
            weights, pulls, log_density = responsibilities(
                precisions,
                np.log(signal.weights)[:, None] - log_determinants / 2,
                self.points[:, None, rows] - signal.means.T[..., None],
                self.background[rows],
            )
            weights *= self.counts[rows]
            weighted = weights * pulls
            value += float(log_density @ self.counts[rows])
            claimed += weights.sum(1)
            by_mean += weighted.sum(2).T
            by_covariance += weighted.transpose(1, 0, 2) @ pulls.transpose(1, 2, 0)
            by_covariance -= np.einsum("ijkn,kn->kij", precisions, weights)
        return value, claimed, by_mean, by_covariance
