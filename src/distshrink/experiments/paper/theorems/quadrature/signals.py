"""Signals whose noisy densities split along the axes."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import ndtr, roots_legendre

from distshrink.arrays import Array
from distshrink.experiments.paper.theorems.quadrature.density import GridDensity, grid_points
from distshrink.experiments.paper.theorems.quadrature.noises import NoiseLaw


def _gaussian_derivatives(offsets: Array, variances: Array) -> Array:
    """Orders 0 to 4 of the N(0, variance) density, along a new first axis."""
    spread = np.sqrt(variances)
    density = np.exp(-(offsets**2) / (2 * variances)) / (np.sqrt(2 * np.pi) * spread)
    hermite = np.moveaxis(hermevander(offsets / spread, 4), -1, 0)
    return np.array([density * hermite[order] / (-spread) ** order for order in range(5)])


class Bumps:
    """Three unequal Gaussian bumps: smooth, skewed, and with dependent coordinates."""

    weights = np.array([0.5, 0.3, 0.2])

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension
        self.means = np.array([[-1.0, 0.5, 0.0], [1.2, -0.6, 0.8], [0.2, 1.1, -1.0]])[:, :dimension]
        self.variances = np.array([[0.6, 0.8, 0.7], [0.5, 0.6, 0.9], [0.9, 0.5, 0.6]])[:, :dimension]

    def nodes(self, sigma: float, refinement: float) -> Array:
        """For the trapezoid rule, which converges exponentially on smooth integrands that decay."""
        reach = 6 + refinement / 2
        return np.linspace(-reach, reach, int(44 * refinement))

    def density(self, points: Array) -> Array:
        exponents = (points[:, None] - self.means) ** 2 / self.variances + np.log(2 * np.pi * self.variances)
        return np.exp(-exponents.sum(2) / 2) @ self.weights

    def expectation(self, function: Callable[[Array], Array], refinement: float) -> Array:
        nodes = self.nodes(0, refinement)
        points = grid_points(nodes, self.dimension)
        return function(points) @ self.density(points) * (nodes[1] - nodes[0]) ** self.dimension

    def noisy(self, noise: NoiseLaw, sigma: float, nodes: Array) -> GridDensity:
        factors = [
            _gaussian_derivatives(
                nodes[:, None] - self.means.T[..., None, None] - sigma * line.means,
                self.variances.T[..., None, None] + sigma**2 * line.variances,
            )
            @ line.weights
            for _, line in noise
        ]
        weights = np.concatenate([probability * self.weights for probability, _ in noise])
        return GridDensity(weights, np.concatenate(factors, axis=2).swapaxes(0, 1))


class Square:
    """Uniform on [−2, 2]ᵈ, under Gaussian noise. Its edges put it outside the theorems."""

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension

    def nodes(self, sigma: float, refinement: float) -> Array:
        reach = 2 + 8 * sigma
        return np.linspace(-reach, reach, int(5 * refinement * reach / sigma))

    def density(self, points: Array) -> Array:
        return np.where((np.abs(points) <= 2).all(1), 4.0**-self.dimension, 0.0)

    def expectation(self, function: Callable[[Array], Array], refinement: float) -> Array:
        nodes, weights = roots_legendre(int(40 * refinement))
        mass = grid_points(weights / 2, self.dimension).prod(1)
        return np.asarray(function(grid_points(2 * nodes, self.dimension)) @ mass)

    def noisy(self, noise: NoiseLaw, sigma: float, nodes: Array) -> GridDensity:
        variance = np.array(sigma**2)
        edges = _gaussian_derivatives(nodes + 2, variance) - _gaussian_derivatives(nodes - 2, variance)
        mass = ndtr((2 - np.abs(nodes)) / sigma) - ndtr((-2 - np.abs(nodes)) / sigma)
        return GridDensity(np.ones(1), np.tile(np.vstack([mass, edges[:-1]])[:, None] / 4, (self.dimension, 1, 1, 1)))
