"""A first look at how the readings' spread follows their level. It gives the model its units and its knots."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from distshrink.arrays import Array
from distshrink.noise.replicates.lines import Lines
from distshrink.noise.replicates.scale import MOST_GRADES, Scale

_KNOT_SHARES = ndtr(np.linspace(-3.8, 3.8, 60))
_TYPICAL_SHARES = (np.arange(40) + 0.5) / 40
_FEWEST_UNITS = 10  # with two readings above 0, to show the spread of the amounts
_UNITS_PER_BAND, _MOST_BANDS = 10, 30
_RIDGE = 4.0  # in units; it keeps the trend of a few rows flat
_TRUSTED_SCORE = 2.5  # farther into the tails, the trend in the normal score is not followed
_MOST_CROWDING = 3.0  # a heap of ties would have no limit
_SAME_KNOT = 1e-14  # relative: rounding error
_SPREAD_IN_STEPS = 0.3  # rounding alone gives this much


class Rough(NamedTuple):
    knots: Array  # readings, closer together where there are more
    scores: Array  # their normal scores among all readings
    log_spreads: Array  # of one reading at each
    crowding: Array  # between the knots: the log slope of the normal scores on the stabilised scale, less its mean
    typical: Array  # some readings, evenly spaced in rank
    zero_share: float

    def stabilised(self, values: Array) -> Array:
        """∫ dy / spread(y): the scale where the noise has a standard deviation near 1 at every level."""
        return extended(values, self.knots, self._heights)

    def unstabilised(self, heights: Array) -> Array:
        return extended(heights, self._heights, self.knots)

    @property
    def _heights(self) -> Array:
        return np.r_[0, np.cumsum(np.diff(self.knots) * np.exp(-between_knots(self.log_spreads)))]


def between_knots(at_knots: Array) -> Array:
    return (at_knots[1:] + at_knots[:-1]) / 2


def extended(x: Array, knots: Array, heights: Array) -> Array:
    """Linear interpolation that goes on beyond the ends."""
    first = (heights[1] - heights[0]) / (knots[1] - knots[0])
    last = (heights[-1] - heights[-2]) / (knots[-1] - knots[-2])
    return np.interp(x, knots, heights) + first * np.minimum(x - knots[0], 0) + last * np.maximum(x - knots[-1], 0)


def first_look(lines: Lines, scale: Scale) -> Rough:
    at_floor = scale.at_floor(lines.values)
    inside = ~at_floor & ~scale.at_ceiling(lines.values)
    ordered = np.sort(lines.values[inside])
    if len(np.unique(ordered)) <= MOST_GRADES:
        ordered = np.sort(lines.values)
    knots = _knots(ordered, scale)
    if scale.zeros and not at_floor.all():
        amounts = lines.select(~at_floor)
        if amounts.varied.sum() >= _FEWEST_UNITS:
            lines, inside = amounts, inside[~at_floor]
    lines = lines.of_units((lines.counts > 1) & (lines.varied | (lines.mean_of(inside) > 0)))
    log_spreads = _log_spreads(lines, ordered, knots, scale.step)
    typical = np.quantile(ordered, _TYPICAL_SHARES)
    rough = Rough(knots, _normal_scores(knots, ordered), log_spreads, 0 * knots[1:], typical, float(at_floor.mean()))
    if len(knots) <= MOST_GRADES + 1:  # each grade of a rating gets a width of its own instead
        return rough
    return rough._replace(crowding=_crowding(rough, ordered))


def _knots(ordered: Array, scale: Scale) -> Array:
    """Quantiles, moved to where rounding changes. Those beyond the scale's ends are dropped, if two remain."""
    half_step = scale.step / 2
    quantiles = np.quantile(ordered, _KNOT_SHARES, method="nearest" if scale.step else "linear")
    knots = np.unique(scale.halfway(np.r_[quantiles[0] - half_step, quantiles + half_step]))
    knots = knots[np.diff(knots, prepend=-np.inf) > _SAME_KNOT * np.abs(knots)]
    inside = (knots > scale.floor.threshold - half_step) & (knots < scale.ceiling.threshold + half_step)
    return knots[inside] if inside.sum() > 1 else knots


def _normal_scores(values: Array, ordered: Array) -> Array:
    ranks = (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")) / 2
    return ndtri((ranks + 0.5) / (len(ordered) + 1))


def _crowding(rough: Rough, ordered: Array) -> Array:
    """From the distance between the readings that lie √n ranks to either side."""
    reach, middles = int(np.sqrt(len(ordered))), between_knots(rough.knots)
    ranks = np.searchsorted(ordered, [rough.knots[:-1], rough.knots[1:]]) + np.array([[-reach], [reach]])
    ends = ordered[np.clip(ranks, 0, len(ordered) - 1)]
    rise, run = (np.ptp(each, axis=0) + 1e-9 for each in (_normal_scores(ends, ordered), rough.stabilised(ends)))
    logs = np.log(rise / run)
    return np.clip(logs - np.interp(rough.typical, middles, logs).mean(), -_MOST_CROWDING, _MOST_CROWDING)


def _log_spreads(lines: Lines, ordered: Array, knots: Array, step: float) -> Array:
    """At the knots: a ridge regression through the log of the mean absolute deviation, in bands of units."""
    sds = lines.mean_of(np.abs(lines.residuals)) * np.sqrt(np.pi / 2 * lines.counts / (lines.counts - 1))
    bands = np.array_split(np.argsort(lines.means), np.clip(len(sds) // _UNITS_PER_BAND, 1, _MOST_BANDS))
    levels = np.array([np.median(lines.means[band]) for band in bands])
    spreads = np.array([sds[band].mean() for band in bands])
    spreads = np.log(np.hypot(np.where(spreads > 0, spreads, spreads[spreads > 0].min()), _SPREAD_IN_STEPS * step))

    def terms(values: Array) -> Array:
        scores = np.clip(_normal_scores(values, ordered), -_TRUSTED_SCORE, _TRUSTED_SCORE)
        # Noise that is proportional to the level follows the last term, whatever the law of X.
        sizes = np.hypot(values, np.exp(spreads.min()))
        return np.column_stack([scores / 2, np.hypot(1, scores) / 2, np.log(sizes)])

    centre = terms(levels).mean(0)
    design = terms(levels) - centre
    ridge = _RIDGE * len(bands) / len(sds) * np.eye(len(centre))
    slopes = np.linalg.solve(design.T @ design + ridge, design.T @ spreads)
    return spreads.mean() + (terms(knots) - centre) @ slopes
