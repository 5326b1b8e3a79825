"""From the fitted law back to the rows: where each one moves, and each one's own posterior."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.grid.blended_knots import BlendedKnots
from distshrink.laws.grid.conditional import Conditional
from distshrink.laws.grid.grid import Grid
from distshrink.laws.grid.groups import Groups, joint_labels
from distshrink.laws.grid.knots import PREDICTOR_STEPS, Knots, rows_by_label
from distshrink.laws.grid.summaries import central_law, values_at
from distshrink.noise.readings import Censoring, Measurement, NoiseLaw

_SMALLEST_TAIL = 1e-9
_READINGS_AT_ONCE, _KNOTS_AT_ONCE = 1000, 200  # the first bounds the memory
_FEW_DRAWS = 64
_SIDES = (Censoring.BELOW, Censoring.ABOVE)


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


AnyKnots = Knots | BlendedKnots


class _Piece(NamedTuple):
    """The knots of one stratum, among some of the readings."""

    predictors: Array
    readings: np.ndarray  # positions among those
    knots: slice


def reading_ranks(
    knots: AnyKnots, models: Sequence[Model], grid: Grid, measurement: Measurement
) -> tuple[Array, Array]:
    """G (n,) at both ends of the interval that each row's reading stands for:

    G(y) = Σ_models weight Σ_c g_c P(reading ≤ y | cell c),  for g the model's central law at the row's predictors.
    """
    ranks = np.zeros((2, knot_count(knots)))
    for (values, _, levels, censoring, _), pieces in _in_parts(knots):
        half_steps = np.maximum(measurement.steps(levels), measurement.replicate_rounding / levels.clip(1)) / 2
        half_steps = np.where(censoring == Censoring.NONE, half_steps, 0)
        ends = [values - half_steps, values + half_steps] if half_steps.any() else [values]
        for model in models:
            at_nodes = np.array([model.noise.cdf(end, levels, grid.nodes) for end in ends])
            by_cell = (at_nodes[..., ::2] + at_nodes[..., 1::2]) / 2
            for predictors, readings, own in pieces:
                law = model.conditional.law(model.central_masses, predictors)
                ranks[:, own] += model.weight * (by_cell[:, readings] @ law)
        open_below, open_above = (np.isin(censoring, [side, Censoring.BLANK]) for side in _SIDES)
        for _, readings, own in pieces:
            ranks[0, own][open_below[readings]] = 0
            ranks[1, own][open_above[readings]] = 1

    if np.array_equal(*ranks):
        ranks = ranks[:1]
    # Normal scores are nearly linear in the reading, so they are what is interpolated.
    at_rows = ndtr(knots.interpolated(ndtri(np.clip(ranks, _SMALLEST_TAIL, 1 - _SMALLEST_TAIL))))
    return at_rows[0], at_rows[-1]


def true_values(predictors: Array, models: Sequence[Model], grid: Grid, ranks: Array) -> Array:
    """F⁻¹(rank), for F the law of X at each row's predictors (n, 2)."""
    result, steps = np.empty(len(ranks)), np.round(predictors / PREDICTOR_STEPS)
    for rows in rows_by_label(joint_labels(*steps.T)):
        at = steps[rows[0]] * PREDICTOR_STEPS
        parts = [model.weight * model.conditional.law(model.central_masses, at) for model in models]
        result[rows] = values_at(grid, np.sum(parts, axis=0), ranks[rows])
    return result


def own_posteriors(
    knots: AnyKnots, models: Sequence[Model], grid: Grid, measurement: Measurement, centre_error: float
) -> Iterator[tuple[np.ndarray, Array]]:
    """Some knots at a time, and their laws (knots, cells): Bayes' rule with each drawn law g as the prior,

        P(cell c | reading j) = mean over g of  L_jc g_c / Σ_c L_jc g_c.

    If the predictor z has a standard error `centre_error`, the mean is also over z ± that.
    """
    offsets = np.array([[-centre_error, 0], [centre_error, 0]] if centre_error else [[0, 0]])
    noises = {id(model.noise): model.noise for model in models}
    for groups, pieces in _in_parts(knots):
        likelihoods = {key: groups.likelihood(noise, grid, measurement) for key, noise in noises.items()}
        for run in _in_runs(pieces):
            laws = []
            for centre, readings, _ in run:
                masses = np.zeros((len(readings), len(grid.widths)))
                for model in models:
                    likelihood = likelihoods[id(model.noise)][readings]
                    masses += likelihood * sum(_priors(model, likelihood, at) for at in centre + offsets)
                laws.append(masses / masses.sum(1, keepdims=True))
            yield np.concatenate([np.arange(own.start, own.stop) for *_, own in run]), np.vstack(laws)


def with_fewer_draws(models: Sequence[Model]) -> list[Model]:
    """Evenly spaced draws, which are enough where many rows have made them alike."""
    stride = math.ceil(sum(len(model.draws) for model in models) / _FEW_DRAWS)
    return [replace(model, draws=model.draws[::stride]) for model in models]


def _priors(model: Model, likelihood: Array, predictors: Array) -> Array:
    """(readings, cells): the model's weight times the mean over its draws of  g_c / Σ_c L_jc g_c."""
    conditional, draws = model.conditional, model.draws
    share = model.weight / len(draws)
    if len(draws) <= _FEW_DRAWS:  # then it is cheaper to move them than the likelihood
        laws = conditional.moved(draws, predictors)
        return share / np.maximum(likelihood @ laws.T, 1e-200) @ laws
    marginals = np.maximum(conditional.pulled_back(likelihood, predictors) @ draws.T, 1e-200)
    return conditional.moved(share / marginals @ draws, predictors)


def knot_count(knots: AnyKnots) -> int:
    return sum(len(readings) for _, readings in knots.strata)


def _in_parts(knots: AnyKnots) -> Iterator[tuple[Groups, list[_Piece]]]:
    """Some of the readings at a time, with the knots that have them."""
    parts: defaultdict[int, list[_Piece]] = defaultdict(list)
    start = 0
    for predictors, readings in knots.strata:
        for own in np.split(readings, np.flatnonzero(np.diff(readings // _READINGS_AT_ONCE)) + 1):
            piece = _Piece(predictors, own % _READINGS_AT_ONCE, slice(start, start + len(own)))
            parts[own[0] // _READINGS_AT_ONCE].append(piece)
            start += len(own)
    for index, pieces in parts.items():
        part = slice(index * _READINGS_AT_ONCE, (index + 1) * _READINGS_AT_ONCE)
        yield Groups(*(field[part] for field in knots.groups)), pieces


def _in_runs(pieces: list[_Piece]) -> Iterator[list[_Piece]]:
    """Enough knots to be worth a call, and few enough to stay in the cache."""
    ends = np.cumsum([len(piece.readings) for piece in pieces])
    for _, run in itertools.groupby(zip(ends, pieces, strict=True), lambda pair: pair[0] // _KNOTS_AT_ONCE):
        yield [piece for _, piece in run]
