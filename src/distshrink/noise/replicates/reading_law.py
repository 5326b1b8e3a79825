"""The law of one reading of a unit with level u and noisiness w:

    T(reading) = u + width(u) · exp(heterogeneity · w) · error.

T is a rising, piecewise linear transformation, and the error a normal with skew and tails. The reading is then rounded
and kept within the ends of its scale. Where there are zeros, it is also 0 with a chance that depends on u and w.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import expit, logit, ndtr

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.replicates.rough import Rough, between_knots, extended
from distshrink.noise.replicates.scale import MOST_GRADES, Scale
from distshrink.numerics.priors import Prior, values_of
from distshrink.numerics.sinh_arcsinh import from_normal, to_normal

NOISINESS = np.sqrt(1.5) * np.array([-1.0, 0.0, 1.0])  # three equally common classes of units, with variance 1
LARGEST_SCORE = 4.5  # no sample shows the error's tails beyond, so they must not decide the mean and variance
MOST_EXTREME = 8  # of an entry of θ: an optimiser's trial steps beyond it would overflow
_SCORES = np.linspace(-LARGEST_SCORE, LARGEST_SCORE, 46)
_BUMP_CENTRES, _BUMP_WIDTH = np.linspace(-3, 3, 7), 0.8  # in normal scores of the readings

_PRIORS = {
    "log_size": Prior(0, 1),  # against the rough spread
    # Powers of the rough spread: 0 and 0 is additive noise, 1 and 0 is normal with a constant cv, 1 and 1 log-normal.
    "growth": Prior(0.7, 0.5),
    "transformation": Prior(0.6, 0.5),
    "normalising": Prior(0.1, 0.35),  # 1 makes all the readings together normal, however many peaks they have
    "width_slope": Prior(0, 0.1),  # of its log, for one normal score of the readings
    "width_curvature": Prior(0, 0.1),
    "skew": Prior(0, 0.2),
    "lightness": Prior(0, 0.2, np.exp, (-0.6, 1)),  # much heavier tails would give a skewed density a pole
    "heterogeneity": Prior(-1.7, 0.7, np.exp, (-9, 0)),  # the sd, between units, of the log width
}
_ZERO_PRIORS = {
    "zero_odds": Prior(-0.5, 2),  # their log, against that of all readings
    "zero_slope": Prior(0, 0.9, np.exp),  # how fast it falls with the level
    "zero_heterogeneity": Prior(-0.7, 0.7, np.exp),
}
_LOG_SLOPES = Prior(0, 0.25)  # of T, about its trend
# Simpler families, by the parameters that they fix.
ONLY_LOW_ZEROS = dict.fromkeys(_ZERO_PRIORS, 0.0) | {"zero_odds": -np.inf}  # a 0 is just a reading below the threshold
PLAIN_NORMAL = dict.fromkeys([*_PRIORS.keys() - {"log_size"}, "log_slopes"], 0.0) | {"lightness": 1.0}


@storable("law of a reading")
@dataclass(frozen=True, eq=False, kw_only=True)
class ReadingLaw:
    scale: Scale
    knots: Array
    heights: Array  # T at the knots
    log_widths: Array  # at those heights
    skew: float
    lightness: float
    heterogeneity: float
    zero_odds: float = -np.inf
    zero_slope: float = 0.0
    zero_heterogeneity: float = 0.0

    def transformed(self, values: Array) -> Array:
        """T."""
        return extended(values, self.knots, self.heights)

    def widths(self, levels: Array, noisiness: Array) -> Array:
        return np.exp(np.interp(levels, self.heights, self.log_widths) + self.heterogeneity * noisiness)

    def zero_chances(self, levels: Array, noisiness: Array) -> Array:
        return expit(self.zero_odds - self.zero_slope * levels + self.zero_heterogeneity * noisiness)

    def at_score(self, scores: Array | float, levels: Array, noisiness: Array) -> Array:
        """The reading whose error has this normal score, before zeros, rounding and the ends of the scale."""
        errors = from_normal(np.asarray(scores), np.asarray(self.skew), np.asarray(self.lightness))
        return extended(levels + self.widths(levels, noisiness) * errors, self.heights, self.knots)

    def cdf(self, values: Array, levels: Array, noisiness: Array) -> Array:
        """p₀ + (1 − p₀) P(error ≤ (T(value) − u) / width),  for p₀ the chance of 0, between the ends of the scale."""
        errors = (self.transformed(values) - levels) / self.widths(levels, noisiness)
        below = ndtr(to_normal(errors, np.asarray(self.skew), np.asarray(self.lightness)))
        return below if self.zero_odds == -np.inf else below + self.zero_chances(levels, noisiness) * (1 - below)

    def moments(self, levels: Array, noisiness: Array, scale: Scale) -> tuple[Array, Array]:
        """The mean and variance of a reading that is written on `scale`, by sums over slices of the error."""
        cuts = scale.halfway(self.at_score(_SCORES.reshape(-1, *[1] * levels.ndim), levels, noisiness))
        cuts = np.clip(cuts, scale.floor.threshold, scale.ceiling.threshold)
        lowest = np.where(cuts[:1] > scale.floor.threshold, cuts[:1] - scale.step / 2, scale.floor.value)
        highest = np.where(cuts[-1:] < scale.ceiling.threshold, cuts[-1:] + scale.step / 2, scale.ceiling.value)
        zero = np.full_like(lowest, scale.floor.value if scale.zeros else 0)
        values = np.concatenate([zero, lowest, between_knots(cuts), highest])
        below = np.concatenate([self.zero_chances(levels, noisiness)[None], self.cdf(cuts, levels, noisiness)])
        masses = np.diff(below, axis=0, prepend=0, append=1)
        means = (masses * values).sum(0)
        return means, (masses * (values - means) ** 2).sum(0)

    def draw(self, levels: Array, noisiness: Array, rng: np.random.Generator) -> Array:
        scores = np.clip(rng.standard_normal(len(levels)), -LARGEST_SCORE, LARGEST_SCORE)
        values = self.at_score(scores, levels, noisiness)
        values[rng.random(len(levels)) < self.zero_chances(levels, noisiness)] = -np.inf
        at_an_end = self.scale.at_floor(values) | self.scale.at_ceiling(values)
        return np.where(at_an_end, self.scale.within_ends(values), self.scale.rounded(values))


@dataclass(frozen=True, eq=False)
class ReadingFamily:
    """The laws that the readings may have. Each parameter that is not `fixed` has an entry of θ ~ N(0, I)."""

    rough: Rough
    scale: Scale
    fixed: Mapping[str, Any]

    @cached_property
    def _basis(self) -> Array:
        """(terms, segments) for the log slope of T. Each grade of a rating has its own width."""
        scores = between_knots(self.rough.scores)
        if len(scores) <= MOST_GRADES:
            return np.eye(len(scores))
        return np.exp(-(((scores - _BUMP_CENTRES[:, None]) / _BUMP_WIDTH) ** 2) / 2)

    @cached_property
    def priors(self) -> dict[str, Prior]:
        priors = _PRIORS | (_ZERO_PRIORS if self.scale.zeros else {})
        priors["log_slopes"] = _LOG_SLOPES._replace(size=len(self._basis))
        return {name: prior for name, prior in priors.items() if name not in self.fixed}

    def law(self, theta: Array) -> ReadingLaw:
        return self._law(**self.fixed, **values_of(self.priors, np.clip(theta, -MOST_EXTREME, MOST_EXTREME)))

    def _law(
        self,
        log_size: float,
        growth: float,
        transformation: float,
        normalising: float,
        width_slope: float,
        width_curvature: float,
        log_slopes: Array,
        zero_odds: float = -np.inf,
        **others: float,
    ) -> ReadingLaw:
        """With s(y) the log of the rough spread at a reading y, less its usual value, and z its normal score:

        log T′ = bumps + normalising · crowding − transformation · s − the usual log spread,
        log width = log_size + (growth − transformation) s + width_slope · z + width_curvature (√(1 + z²) − 1).
        """
        knots, scores, log_spreads, crowding, typical, zero_share = self.rough
        usual_log_spread = np.interp(typical, knots, log_spreads).mean()
        trend = log_spreads - usual_log_spread
        departures = np.full(len(self._basis), log_slopes) @ self._basis + normalising * crowding
        slopes = np.exp(departures - transformation * between_knots(trend) - usual_log_spread)
        heights = np.r_[0, np.cumsum(slopes * np.diff(knots))]
        log_widths = log_size + (growth - transformation) * trend
        log_widths += width_slope * scores + width_curvature * (np.hypot(1, scores) - 1)

        # Levels are in units of the transformed readings' spread, kept from 0 by that of the noise.
        typical_heights = np.interp(typical, knots, heights)
        unit = np.hypot(typical_heights.std(), 0.5)
        return ReadingLaw(
            scale=self.scale,
            knots=knots,
            heights=(heights - typical_heights.mean()) / unit,
            log_widths=log_widths - np.log(unit),
            zero_odds=zero_odds + logit(zero_share),
            **others,
        )
