"""A Gaussian mixture that stands in for noise of a given kurtosis."""

import itertools
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array

# Independent coordinates multiply the number of components, so this is as far as they can go.
MAX_SHAPED_DIMENSION = 4


class NoiseMixture(NamedTuple):
    weights: Array  # (m,)
    shifts: Array  # (m, d)
    variances: Array  # (m, d)

    def scaled(self, levels: Array) -> "NoiseMixture":
        """The noise times `levels`, of shape (d,), or (classes, 1, d) for a stack."""
        return NoiseMixture(self.weights, self.shifts * levels, self.variances * levels**2)

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        chosen = rng.choice(len(self.weights), count, p=self.weights)
        normals = rng.standard_normal((count, self.shifts.shape[1]))
        return self.shifts[chosen] + np.sqrt(self.variances)[chosen] * normals


def noise_mixture(kurtosis: Array) -> NoiseMixture:
    """Independent symmetric coordinates with variance 1 and exactly these fourth moments (d,)."""
    size = 3 if len(kurtosis) <= 2 else 2
    combinations = np.array(list(itertools.product(*(_coordinate(value, size) for value in kurtosis))))
    return NoiseMixture(combinations[..., 0].prod(1), combinations[..., 1], combinations[..., 2])


def _coordinate(kurtosis: float, size: int) -> Array:
    """Rows of (weight, shift, variance)."""
    if abs(kurtosis - 3) < 1e-6:
        return np.array([[1.0, 0.0, 1.0]])
    if kurtosis > 3:
        # A Gaussian whose variance is gamma distributed, with mean 1 and shape a, has the kurtosis 3 + 3 / a.
        # Gauss quadrature (Golub and Welsch) gives a few variances with the same first moments.
        shape, orders = 3 / (kurtosis - 3), np.arange(size)
        recurrence = np.diag(2 * orders + shape) + np.diag(np.sqrt(orders[1:] * (orders[:-1] + shape)), -1)
        nodes, vectors = np.linalg.eigh(recurrence)
        return np.column_stack([vectors[0] ** 2, np.zeros(size), nodes / shape])
    # Equally likely shifts s carry a share of the variance, and a Gaussian the rest: κ = 3 − share² (3 − E s⁴).
    shifts = np.linspace(-1, 1, size if kurtosis > 1.7 else 2)
    shifts /= shifts.std()
    share = min(np.sqrt((3 - kurtosis) / (3 - np.mean(shifts**4))), 0.99)  # two bare points have no density
    return np.column_stack(np.broadcast_arrays(1 / len(shifts), np.sqrt(share) * shifts, 1 - share))
