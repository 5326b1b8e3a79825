"""Mistyped readings: those far beyond the tail that the other units show, at most one a unit.

The spread may grow with the level, and the noise may have heavy tails: both are measured first.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.replicates.lines import Lines

_MIN_ROWS = 20
_NAMED = 5
_ROWS_PER_BAND, _MOST_BANDS = 40, 10
_FEWEST_SPREADS = 10  # mean sizes of a deviation, about 8 standard deviations
_FALSE_ALARMS = 0.01  # expected in a whole table, if the honest tail falls only as a power
_KEPT_SHARE, _TRIMMED_MEAN = 0.9, 0.824  # the smallest 90% of normal deviations have this much of the mean size
_UNCLIPPED_SHARE = 0.8  # of the residuals, so that a typo does not move its occasion
_SHARES = ndtr(np.linspace(-4, 4, 60))


@storable("usual readings")
class Usual(NamedTuple):
    offsets: Array  # of the occasions
    quantiles: Array  # of all readings, less those

    def suspects(self, lines: Lines) -> tuple[np.ndarray, Array, Array]:
        """Each unit's most suspect line, the mean of its others, and how far apart they are."""
        lines = lines.with_values(lines.values - self.offsets.take(lines.occasions, mode="clip"))
        # Two readings are equally far from their mean, so the one that is rarer among all readings takes the blame.
        quantiles, firsts = np.unique(self.quantiles, return_index=True)
        rarity = np.abs(np.interp(lines.values, quantiles, _SHARES[firsts]) - 0.5)
        suspicion = np.where(lines.counts[lines.units] > 2, np.abs(lines.residuals), rarity)
        worst = np.flatnonzero(suspicion == np.maximum.reduceat(suspicion, lines.starts)[lines.units])
        worst = worst[np.diff(lines.units[worst], prepend=-1) > 0]
        levels = (lines.counts * lines.means - lines.values[worst]) / (lines.counts - 1)
        return worst, levels, np.abs(lines.values[worst] - levels)


@storable("rule for slips")
class TypoRule(NamedTuple):
    """A unit's suspect reading is mistyped if it lies over `farthest` spreads from the mean of the unit's others."""

    usual: Usual
    centres: Array  # of bands of units
    spreads: Array  # their typical deviations
    farthest: float  # honest deviation, in such spreads

    def spread_at(self, levels: Array) -> Array:
        """Beyond the outer bands it may rise but not fall."""
        centres, spreads = self.centres, self.spreads
        result = np.interp(levels, centres, spreads)
        last = len(centres) - 1
        for end, inner in ((0, max(last // 2, 1)), (last, min(len(centres) // 2, last - 1))):
            run = centres[end] - centres[inner]  # to a middle band, or with only two to the other
            if run and spreads[end] > spreads[inner]:
                result += (spreads[end] - spreads[inner]) * np.maximum((levels - centres[end]) / run, 0)
        return result


SlipRule = TypoRule  # only for pickles from release 0.3.0


def learn_typo_rule(lines: Lines) -> TypoRule | None:
    """None if too few units show any spread; those whose readings agree exactly, as zeros do, show none."""
    if lines.varied.sum() < _MIN_ROWS:
        return None
    columns, lines = lines.occasions.max() + 1, lines.of_units(lines.varied)
    reach = np.quantile(np.abs(lines.residuals), _UNCLIPPED_SHARE)
    totals = np.bincount(lines.occasions, np.clip(lines.residuals, -reach, reach), columns)
    offsets = totals / np.maximum(np.bincount(lines.occasions, minlength=columns), 1)
    usual = Usual(offsets, np.quantile(lines.values - offsets[lines.occasions], _SHARES))

    _, levels, deviations = usual.suspects(lines)
    bands = np.array_split(np.argsort(levels), int(np.clip(len(levels) // _ROWS_PER_BAND, 2, _MOST_BANDS)))
    centres = np.array([np.median(levels[band]) for band in bands])
    spreads = np.array([np.sort(deviations[band])[: int(_KEPT_SHARE * len(band))].mean() for band in bands])
    least_spread = max(0.01 * np.median(deviations), 1e-300)
    rule = TypoRule(usual, centres, np.maximum(spreads / _TRIMMED_MEAN, least_spread), farthest=0)
    return rule._replace(farthest=max(_FEWEST_SPREADS, _end_of_tail(deviations / rule.spread_at(levels))))


def mistyped_lines(lines: Lines, rule: TypoRule | None) -> np.ndarray:
    """A mask of the lines."""
    mistyped, varied = np.zeros(len(lines.values), dtype=bool), lines.varied[lines.units]
    if rule and varied.any():
        suspects, levels, deviations = rule.usual.suspects(lines.select(varied))
        mistyped[np.flatnonzero(varied)[suspects]] = deviations > rule.farthest * rule.spread_at(levels)
    return mistyped


def mistyped_readings(readings: Array) -> np.ndarray:
    """A mask (n, k) for a wide table, in which NaN is a gap."""
    lines, mistyped = Lines.from_wide(readings), np.zeros(readings.shape, dtype=bool)
    mistyped[~np.isnan(readings)] = mistyped_lines(lines, learn_typo_rule(lines))
    return mistyped


def name_mistyped(lines: Lines, mistyped: np.ndarray, row_name: Callable[[int], str]) -> str:
    """The warning for a mask of the lines."""
    named = []
    for line in np.flatnonzero(mistyped)[:_NAMED]:
        others = lines.values[(lines.units == lines.units[line]) & ~mistyped]
        listed = ", ".join(f"{value:g}" for value in others[:_NAMED])
        if len(others) > _NAMED:
            listed += ", …"
        named.append(f"{row_name(int(lines.units[line]))} has {lines.values[line]:g} beside {listed}")
    more = ", and more" if mistyped.sum() > _NAMED else ""
    return f"{mistyped.sum()} reading(s) seem mistyped, and are left out: {'; '.join(named)}{more}"


def _end_of_tail(sizes: Array) -> float:
    """Where a power law through two high order statistics leaves no more rows. Two depths allow for many typos."""
    ordered, ends = np.sort(sizes)[::-1], []
    for depth in (max(3, len(sizes) // 200), max(3, len(sizes) // 25)):
        deeper = min(10 * depth, len(sizes) // 2)
        exponent = np.log(max(ordered[depth], 1e-9) / max(ordered[deeper], 1e-9)) / np.log(deeper / depth)
        ends.append(ordered[depth] * (depth / _FALSE_ALARMS) ** min(exponent, 5))
    return min(ends)
