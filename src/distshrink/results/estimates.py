"""Figures of the population, each with its interval, from the posterior draws of one column's law.

A figure is computed in every drawn law, and `summarise` turns those values into an estimate: see docs/model.md.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from distshrink.arrays import Array, one_number
from distshrink.laws.grid import summaries
from distshrink.laws.grid.design_effect import DesignEffect
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.laws.grid.shape_uncertainty import displacements

_HIGHEST_DRAWN_LEVEL = 0.99  # beyond it too few draws lie outside, and the interval is scaled up as a normal one
# The posterior assumes that some family is true. On development signals, this margin made up for it.
_MARGIN = 1.1
_UNRESOLVED_CELLS = 2.5  # a law within so few has no spread that the grid can show
_UNRESOLVED_ROWS = 0.01  # a share of the population that is worth less than this much of a row is taken as none


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def checked_probability(value: Any, name: str) -> float:
    number = one_number(value, name)
    if not 0 < number < 1:
        hint = f"; for {number:g}%, write {number / 100:g}" if 1 < number < 100 else ""
        raise ValueError(f"{name} must lie between 0 and 1, not {number:g}{hint}")
    return number


def mean(posterior: GridPosterior, level: float) -> Estimate:
    means = summaries.means(posterior.grid, posterior.draws)
    return summarise(means, level, posterior.design_effect, limits=posterior.grid.bounds)


def sd(posterior: GridPosterior, level: float) -> Estimate:
    """A drawn law that lies within a few cells has an sd of 0, so that the interval can reach 0."""
    grid, laws = posterior.grid, posterior.draws
    tail = _UNRESOLVED_ROWS / posterior.fitted_rows
    ranges = summaries.quantiles(grid, laws, 1 - tail) - summaries.quantiles(grid, laws, tail)
    resolved = ranges >= _UNRESOLVED_CELLS * grid.width_at(summaries.means(grid, laws))
    sds = np.where(resolved, summaries.deviations(grid, laws), 0.0)
    return summarise(sds, level, posterior.design_effect, limits=(0, np.inf))


def quantile(posterior: GridPosterior, probability: float, level: float) -> Estimate:
    probability = checked_probability(probability, "a quantile's probability")
    grid = posterior.grid
    quantiles = summaries.quantiles(grid, posterior.draws, probability)
    moves = displacements(grid, posterior.shape_uncertainty, float(summaries.central(quantiles)), len(quantiles))
    return summarise(quantiles, level, posterior.design_effect, limits=grid.bounds, displaced=quantiles + moves)


def share(posterior: GridPosterior, threshold: float, level: float, *, above: bool) -> Estimate:
    """P(X > threshold), or P(X < threshold)."""
    threshold, grid = one_number(threshold, "the threshold"), posterior.grid

    def shares_at(thresholds: Array | float) -> Array:
        shares = summaries.shares_beyond(grid, posterior.draws, thresholds, above=above)
        negligible = np.minimum(shares, 1 - shares) < _UNRESOLVED_ROWS / posterior.fitted_rows
        return np.where(negligible, np.round(shares), shares)

    low, high = grid.bounds
    if above:
        settled_by_bounds = threshold < low or threshold >= high
    else:
        settled_by_bounds = threshold <= low or threshold > high
    uncertainty = None if settled_by_bounds else posterior.shape_uncertainty
    displaced = shares_at(threshold + displacements(grid, uncertainty, threshold, len(posterior.draws)))
    return summarise(shares_at(threshold), level, posterior.design_effect, limits=(0, 1), displaced=displaced)


def summarise(
    figures: Array,
    level: float,
    design_effect: DesignEffect | None,
    *,
    limits: tuple[float, float],
    displaced: Array | None = None,
) -> Estimate:
    """The estimate and interval of a figure, from its value in each drawn law (draws,).

    The interval comes from the `displaced` values if there are any, and is cut off at the figure's `limits`.
    """
    level = checked_probability(level, "level")
    drawn_level = min(level, _HIGHEST_DRAWN_LEVEL)
    value = float(summaries.central(figures))
    for_interval = figures if displaced is None else displaced
    low, high = np.quantile(for_interval, [0.5 - drawn_level / 2, 0.5 + drawn_level / 2])
    factor = critical_value(figures, level, design_effect) / ndtri(0.5 + drawn_level / 2)
    return Estimate(*np.clip(widened(value, low, high, factor), *limits).tolist())


def critical_value(figures: Array, level: float, design_effect: DesignEffect | None) -> float:
    """How many posterior standard deviations the interval reaches to each side. With p = (1 + level) / 2, that is

        m Φ⁻¹(p)                  for independent rows,
        √(D + m² − 1) t⁻¹_df(p)   under a survey's design,

    where m is the margin and D the figure's design effect. D scales the sampling variance, and not the margin.
    """
    if design_effect is None:
        return _MARGIN * ndtri(0.5 + level / 2)
    return np.sqrt(design_effect.of(figures) + _MARGIN**2 - 1) * stdtrit(design_effect.df, 0.5 + level / 2)


def widened(value: float, low: float, high: float, factor: float) -> Estimate:
    """Each side is stretched about the value, so a lopsided interval stays so, and the value is always inside:

        value − factor · (value − low)₊   to   value + factor · (high − value)₊

    >>> widened(1.0, 0.5, 3.0, factor=2.0)
    Estimate(value=1.0, low=0.0, high=5.0)
    """
    return Estimate(value, value - factor * max(value - low, 0), value + factor * max(high - value, 0))
