"""Draws of every row's true value. Each first draws one law g, which all its rows share:

g ~ posterior,    P(Xᵢ in cell c | g) ∝ L_ic g_c,    evenly within the cell.
"""

from collections.abc import Iterator

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.dependence import predictors_of
from distshrink.laws.grid.groups import Groups
from distshrink.laws.grid.knots import Knots
from distshrink.laws.grid.posterior import GridPosterior, own_sd
from distshrink.laws.grid.rows import Model
from distshrink.noise.readings import Readings

_READINGS_AT_ONCE = 1000  # bounds the memory
_DRAWS_AT_ONCE = 16


def draw_rows(
    posterior: GridPosterior, readings: Readings, count: int, rng: np.random.Generator
) -> Iterator[tuple[int, Array]]:
    """The number of each of `count` draws, and its values (n,). They come in no particular order."""
    blurred, sds = posterior.blurred(readings), own_sd(readings)
    for number, drawn in _blurred_draws(posterior, readings.select(blurred), count, rng):
        values = np.empty(len(readings))
        values[~blurred] = np.clip(rng.normal(readings.values[~blurred], sds[~blurred]), *posterior.grid.bounds)
        values[blurred] = drawn
        yield number, values


def _blurred_draws(
    posterior: GridPosterior, readings: Readings, count: int, rng: np.random.Generator
) -> Iterator[tuple[int, Array]]:
    if not len(readings):
        yield from ((number, np.empty(0)) for number in range(count))
        return
    grid, models = posterior.grid, posterior.models
    knots = Knots(readings, predictors_of(posterior.dependence, readings), grid, posterior.ladder)
    (positions,) = knots.interpolated(np.arange(len(knots.groups.values), dtype=float)[None])
    centre_error = posterior.dependence.centre_error if posterior.dependence else 0.0

    chosen = rng.choice(len(models), count, p=[model.weight for model in models])
    for index in np.unique(chosen):
        model, numbers = models[index], np.flatnonzero(chosen == index)
        likelihood = _likelihood(knots.groups, model, posterior)
        for some in np.split(numbers, range(_DRAWS_AT_ONCE, len(numbers), _DRAWS_AT_ONCE)):
            laws = _laws_by_stratum(model, rng.choice(model.draws, len(some)), knots, centre_error, rng)
            for number, by_stratum in zip(some, laws, strict=True):
                masses = likelihood * np.repeat(by_stratum, [len(own) for _, own in knots.strata], axis=0)
                # A reading between two knots takes either one's law, in proportion to its nearness.
                own_knots = (positions + rng.random(len(positions))).astype(int).clip(max=len(masses) - 1)
                cells = _draw_cells(masses, own_knots, rng)
                yield int(number), grid.edges[cells] + grid.widths[cells] * rng.random(len(cells))


def _likelihood(groups: Groups, model: Model, posterior: GridPosterior) -> Array:
    """L (knots, cells)."""
    parts = (slice(start, start + _READINGS_AT_ONCE) for start in range(0, len(groups.values), _READINGS_AT_ONCE))
    some_groups = (Groups(*(field[part] for field in groups)) for part in parts)
    return np.vstack([each.likelihood(model.noise, posterior.grid, posterior.measurement) for each in some_groups])


def _laws_by_stratum(model: Model, common: Array, knots: Knots, centre_error: float, rng: np.random.Generator) -> Array:
    """(draws, strata, cells), from the common laws (draws, cells). Each centre is off by ± its standard error."""
    laws = np.empty((len(common), len(knots.strata), common.shape[1]))
    for stratum, (predictors, _) in enumerate(knots.strata):
        signs = rng.choice([-1, 1], len(common)) * np.sign(centre_error)
        for sign in np.unique(signs):
            at = predictors + np.array([sign * centre_error, 0])
            laws[signs == sign, stratum] = model.conditional.moved(common[signs == sign], at)
    return np.maximum(laws, 1e-100)


def _draw_cells(masses: Array, own_knots: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """(n,): a cell from each row's own law among the `masses` (knots, cells), which need not sum to 1."""
    # Laid end to end, knot k's distribution function rises from k to k + 1.
    rising = np.cumsum(masses / masses.sum(1, keepdims=True))
    found = np.searchsorted(rising, own_knots + rng.random(len(own_knots)), side="right")
    return (found - own_knots * masses.shape[1]).clip(0, masses.shape[1] - 1)
