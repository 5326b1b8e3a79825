"""The components of signal plus noise, and their posterior weights at many points."""

from functools import cache
from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.gaussian_mixture import NoiseMixture


@storable("signal mixture")
class SignalMixture(NamedTuple):
    weights: Array  # (k,)
    means: Array  # (k, d)
    covariances: Array  # (k, d, d)

    def bulk(self) -> "SignalMixture":
        """Without components as far out as a code like 1e20 puts them, which would swamp the others in rounding."""
        extents = (np.abs(self.means) + np.sqrt(np.einsum("kii->ki", self.covariances))) + 1
        near = (extents <= 1e6 * extents[self.weights.argmax()]).all(1)
        return SignalMixture(self.weights[near] / self.weights[near].sum(), self.means[near], self.covariances[near])

    def moments(self) -> tuple[Array, Array]:
        """Each column's mean and standard deviation."""
        mean = self.weights @ self.means
        return mean, np.sqrt(self.weights @ (np.einsum("kii->ki", self.covariances) + (self.means - mean) ** 2))

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        """Draws in the order of their components."""
        sizes, roots = rng.multinomial(count, self.weights), np.linalg.cholesky(self.covariances)
        return np.vstack(
            [
                mean + rng.standard_normal((size, len(mean))) @ root.T
                for size, mean, root in zip(sizes, self.means, roots, strict=True)
            ]
        )

    def density(self, points: Array) -> Array:
        """Σₖ wₖ N(x; μₖ, Σₖ),  from (n, d) to (n,)."""
        total = np.zeros(len(points))
        for weight, mean, root in zip(self.weights, self.means, np.linalg.cholesky(self.covariances), strict=True):
            squares = np.sum(((points - mean) @ np.linalg.inv(root).T) ** 2, axis=1)
            total += weight * np.exp(-squares / 2 - np.log(np.diag(root) * np.sqrt(2 * np.pi)).sum())
        return total


@cache
def upper_triangle(size: int) -> tuple[np.ndarray, ...]:
    return np.triu_indices(size)


def quadratic_features(points: Array) -> Array:
    """The distinct entries of zzᵀ for z = (y, 1), one column a point: log densities are linear in these."""
    extended = np.vstack([points.T, np.ones(len(points))])
    rows, columns = upper_triangle(len(extended))
    return extended[rows] * extended[columns]


class Components:
    """The law of Y = X + noise. Each pair of a signal component k and a noise component m gives one of its own:

    weight wₖ w_m,  mean μₖ + shift_m,  covariance Σₖ + diag(variances_m),  in arrays of shape (..., k, m, ...).
    """

    def __init__(self, signal: SignalMixture, noise: NoiseMixture) -> None:
        dimension = signal.means.shape[1]
        self.weights = signal.weights[:, None] * noise.weights
        self.means = signal.means[:, None] + noise.shifts[..., None, :, :]
        self.covariances = signal.covariances[:, None] + noise.variances[..., None, :, :, None] * np.eye(dimension)
        self.precisions = np.linalg.inv(self.covariances)
        # The score of each component is slopes @ (y, 1).
        pull = self.precisions @ self.means[..., None]
        self.slopes = np.concatenate([-self.precisions, pull], axis=-1)
        constant = np.log(self.weights) - 0.5 * (
            np.linalg.slogdet(self.covariances)[1] + (pull[..., 0] * self.means).sum(-1)
        )
        rows, columns = (index[:-1] for index in upper_triangle(dimension + 1))
        varying = self.slopes[..., rows, columns] * np.where(rows == columns, 0.5, 1.0)
        coefficients = np.concatenate([varying, constant[..., None]], axis=-1)
        # log(weight × density × (2π)^(d/2)) = coefficients @ features, with k and m as one axis.
        self.coefficients = coefficients.reshape(*coefficients.shape[:-3], self.weights.size, -1)


def component_weights(coefficients: Array, features: Array, background: float) -> tuple[Array, Array, Array]:
    """Unnormalised posterior weights (components, n), their totals, and the log density.

    `background` is the log of a flat density that claims outliers, which then neither bend the fit nor move.
    """
    weights = coefficients @ features
    top = np.maximum(weights.max(0), background)
    weights -= top
    np.exp(weights, out=weights)
    totals = weights.sum(0) + np.exp(background - top)
    return weights, totals, top + np.log(totals)
