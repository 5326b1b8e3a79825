"""The paper's maps from a score of Y: a network trained here, or a score that the user supplies."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.score_map import ScoreMap, Units, snapped
from distshrink.noise.additive import Noise
from distshrink.observations.observations import Observations
from distshrink.shrinkage.maps import excess_moments
from distshrink.shrinkage.scores.base import Score
from distshrink.shrinkage.steps import Step

_FEWEST_NOISY_ROWS = 20  # with fewer, the exact rows are trained on too


@dataclass(frozen=True, eq=False)
class SuppliedScore:
    score: Score
    sigma: float
    excess: Array

    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        return np.where(errors > 0, step.apply(points, self.sigma, self.score, self.excess) - points, 0.0)


@storable("network")
@dataclass(frozen=True, eq=False)
class Network:
    parameters: Array
    excess: Array
    box: Array  # (2, d); it knows nothing beyond its training data, so rows out there stay put

    @cached_property
    def _supplied(self) -> SuppliedScore:
        from distshrink.shrinkage.scores.network import NetworkScore

        return SuppliedScore(NetworkScore(self.parameters, self.box.shape[1]), 1.0, self.excess)

    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        moved = self._supplied.displacement(points, errors, step)
        moved[((points < self.box[0]) | (points > self.box[1])).any(1)] = 0
        return moved


def fit(observations: Observations, rng: np.random.Generator, device: str) -> ScoreMap:
    from distshrink.laws.network.training import train

    points, noise = observations.points, observations.additive
    units = Units(np.median(points, axis=0), noise.root(robust=False))
    whitened, errors = snapped(units.points(points)), snapped(noise.levels(units.root, len(points)))
    noisy = errors.any(1)
    if noisy.sum() >= _FEWEST_NOISY_ROWS:
        whitened = whitened[noisy]
    parameters, box, converged = train(whitened, rng, device)
    model = Network(parameters, _pooled_excess(observations.kurtosis, errors), box)
    unconverged = () if converged else ("the network",)
    return ScoreMap(model=model, units=units, families={"network": 1.0}, unconverged=unconverged)


def supplied(score: Any, noise: Noise, kurtosis: Array | None) -> ScoreMap:
    """A name in place of a score gives a map that can only be the identity."""
    root = noise.root(robust=False)
    dimension = len(root)
    is_scalar = not noise.by_row and np.array_equal(root, root[0, 0] * np.eye(dimension))
    units = Units(np.zeros(dimension), np.eye(dimension) if is_scalar else root)
    if isinstance(score, str):
        return ScoreMap(model=None, units=units)
    if isinstance(score, Score):
        if not is_scalar:
            raise ValueError("an exact score from `noisy_score` goes with a single sigma")
        if score.dimension != dimension:
            raise ValueError(f"the score is for {score.dimension} column(s), but the data have {dimension}")
    else:
        from distshrink.shrinkage.scores.autograd import AutogradScore

        score = AutogradScore(score, dimension, None if is_scalar else root)
    excess = _pooled_excess(kurtosis, noise.levels(units.root, 1))  # with one σ, one row stands for all
    return ScoreMap(model=SuppliedScore(score, root[0, 0] if is_scalar else 1.0, excess), units=units)


def _pooled_excess(kurtosis: Array | None, errors: Array) -> Array:
    """One score serves all rows, so uneven errors σ (n, d) count as a single noise law with heavier tails.

    Its fourth moments grow by the factors  E σᵢ²σⱼ² / (E σᵢ² E σⱼ²).
    """
    kurtosis = np.full(errors.shape[1], 3.0) if kurtosis is None else kurtosis
    if not errors.any():
        return excess_moments(kurtosis)
    variances = errors[errors.any(1)] ** 2
    means = np.maximum(variances.mean(0), 1e-100)
    return excess_moments(kurtosis, variances.T @ variances / len(variances) / np.outer(means, means))
