"""From the readings to how they were measured."""

from dataclasses import replace

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.readings import Measurement, Request
from distshrink.noise.replicates.convolution import end_margin, terms_for
from distshrink.noise.replicates.estimation import estimate
from distshrink.noise.replicates.lines import Lines
from distshrink.noise.replicates.mean_law import MeanLaw
from distshrink.noise.replicates.mistyped import TypoRule
from distshrink.noise.replicates.occasions import find_shifts
from distshrink.noise.replicates.patterns import condense
from distshrink.noise.replicates.rough import first_look
from distshrink.noise.replicates.scale import find_scale
from distshrink.numerics.sampling import PERTURBATIONS

_FEWEST_REPEATED = 5
_NOTABLE_SHARE = 0.02  # of units that are always 0, for the law of X to get a spike there
_MOST_READINGS, _FEWEST_SAMPLED = 200_000, 200  # the noise is learned from so many readings, or else so many units
_FEW_LENGTHS, _FEWER_DRAWS = 4, 6  # each draw of the noise is convolved once for each number of readings
_BUDGET, _LARGE_BUDGET, _MANY_READINGS = 60_000, 200_000, 50_000  # of `Patterns.cost`; many readings may take longer


def learn(lines: Lines, columns: int, typos: TypoRule | None, request: Request) -> tuple[Measurement, list[str], bool]:
    """With any warnings, and whether the search converged."""
    lines, weights = lines.in_content_order(np.ones(len(lines.counts)) if request.weights is None else request.weights)
    if (repeated := np.sum(lines.counts > 1)) < _FEWEST_REPEATED:
        raise ValueError(f"{repeated} row(s) have two or more readings, and at least {_FEWEST_REPEATED} must")
    scale, warnings = find_scale(lines.values, request)
    lines = lines.with_values(scale.within_ends(lines.values))
    if not lines.varied.any():
        raise ValueError("the replicates agree exactly, so they show no noise")
    shifts = find_shifts(lines, scale, weights, columns)
    if columns > 1 and not shifts.sizes:  # the columns mean nothing, so the table is as good as long form
        lines, weights = replace(lines, occasions=np.zeros_like(lines.occasions)).in_content_order(weights)
    weights = weights / weights.mean()
    gaps_move_means = bool(shifts.sizes) and lines.counts.min() < columns

    budget = _LARGE_BUDGET if len(lines.values) > _MANY_READINGS else _BUDGET
    sampled = _sample(lines, request.rng)
    lines, weights = lines.of_units(sampled), weights[sampled]
    rough = first_look(lines, scale)
    patterns = condense(lines, weights, rough, scale, shifts, budget, request.rng)
    draws = PERTURBATIONS if len(np.unique(terms_for(lines.counts))) <= _FEW_LENGTHS else _FEWER_DRAWS

    best, others, converged = estimate(patterns, rough, scale, draws, request.rng)
    law, margin = MeanLaw.of(best), end_margin(best.law)
    measurement = Measurement(
        laws=[replace(law, shifts=shifts, slips=typos, description=_description(law, rough.typical))],
        uncertain_laws=[MeanLaw.of(each) for each in others],
        bounds=scale.bounds,
        spike=0.0 if scale.zeros and best.trial.always_at_floor > _NOTABLE_SHARE else None,
        limit=scale.floor.value + margin,
        ceiling=scale.ceiling.value - margin,
        replicate_rounding=scale.step if gaps_move_means else 0.0,
    )
    return measurement, warnings, converged


def _sample(lines: Lines, rng: np.random.Generator) -> np.ndarray:
    """A mask of the units. Those with one reading show no noise, and must not crowd out the others."""
    chosen = np.zeros(len(lines.counts), dtype=bool)
    for kind in (lines.counts > 1, lines.counts == 1):
        order = rng.permutation(np.flatnonzero(kind))
        size = np.searchsorted(np.cumsum(lines.counts[order]), _MOST_READINGS)
        chosen[order[: max(size, _FEWEST_SAMPLED)]] = True
    return chosen


def _description(law: MeanLaw, typical: Array) -> str:
    (low, high), half_step = law.reading.scale.bounds, law.reading.scale.step / 2
    x = np.unique(np.clip(np.quantile(typical, [0.2, 0.5, 0.8]), low + half_step, high - half_step))
    sizes = ", ".join(f"{sd:.3g} at {level:.4g}" for sd, level in zip(law.reading_sds(x), x, strict=True))
    return f"learned from replicates: one reading has sd {sizes}"
