"""What the maps need from a score."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array, in_chunks


class Derivatives(NamedTuple):
    """A score s at n points. It need not be a gradient, so the index order matters."""

    value: Array  # [n, j] = sⱼ
    jacobian: Array  # [n, j, i] = ∂ᵢsⱼ
    curvature: Array  # [n, j, i] = ∂ᵢ∂ⱼsⱼ

    def loss_gradient(self) -> Array:
        """∇J for J = ½‖s‖² + ∇·s."""
        return np.einsum("nj,nji->ni", self.value, self.jacobian) + np.einsum("nji->ni", self.curvature)


class Score(ABC):
    """A field on (n, d) arrays. Subclasses give `derivatives` and may add cheaper routes to its parts."""

    dimension: int
    chunk_rows: int = 4096

    def __call__(self, y: Array) -> Array:
        """The score at any number of points."""
        points = np.asarray(y, dtype=np.float64)
        if points.ndim != 2 or points.shape[1] != self.dimension:
            raise ValueError(f"the score takes points of shape (n, {self.dimension}), not {points.shape}")
        return in_chunks(self.value, points, self.chunk_rows)

    @abstractmethod
    def derivatives(self, y: Array) -> Derivatives: ...

    def value(self, y: Array) -> Array:
        return self.derivatives(y).value

    def value_and_loss_gradient(self, y: Array) -> tuple[Array, Array]:
        derivatives = self.derivatives(y)
        return derivatives.value, derivatives.loss_gradient()
