"""A noisy density that is a sum of products, tabulated with its derivatives on a tensor grid."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.shrinkage.scores.base import Derivatives, Score

COMPLEX_STEP = 1e-30


class GridScore(Score):
    """A score that is known on the grid alone, and so ignores the points it is given."""

    def __init__(self, derivatives: Derivatives) -> None:
        self.known = derivatives

    def derivatives(self, y: Array) -> Derivatives:
        return self.known


def grid_points(nodes: Array, dimension: int) -> Array:
    return np.stack(np.meshgrid(*[nodes] * dimension, indexing="ij"), axis=-1).reshape(-1, dimension)


class GridDensity(NamedTuple):
    weights: Array  # (terms,)
    factors: Array  # (axes, derivative orders 0 to 4, terms, nodes)

    def partial(self, *axes: int) -> Array:
        """q, differentiated once along each axis listed, at every point of the grid."""
        *leading, last = (factor[axes.count(axis)] for axis, factor in enumerate(self.factors))
        product = reduce(
            lambda left, right: (left[:, :, None] * right[:, None]).reshape(len(left), -1),
            leading,
            self.weights[:, None],
        )
        return (product.T @ last).ravel()

    def nudged(self, axis: int) -> "GridDensity":
        """The density at y + ih·eₐ. The imaginary part of any result is then h times its derivative."""
        factors = self.factors.astype(complex)
        factors[axis, :-1] += 1j * COMPLEX_STEP * self.factors[axis, 1:]
        return self._replace(factors=factors)

    def score(self) -> GridScore:
        axes, density = range(len(self.factors)), self.partial()
        value = np.array([self.partial(j) for j in axes]) / density
        second = np.array([[self.partial(i, j) for i in axes] for j in axes]) / density
        third = np.array([[self.partial(i, j, j) for i in axes] for j in axes]) / density
        jacobian = second - value[:, None] * value
        curvature = third - 2 * value[:, None] * jacobian - np.einsum("jjn->jn", second)[:, None] * value
        return GridScore(Derivatives(value.T, np.moveaxis(jacobian, -1, 0), np.moveaxis(curvature, -1, 0)))
