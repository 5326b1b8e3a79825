"""A mixture for many columns: every component lies along the data's principal axes.

A component then has 2d parameters in place of d²/2, and a row costs d operations for each. The noise is taken as
Gaussian, which it nearly is along axes that mix many columns.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from scipy.special import logsumexp, softmax

from distshrink.archive import storable
from distshrink.arrays import Array, in_chunks
from distshrink.laws.score_map import ScoreMap, Units
from distshrink.numerics.principal import Principal, principal
from distshrink.shrinkage.steps import Step

_MOST_ROWS, _MOST_COMPONENTS, _ROWS_PER_COMPONENT = 30_000, 64, 30
_LEAST_VARIANCE = 1e-3  # of the noise's
_PRIOR_ROWS = 5.0  # imaginary ones in each component, which draw its axes towards one common scale
_SPLIT_SHIFT, _SPLIT_FACTOR = 0.5, 1.2  # of a standard deviation along the widest axis; of the variances
_FEWEST_STEPS, _MOST_STEPS = 10, 60  # halves that have just been split part slowly
_TOLERANCE, _UNGAINED = 2e-3, 0.02  # in log-likelihood for each row
_CHANCE = 2  # standard errors
_FLOW_STEPS, _CHUNK_ROWS = 6, 1024


@storable("aligned mixture")
@dataclass(frozen=True, eq=False)
class AlignedMixture:
    frame: Principal
    weights: Array  # (k,)
    means: Array  # (k, d), in the frame's coordinates
    variances: Array  # (k, d), of X

    def log_joint(self, points: Array, noise_variance: float, squares: Array | None = None) -> Array:
        """(n, k): log(weight × density) at points in the frame's coordinates."""
        precisions = 1 / (self.variances + noise_variance)
        constants = np.log(self.weights) + (np.log(precisions / (2 * np.pi)) - self.means**2 * precisions).sum(1) / 2
        squares = points**2 if squares is None else squares
        return constants + points @ (self.means * precisions).T - squares @ precisions.T / 2

    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        return in_chunks(self._flow, points, _CHUNK_ROWS)

    def _flow(self, points: Array) -> Array:
        """Each step is exact for a row that stays in one component; its shares are those halfway through the step."""
        start = here = self.frame.coordinates(points)
        levels = np.linspace(1, 0, 2 * _FLOW_STEPS + 1) ** 2
        for before, middle, after in zip(levels[:-1:2], levels[1::2], levels[2::2], strict=True):
            narrowed = partial(self._narrowed, here, before)
            halfway = narrowed(middle, softmax(self.log_joint(here, before), axis=1))
            here = narrowed(after, softmax(self.log_joint(halfway, middle), axis=1))
        return (here - start) @ self.frame.axes.T

    def _narrowed(self, points: Array, before: float, after: float, shares: Array) -> Array:
        """Σₖ shareₖ (μₖ + gₖ (u − μₖ)),  with gₖ² = (vₖ + after) / (vₖ + before)  for noise of those variances."""
        gains = np.sqrt((self.variances + after) / (self.variances + before))
        return points * (shares @ gains) + shares @ (self.means * (1 - gains))


@storable("aligned posterior")
@dataclass(frozen=True, eq=False, kw_only=True)
class AlignedPosterior(ScoreMap):
    """A `Law`: one fitted mixture, with no uncertainty about it."""

    model: AlignedMixture

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        model = self.model
        chosen = rng.choice(len(model.weights), count, p=model.weights)
        draws = rng.normal(model.means[chosen], np.sqrt(model.variances[chosen]))
        return self.units.values(model.frame.mean + draws @ model.frame.axes.T)

    def density(self, points: Array) -> Array:
        joint = self.model.log_joint(self.model.frame.coordinates(self.units.points(points)), 0.0)
        return np.exp(logsumexp(joint, axis=1) - np.linalg.slogdet(self.units.root)[1])

    def without_rows(self) -> Self:
        return self


def normal(signal: Principal, units: Units) -> AlignedPosterior:
    """The mixture of one component."""
    model = AlignedMixture(signal, np.ones(1), np.zeros((1, len(signal.mean))), signal.variances[None])
    return AlignedPosterior(model=model, units=units, families={"1 normal": 1.0})


