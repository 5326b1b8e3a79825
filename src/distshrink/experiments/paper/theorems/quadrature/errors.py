"""The two errors that the theorems bound, for one signal, noise law and η."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.paper.theorems.quadrature.density import COMPLEX_STEP, GridDensity, GridScore, grid_points
from distshrink.experiments.paper.theorems.quadrature.noises import NoiseLaw, kurtosis_of, noise_law
from distshrink.experiments.paper.theorems.quadrature.signals import Bumps, Square
from distshrink.shrinkage import maps

# `second_literal` takes the constant 3 − κ from the paper's sketch at face value.
DENOISERS = (*maps.METHODS, "second_kurtosis", "second_literal")
DOMAIN = 2.5  # the Monge–Ampère residual is a supremum over [−2.5, 2.5]ᵈ


def smooth_functions(points: Array) -> Array:
    """Four test functions that vanish at infinity: a bump, two waves and a damped second moment."""
    x, dimension = points.T, points.shape[1]
    envelope = np.exp(-(x**2).sum(0) / 4)
    phase = np.array([1.3, -0.7, 0.9])[:dimension] @ x
    bump = np.exp(-((x - 0.5) ** 2).sum(0) / 2)
    return np.array([bump, np.cos(phase) * envelope, np.sin(phase) * envelope, x[0] ** 2 * envelope])


@dataclass(frozen=True)
class Setting:
    signal: Bumps | Square
    noise: str
    eta: float
    sigma_factor: float = 1.0  # the σ given to the maps, over the true one
    refinement: float = 1.0  # scales every number of nodes

    @cached_property
    def law(self) -> NoiseLaw:
        return noise_law(self.noise, int(40 * self.refinement))

    @property
    def sigma(self) -> float:
        return float(np.sqrt(2 * self.eta))

    def on_grid(self, nodes: Array) -> tuple[Array, GridDensity]:
        return grid_points(nodes, self.signal.dimension), self.signal.noisy(self.law, self.sigma, nodes)

    def move(self, denoiser: str, points: Array, score: GridScore) -> Array:
        excess = maps.excess_moments(np.full(points.shape[1], kurtosis_of(self.law)))
        term = {"second_kurtosis": excess, "second_literal": -3 * excess}.get(denoiser)
        return maps.displacement(points, self.eta * self.sigma_factor**2, denoiser.split("_")[0], score, term)


def moment_errors(setting: Setting) -> dict[str, Array]:
    """E m(T(Y)) − E m(X) for each test function m, and under "corollary" the term η E⟨∇m, s⟩ of Corollary 1."""
    nodes = setting.signal.nodes(setting.sigma, setting.refinement)
    points, density = setting.on_grid(nodes)
    score, mass = density.score(), density.partial() * (nodes[1] - nodes[0]) ** points.shape[1]
    truth = setting.signal.expectation(smooth_functions, setting.refinement)
    errors = {name: smooth_functions(points + setting.move(name, points, score)) @ mass - truth for name in DENOISERS}
    along_score = smooth_functions(points + 1j * COMPLEX_STEP * score.known.value).imag / COMPLEX_STEP
    return errors | {"corollary": setting.eta * along_score @ mass}


def monge_ampere_errors(setting: Setting) -> dict[str, Array]:
    """q − p(T) det ∇T over the domain, and under "corollary" the term ηΔq of Corollary 2."""
    dimension = setting.signal.dimension
    count = 201 if dimension == 1 else 61 if dimension == 2 else 21
    nodes = np.linspace(-DOMAIN, DOMAIN, int(count * setting.refinement))
    if isinstance(setting.signal, Square):  # the residual lives within a few σ of the edge
        nodes = np.concatenate([[0], 2 + setting.sigma * nodes])
    points, density = setting.on_grid(nodes)
    scores = [density.nudged(axis).score() for axis in range(dimension)]
    errors = {"corollary": setting.eta * np.sum([density.partial(axis, axis) for axis in range(dimension)], axis=0)}
    for name in DENOISERS:
        moves = np.stack([setting.move(name, points, score) for score in scores], axis=-1)
        volume = np.linalg.det(np.eye(dimension) + moves.imag / COMPLEX_STEP)
        errors[name] = density.partial() - setting.signal.density(points + moves[..., 0].real) * volume
    return errors
