"""The law of a unit's mean reading given its long-run mean x. A row's level is its number of readings."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.readings import NoiseForm, NoiseLaw
from distshrink.noise.replicates.convolution import TERMS, UnitLaws, end_margin, mean_cdf, terms_for
from distshrink.noise.replicates.estimation import ReadingModel
from distshrink.noise.replicates.mistyped import TypoRule
from distshrink.noise.replicates.occasions import Shifts
from distshrink.noise.replicates.reading_law import NOISINESS, ReadingLaw

_LEVELS = 150
_TRIAL_SCORES = np.linspace(-4, 4, 33)  # more levels where the units are
_RARE_UNITS = 0.02
_WIDTHS_BEYOND = 6  # of the noise: levels so far beyond the readings give almost only the end of the scale
_CLASSES = NOISINESS[:, None]


@storable("long-run means")
class LongRunMeans(NamedTuple):
    """At some levels, for each class of noisiness (classes, levels)."""

    levels: Array
    means: Array
    log_densities: Array  # of the means within the class, which say how common it is at each x


@storable("mean of replicates")
@dataclass(frozen=True, eq=False)
class MeanLaw(NoiseLaw):
    form = NoiseForm.REPLICATES
    # Noise of a learned shape hides that of X. This gives the normal about as much weight as all the other shapes.
    normal_odds = 50.0

    reading: ReadingLaw
    long_run: LongRunMeans
    shifts: Shifts = Shifts()  # noqa: RUF009  (a tuple)
    slips: TypoRule | None = None  # the files' name for `typo_rule`
    description: str = ""

    @property
    def typo_rule(self) -> TypoRule | None:
        return self.slips

    @classmethod
    def of(cls, model: ReadingModel) -> "MeanLaw":
        """Tabulates x = E[reading | level, noisiness], and the density of x by a change of variable from the level."""
        law, trial = model
        beyond = _WIDTHS_BEYOND * law.widths(law.heights[[0, -1]], NOISINESS[-1])
        levels = np.linspace(law.heights[0] - beyond[0], law.heights[-1] + beyond[1], _LEVELS)
        levels = np.union1d(levels, np.clip(trial.location + trial.spread * _TRIAL_SCORES, *levels[[0, -1]]))
        shares = np.cumsum(softmax(trial.log_density(levels) + np.log(np.gradient(levels))))
        lowest, middle, highest = np.searchsorted(shares, [_RARE_UNITS, 0.5, 1 - _RARE_UNITS])
        law = _steady_towards_ends(law, levels[lowest], levels[highest])
        means, _ = law.moments(np.tile(levels, (len(NOISINESS), 1)), _CLASSES, law.scale.uncensored())
        # The means must rise with the level. Where they do not, the side nearer to most units is believed.
        means[:, middle:] = np.maximum.accumulate(means[:, middle:], axis=1)
        means[:, middle::-1] = np.minimum.accumulate(means[:, middle::-1], axis=1)
        slopes = np.maximum(np.gradient(means, axis=1) / np.gradient(levels), 1e-12 * np.ptp(means))
        return cls(law, LongRunMeans(levels, means, trial.log_density(levels) - np.log(slopes)))

    @property
    def name(self) -> str:
        return "; ".join(filter(None, [self.description, self.shifts.describe()]))

    def units_at(self, x: Array) -> UnitLaws:
        """The level at which each class has the long-run mean x, and the share of such units that are in it."""
        law, (table, means, log_densities) = self.reading, self.long_run
        heights, levels, logs = law.transformed(x), [], []
        for own_heights, own_logs in zip(law.transformed(means), log_densities, strict=True):
            # Under slight noise the level is T(x), so the difference is what is interpolated.
            levels.append(heights + np.interp(heights, own_heights, table - own_heights))
            logs.append(np.interp(levels[-1], table, own_logs))
        return UnitLaws(law, np.array(levels), softmax(logs, axis=0))

    def reading_sds(self, x: Array) -> Array:
        """Of one reading at each x, over the classes of noisiness."""
        units = self.units_at(x)
        _, variances = self.reading.moments(units.levels, _CLASSES, self.reading.scale.uncensored())
        return np.sqrt((units.shares * variances).sum(0))

    def errors(self, means: Array, counts: Array) -> Array:
        """Rough standard errors of the means. Where noise grows with x, a high mean likelier came from below."""
        low, knots = self.reading.scale.bounds[0], self._off_the_bounds(self.reading.knots)
        sds = self.reading_sds(knots)
        errors = np.interp(means, knots, sds) / np.sqrt(counts)
        if np.isinf(low):
            return errors
        one_error_below = low + (means - low) ** 2 / (means - low + errors + 1e-300)
        return np.minimum(errors, np.interp(one_error_below, knots, sds) / np.sqrt(counts))

    def learned_errors(self, x: Array, level: float) -> Array:
        return self.reading_sds(self._off_the_bounds(x)) / np.sqrt(level)

    def _off_the_bounds(self, x: Array) -> Array:
        """At a bound itself a reading would have no noise, and yet the unit's true value is uncertain."""
        (low, high), margin = self.reading.scale.bounds, self.reading.scale.step / 4
        return np.clip(x, low + margin, high - margin)

    def steps(self, levels: Array) -> Array:
        return self.reading.scale.step / np.sqrt(levels * terms_for(levels))

    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        return mean_cdf(self.units_at(x), values, np.round(levels))

    def between(self, values: Array, reach: Array, levels: Array, x: Array) -> Array:
        """A mean just inside a limit must not reach the heap of units that are censored throughout."""
        scale, margin = self.reading.scale, end_margin(self.reading)
        lowest = scale.floor.value + margin if scale.floor.censors else -np.inf
        highest = scale.ceiling.value - margin if scale.ceiling.censors else np.inf
        ends = np.clip(np.r_[values + reach, values - reach], lowest, highest)
        upper, lower = np.split(self.cdf(ends, np.tile(levels, 2), x), 2)
        return upper - lower

    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        """The mean of a unit's readings. That of very many is a mean of fewer, narrowed about its expectation."""
        law, units = self.reading, self.units_at(x)
        classes = (rng.random(len(x)) > np.cumsum(units.shares, axis=0)[:-1]).sum(0)
        own, noisiness = units.levels[classes, np.arange(len(x))], NOISINESS[classes]
        terms, totals = np.minimum(levels, TERMS[-1]), np.zeros(len(x))
        for turn in range(round(terms.max())):
            rows = terms > turn
            totals[rows] += law.draw(own[rows], noisiness[rows], rng)
        means = totals / terms
        if (rows := terms < levels).any():
            centres, _ = law.moments(own[rows], noisiness[rows], law.scale)
            means[rows] = centres + (means[rows] - centres) * np.sqrt(terms / levels)[rows]
        return means


def _steady_towards_ends(law: ReadingLaw, lowest: float, highest: float) -> ReadingLaw:
    """Beyond these levels few units show the width, and one that grew towards a bound would push the mean off it."""
    log_widths = law.log_widths
    for bound, level, outward in zip(law.scale.bounds, (lowest, highest), (-1, 1), strict=True):
        beyond = np.isfinite(bound) & (outward * (law.heights - level) > 0)
        capped = np.minimum(log_widths, np.interp(level, law.heights, law.log_widths))
        log_widths = np.where(beyond, capped, log_widths)
    return replace(law, log_widths=log_widths)
