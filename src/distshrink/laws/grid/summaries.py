"""Summaries of laws on a grid. `masses` is (laws, cells), and each result has one row for each law."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from distshrink.arrays import Array
from distshrink.laws.grid.grid import Grid


def cumulative(masses: Array) -> Array:
    """(laws, cells + 1): the distribution function at the edges."""
    sums = np.pad(np.cumsum(masses, axis=1), ((0, 0), (1, 0)))
    return sums / sums[:, -1:]


def means(grid: Grid, masses: Array) -> Array:
    """μ = Σ_c g_c x_c,  for x the middles of the cells."""
    return grid.middles[0] + masses @ (grid.middles - grid.middles[0])


def deviations(grid: Grid, masses: Array) -> Array:
    """sd² = Σ_c g_c ((x_c − μ)² + width_c² / 12),  since each mass is spread evenly over its cell."""
    centres = means(grid, masses)
    return np.sqrt((masses * ((grid.middles - centres[:, None]) ** 2 + grid.widths**2 / 12)).sum(1))


def shares_beyond(grid: Grid, masses: Array, threshold: Array | float, *, above: bool) -> Array:
    """P(X > t) or P(X < t), for one threshold t or one for each law. A spike at t counts in neither."""
    past_lower_edge = np.reshape(threshold, (-1, 1)) - grid.edges[:-1]
    parts_below = np.clip(past_lower_edge, 0, grid.widths) / np.where(grid.widths > 0, grid.widths, 1)
    if grid.atom is not None:
        past_spike = past_lower_edge[:, grid.atom]
        parts_below[:, grid.atom] = past_spike >= 0 if above else past_spike > 0
    below = np.clip((masses * parts_below).sum(1) / masses.sum(1), 0, 1)
    return 1 - below if above else below


def quantiles(grid: Grid, masses: Array, probability: float) -> Array:
    """Where each distribution function, which is linear within a cell, reaches the probability."""
    sums, laws = cumulative(masses), np.arange(len(masses))
    cells = np.clip((sums < probability).sum(1) - 1, 0, len(grid.widths) - 1)
    before, after = sums[laws, cells], sums[laws, cells + 1]
    return grid.edges[cells] + grid.widths[cells] * (probability - before) / np.maximum(after - before, 1e-300)


def values_at(grid: Grid, law: Array, probabilities: Array) -> Array:
    """The quantile function of one law (cells,)."""
    return np.clip(np.interp(probabilities, cumulative(law[None])[0], grid.edges), *grid.bounds)


def density_at(grid: Grid, law: Array, x: Array) -> Array:
    """A continuous density that gives each cell its mass. It leaves out the spike."""
    sums = np.r_[0, np.cumsum(law[grid.widths > 0])]
    slopes = PchipInterpolator(np.unique(grid.edges), sums, extrapolate=False)(x, 1)
    return np.maximum(np.nan_to_num(slopes), 0)


def central(draws: Array) -> Array:
    """The mean of the middle half along the first axis: nearly the median, but smooth."""
    cut = len(draws) // 4
    return np.sort(draws, axis=0)[cut : len(draws) - cut].mean(0)


def central_law(masses: Array) -> Array:
    """(cells,): the law whose distribution function is `central` at each edge. The median would minimise E W₁."""
    law = np.maximum(np.diff(central(cumulative(masses))), 0)
    return law / law.sum()
