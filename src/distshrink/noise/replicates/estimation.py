"""Fits the law of a reading to the units, with each one's level integrated out under a smooth trial law."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit, softmax

from distshrink.arrays import Array
from distshrink.noise.replicates.patterns import Patterns
from distshrink.noise.replicates.reading_law import (
    MOST_EXTREME,
    ONLY_LOW_ZEROS,
    PLAIN_NORMAL,
    ReadingFamily,
    ReadingLaw,
)
from distshrink.noise.replicates.rough import Rough
from distshrink.noise.replicates.scale import Scale
from distshrink.numerics.laplace import ROUGH_TOLERANCE, Mode, find_mode, values_and_gradients
from distshrink.numerics.priors import Prior, values_of
from distshrink.numerics.ridge import RidgeCorrection
from distshrink.numerics.sampling import systematic_choice

_BUMP_CENTRES, _BUMP_WIDTH = np.linspace(-2.8, 2.8, 8), 0.55  # in the trial law's own scale
_TRIAL_PRIORS = {
    "location": Prior(0, 1.5),
    "spread": Prior(-0.4, 0.8, np.exp),
    "bumps": Prior(0, 0.4, size=len(_BUMP_CENTRES)),  # of the log density
    "always_at_floor": Prior(-5, 2, expit),  # a share of the units
}
_TRIAL_SIZE = sum(prior.size for prior in _TRIAL_PRIORS.values())
_TRIAL_DF = 19  # Student's tails, so that no level is impossible
_TEMPERATURE = 2.0  # neither family is exactly true, so the marginal likelihood is only half believed
_HOPELESS = 8.0  # log marginal likelihood below the best, which leaves a family no draw
_CORRECTIONS = 2
_MOST_LOSS = 1.5  # of log posterior in a draw, over what the approximation promised


class TrialLaw(NamedTuple):
    """Of the units' levels."""

    location: float
    spread: float
    bumps: Array
    always_at_floor: float

    def log_density(self, levels: Array) -> Array:
        """That of Student's t, plus a sum of normal bumps, up to a constant."""
        z = (levels - self.location) / self.spread
        bumps = np.exp(-(((z[..., None] - _BUMP_CENTRES) / _BUMP_WIDTH) ** 2) / 2)
        return bumps @ self.bumps - (_TRIAL_DF + 1) / 2 * np.log1p(z**2 / _TRIAL_DF)


def _trial_law(theta: Array) -> TrialLaw:
    return TrialLaw(**values_of(_TRIAL_PRIORS, np.clip(theta, -MOST_EXTREME, MOST_EXTREME)))


class ReadingModel(NamedTuple):
    law: ReadingLaw
    trial: TrialLaw


class NoiseEstimate(NamedTuple):
    best: ReadingModel
    others: list[ReadingModel]  # draws that the data allow, from each family as often as its weight asks
    converged: bool


def estimate(patterns: Patterns, rough: Rough, scale: Scale, draws: int, rng: np.random.Generator) -> NoiseEstimate:
    """The full family competes with a simpler one, each weighted by the square root of its marginal likelihood."""
    full = _PatternLikelihood(patterns, ReadingFamily(rough, scale, {}))
    full_mode = find_mode(full, patterns.counts, np.zeros((1, len(full.names))), tolerance=ROUGH_TOLERANCE)
    simpler = _PatternLikelihood(patterns, ReadingFamily(rough, scale, ONLY_LOW_ZEROS if scale.zeros else PLAIN_NORMAL))
    start = full_mode.at[None, np.isin(full.names, simpler.names)]
    to_beat = full_mode.log_marginal_likelihood - _HOPELESS
    simpler_mode = find_mode(simpler, patterns.counts, start, to_beat, ROUGH_TOLERANCE)

    likelihoods, modes = [full, simpler], [full_mode, simpler_mode]
    weights = softmax([mode.log_marginal_likelihood / _TEMPERATURE for mode in modes])
    pairs_of_draws = np.bincount(systematic_choice(weights, draws // 2, rng), minlength=len(modes))
    others = [
        likelihood.model(theta)
        for likelihood, mode, pairs in zip(likelihoods, modes, pairs_of_draws, strict=True)
        for theta in _draws(likelihood, mode, pairs, rng)
    ]
    best = weights.argmax()
    return NoiseEstimate(likelihoods[best].model(modes[best].at), others, modes[best].converged)


class _PatternLikelihood:
    """θ has the trial law's entries, and then those of the law of a reading."""

    def __init__(self, patterns: Patterns, family: ReadingFamily) -> None:
        self.patterns, self.family = patterns, family
        self.names = [name for name, prior in (_TRIAL_PRIORS | family.priors).items() for _ in range(prior.size)]

    def model(self, theta: Array) -> ReadingModel:
        return ReadingModel(self.family.law(theta[_TRIAL_SIZE:]), _trial_law(theta))

    def __call__(self, batch: Array) -> Array:
        """From θ (batch, p) to the log probability (batch, patterns), by the trapezoid rule over the levels u:

            P(pattern) = (1 − π) Σᵤ trial(u) P(pattern | u) + π [all its readings are at the floor],

        where π is the share of units that are always at the floor.
        """
        patterns = self.patterns

        @lru_cache(maxsize=1)  # a change to the trial law leaves it as it is
        def given_level(theta: tuple[float, ...]) -> tuple[Array, Array, Array]:
            law = self.family.law(np.array(theta))
            levels = law.transformed(patterns.nodes)
            return levels, np.convolve(np.diff(levels), [1, 1]), patterns.likelihoods(law)

        result = np.empty((len(batch), len(patterns.counts)))
        for found, theta in zip(result, batch, strict=True):
            levels, spacings, likelihoods = given_level(tuple(theta[_TRIAL_SIZE:]))
            trial = _trial_law(theta)
            masses = np.exp(trial.log_density(levels)) * spacings
            by_case = likelihoods * (masses / masses.sum()).take(patterns.case_nodes)
            found[:] = np.add.reduceat(by_case, patterns.case_starts)
            if patterns.at_floor.any():
                found += trial.always_at_floor * (patterns.at_floor - found)
        return np.log(result + 1e-300)


def _draws(likelihood: _PatternLikelihood, mode: Mode, pairs: int, rng: np.random.Generator) -> Array:
    """θ (2 · pairs, p): opposite pairs from Laplace's approximation.

    Two readings say little of the noise's shape, so each draw is moved onto the ridge of values that fit equally well.
    One that still loses much more log posterior than the promised ‖z‖²/2 is drawn towards the mode.
    """
    if not pairs:
        return np.empty((0, len(mode.at)))
    at_mode, gradients = values_and_gradients(likelihood, mode.at)

    def ratios(theta: Array) -> Array:
        return np.exp(likelihood(theta) - at_mode)

    z = rng.standard_normal((pairs, len(mode.at)))
    z = np.vstack([z, -z])
    theta, log_posteriors = RidgeCorrection(ratios, gradients, likelihood.patterns.counts, mode, _CORRECTIONS)(z)
    losses = -mode.at @ mode.at / 2 - log_posteriors
    allowed = _MOST_LOSS * (z**2).sum(1) / 2
    return mode.at + (theta - mode.at) * np.sqrt(allowed / np.maximum(losses, allowed))[:, None]
