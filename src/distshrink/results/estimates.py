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
    return summarise(means, level, posterior, limits=posterior.grid.bounds)


def sd(posterior: GridPosterior, level: float) -> Estimate:
    """A drawn law that lies within a few cells has an sd of 0, so that the interval can reach 0."""
    grid, laws = posterior.grid, posterior.draws
    tail = _UNRESOLVED_ROWS / posterior.fitted_rows
    ranges = summaries.quantiles(grid, laws, 1 - tail) - summaries.quantiles(grid, laws, tail)
    resolved = ranges >= _UNRESOLVED_CELLS * grid.width_at(summaries.means(grid, laws))
    sds = np.where(resolved, summaries.deviations(grid, laws), 0.0)
    return summarise(sds, level, posterior, limits=(0, np.inf))


def quantile(posterior: GridPosterior, probability: float, level: float) -> Estimate:
    probability = checked_probability(probability, "a quantile's probability")
    grid = posterior.grid
    quantiles = summaries.quantiles(grid, posterior.draws, probability)
    moves = displacements(grid, posterior.shape_uncertainty, float(summaries.central(quantiles)), len(quantiles))
    if (spike := _fixed_spike(posterior)) is not None:
        moves[quantiles == spike] = 0
    return summarise(quantiles, level, posterior, limits=grid.bounds, displaced=quantiles + moves)


def share(posterior: GridPosterior, threshold: float, level: float, *, above: bool) -> Estimate:
    """P(X > threshold), or P(X < threshold)."""
    threshold, grid = one_number(threshold, "the threshold"), posterior.grid

    def resolved(shares: Array) -> Array:
        negligible = np.minimum(shares, 1 - shares) < _UNRESOLVED_ROWS / posterior.fitted_rows
        return np.where(negligible, np.round(shares), shares)

    low, high = grid.bounds
    if above:
        settled_by_bounds = threshold < low or threshold >= high
    else:
        settled_by_bounds = threshold <= low or threshold > high
    shares = summaries.shares_beyond(grid, posterior.draws, threshold, above=above)
    displaced = shares if settled_by_bounds else _displaced_shares(posterior, threshold, shares, above=above)
    return summarise(resolved(shares), level, posterior, limits=(0, 1), displaced=resolved(displaced))


def _fixed_spike(posterior: GridPosterior) -> float | None:
    """Where a declared spike lies, which no displacement moves."""
    grid = posterior.grid
    return None if grid.atom is None or posterior.earlier_intervals else grid.edges[grid.atom]


def _displaced_shares(posterior: GridPosterior, threshold: float, shares: Array, *, above: bool) -> Array:
    """The `shares` (draws,), with each law displaced. At a spike, the mass just beyond is lost, or as much gained."""
    grid, laws = posterior.grid, posterior.draws
    moves = displacements(grid, posterior.shape_uncertainty, threshold, len(laws))

    def beyond(at: Array | float) -> Array:
        return summaries.shares_beyond(grid, laws, at, above=above)

    if (spike := _fixed_spike(posterior)) is None:
        return beyond(threshold + moves)
    outward = 1 if above else -1
    if threshold == spike:
        return shares + np.sign(moves) * (shares - beyond(spike + outward * np.abs(moves)))
    gained_spike = (outward * (spike - threshold - moves) > 0).astype(float) - (outward * (spike - threshold) > 0)
    return beyond(threshold + moves) - gained_spike * laws[:, grid.atom]


def summarise(
    figures: Array,
    level: float,
    posterior: GridPosterior,
    *,
    limits: tuple[float, float],
    displaced: Array | None = None,
) -> Estimate:
    """The estimate and interval of a figure, from its value in each drawn law (draws,), cut off at its `limits`.

    A side's length s comes from a quantile of the figures, and d from that of the `displaced` ones. The displacement is
    no sampling error, so a survey's design scales only the first part:

        side = √((f s)² + f₀² (d² − s²)₊),    for the factors f under the design and f₀ without it.
    """
    level = checked_probability(level, "level")
    drawn_level = min(level, _HIGHEST_DRAWN_LEVEL)
    value = float(summaries.central(figures))

    def sides_of(values: Array) -> Array:
        """Below and above the value. They stay lopsided, and the value is always inside."""
        low, high = np.quantile(values, [0.5 - drawn_level / 2, 0.5 + drawn_level / 2])
        return np.maximum([value - low, high - value], 0)

    own, with_shape = sides_of(figures), sides_of(figures if displaced is None else displaced)
    factor, plain_factor = (
        critical_value(figures, level, effect) / ndtri(0.5 + drawn_level / 2)
        for effect in (posterior.design_effect, None)
    )
    if posterior.earlier_intervals:
        below, above = factor * with_shape
    else:
        added = np.sqrt(np.maximum(with_shape - own, 0)) * np.sqrt(with_shape + own)
        below, above = np.hypot(factor * own, plain_factor * added)
    return Estimate(*np.clip([value, value - below, value + above], *limits).tolist())


def critical_value(figures: Array, level: float, design_effect: DesignEffect | None) -> float:
    """How many posterior standard deviations the interval reaches to each side. With p = (1 + level) / 2, that is

        m Φ⁻¹(p)                  for independent rows,
        √(D + m² − 1) t⁻¹_df(p)   under a survey's design,

    where m is the margin and D the figure's design effect. D scales the sampling variance, and not the margin.
    """
    if design_effect is None:
        return _MARGIN * ndtri(0.5 + level / 2)
    return np.sqrt(design_effect.of(figures) + _MARGIN**2 - 1) * stdtrit(design_effect.df, 0.5 + level / 2)
