"""From the fitted law back to the rows: where each one moves, and each one's own posterior."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.grid.conditional import Conditional
from distshrink.laws.grid.grid import Grid
from distshrink.laws.grid.groups import Groups
from distshrink.laws.grid.knots import Knots
from distshrink.laws.grid.summaries import central_law, values_at
from distshrink.noise.readings import Censoring, Measurement, NoiseLaw

_SMALLEST_TAIL = 1e-9
_KNOTS_AT_ONCE = 2000  # bounds the memory


@storable("model")
@dataclass(frozen=True, eq=False)
class Model:
    """The part of the posterior under one law of the noise and one form of dependence."""

    noise: NoiseLaw
    conditional: Conditional
    weight: float
    draws: Array  # (draws, cells) of the common law

    @cached_property
    def central_masses(self) -> Array:
        return central_law(self.draws)


def reading_ranks(knots: Knots, models: Sequence[Model], grid: Grid, measurement: Measurement) -> tuple[Array, Array]:
    """G (n,) at both ends of the interval that each row's reading stands for:

    G(y) = Σ_models weight Σ_c g_c P(reading ≤ y | cell c),  for g the model's central law at the row's predictors.
    """
    values, _, levels, censoring, _ = knots.groups
    half_steps = np.maximum(measurement.steps(levels), measurement.replicate_rounding / levels.clip(1)) / 2
    half_steps = np.where(censoring == Censoring.NONE, half_steps, 0)

    def distribution_function(at: Array) -> Array:
        total = np.zeros(len(at))
        for model in models:
            by_stratum = [model.conditional.law(model.central_masses, predictors) for predictors, _ in knots.strata]
            laws = _by_knot(knots, by_stratum)
            for part in _parts(len(at)):
                at_nodes = model.noise.cdf(at[part], levels[part], grid.nodes)
                by_cell = (at_nodes[:, ::2] + at_nodes[:, 1::2]) / 2
                total[part] += model.weight * np.einsum("kc,kc->k", by_cell, laws[part])
        return total

    upper = distribution_function(values + half_steps)
    lower = distribution_function(values - half_steps) if half_steps.any() else upper
    lower = np.where(np.isin(censoring, [Censoring.BELOW, Censoring.BLANK]), 0, lower)
    upper = np.where(np.isin(censoring, [Censoring.ABOVE, Censoring.BLANK]), 1, upper)

    def at_rows(ranks: Array) -> Array:
        """Normal scores are nearly linear in the reading, so they are what is interpolated."""
        return ndtr(knots.interpolated(ndtri(np.clip(ranks, _SMALLEST_TAIL, 1 - _SMALLEST_TAIL))))

    lowest = at_rows(lower)
    return lowest, lowest if np.array_equal(lower, upper) else at_rows(upper)


def true_values(knots: Knots, models: Sequence[Model], grid: Grid, ranks: Array) -> Array:
    """F⁻¹(rank), for F the law of X at each row's predictors."""
    result = np.empty(len(ranks))
    for (predictors, _), rows in zip(knots.strata, knots.rows_by_stratum(), strict=True):
        parts = [model.weight * model.conditional.law(model.central_masses, predictors) for model in models]
        result[rows] = values_at(grid, np.sum(parts, axis=0), ranks[rows])
    return result


def own_posteriors(
    knots: Knots, models: Sequence[Model], grid: Grid, measurement: Measurement, centre_error: float
) -> Array:
    """(knots, cells): Bayes' rule with each drawn law g as the prior, averaged over the draws:

        P(cell c | reading j) = mean over g of  L_jc g_c / Σ_c L_jc g_c.

    If the predictor z has a standard error `centre_error`, the mean is also over z ± that.
    """
    masses = np.zeros((len(knots.groups.values), len(grid.widths)))
    offsets = np.array([[-centre_error, 0], [centre_error, 0]] if centre_error else [[0, 0]])
    for model in models:
        conditional, draws = model.conditional, model.draws
        for part in _parts(len(masses)):
            likelihood = Groups(*(field[part] for field in knots.groups)).likelihood(model.noise, grid, measurement)
            for centre, own in knots.strata:
                within = slice(max(own.start - part.start, 0), max(own.stop - part.start, 0))
                if not len(likelihood[within]):
                    continue
                for predictors in centre + offsets:
                    marginals = np.maximum(conditional.pulled_back(likelihood[within], predictors) @ draws.T, 1e-200)
                    priors = conditional.moved(1 / marginals @ draws, predictors)
                    masses[part][within] += model.weight / len(draws) * likelihood[within] * priors
    return masses / masses.sum(1, keepdims=True)


def _parts(count: int) -> list[slice]:
    return [slice(start, start + _KNOTS_AT_ONCE) for start in range(0, count, _KNOTS_AT_ONCE)]


def _by_knot(knots: Knots, by_stratum: list[Array]) -> Array:
    return np.repeat(by_stratum, [own.stop - own.start for _, own in knots.strata], axis=0)