def fit(points: Array, held_out: Array, units: Units, rng: np.random.Generator) -> AlignedPosterior | None:
    """Splits every component while the held-out rows gain by it; None if they never do. The rows are in `units`."""
    frame = principal(points)
    points, held_out = frame.coordinates(points[:_MOST_ROWS]), frame.coordinates(held_out)
    model = normal(frame._replace(variances=np.maximum(frame.variances - 1, _LEAST_VARIANCE)), units).model
    best, best_fits, misses = None, logsumexp(model.log_joint(held_out, 1.0), axis=1), 0
    while misses < 2 and 2 * len(model.weights) <= min(_MOST_COMPONENTS, len(points) / _ROWS_PER_COMPONENT):
        size = len(model.weights)
        model, converged = _expectation_maximisation(_split(model, rng), points)
        gains = logsumexp(model.log_joint(held_out, 1.0), axis=1) - best_fits
        if len(model.weights) > size and gains.mean() > _CHANCE * gains.std() / np.sqrt(len(gains)):
            family = f"{len(model.weights)} normals on shared axes"
            unconverged = () if converged else (f"the mixture of {family}",)
            best = AlignedPosterior(model=model, units=units, families={family: 1.0}, unconverged=unconverged)
            best_fits = best_fits + gains
        else:
            misses += 1
    return best


def _split(model: AlignedMixture, rng: np.random.Generator) -> AlignedMixture:
    """The halves differ in both place and size, so that the fit can go on to find clusters or tails."""
    widest = model.variances == model.variances.max(1, keepdims=True)
    shifts = _SPLIT_SHIFT * np.sqrt(model.variances) * widest * rng.choice([-1, 1], (len(widest), 1))
    return replace(
        model,
        weights=np.tile(model.weights / 2, 2),
        means=np.vstack([model.means + shifts, model.means - shifts]),
        variances=np.vstack([model.variances * _SPLIT_FACTOR, model.variances / _SPLIT_FACTOR]),
    )


def _expectation_maximisation(model: AlignedMixture, points: Array) -> tuple[AlignedMixture, bool]:
    """The fit to points (n, d) in the frame's coordinates, and whether it converged."""
    squares, previous, gain = points**2, -np.inf, np.inf
    for step in range(_MOST_STEPS):
        value, shares = _e_step(model, points, squares)
        gain, previous = value - previous, value
        if abs(gain) < _TOLERANCE and step >= _FEWEST_STEPS:
            break
        model = _m_step(model, points, squares, shares)
    return model, bool(gain < _UNGAINED)


def _e_step(model: AlignedMixture, points: Array, squares: Array) -> tuple[float, Array]:
    """The mean log-likelihood under unit noise, and each row's posterior weight on each component (n, k)."""
    joint = model.log_joint(points, 1.0, squares)
    tops = joint.max(1, keepdims=True)
    shares = np.exp(np.maximum(joint - tops, -50))  # smaller numbers would only slow the products
    totals = shares.sum(1, keepdims=True)
    shares /= totals
    return np.mean(tops + np.log(totals)), shares


def _m_step(model: AlignedMixture, points: Array, squares: Array, shares: Array) -> AlignedMixture:
    """Each component's weighted moments, less the noise's variance. One that claims under a row is dropped.

    The prior's rows draw its variances towards 1 + c v, for v the frame's variances and c fitted by least squares.
    """
    overall = model.frame.variances
    shares = shares[:, shares.sum(0) > 1]
    counts = shares.sum(0)[:, None]
    means = shares.T @ points / counts
    spreads = np.maximum(shares.T @ squares / counts - means**2, 0)
    scales = np.maximum((spreads - 1) @ (overall / (overall + 1) ** 2), 0) / np.sum((overall / (overall + 1)) ** 2)
    spreads = (counts * spreads + _PRIOR_ROWS * (1 + np.outer(scales, overall))) / (counts + _PRIOR_ROWS)
    variances = np.maximum(spreads - 1, _LEAST_VARIANCE)
    return replace(model, weights=counts[:, 0] / counts.sum(), means=means, variances=variances)
