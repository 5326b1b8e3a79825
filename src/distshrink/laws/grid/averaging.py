"""Draws from the average of the candidates' posteriors."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from distshrink.arrays import Array
from distshrink.laws.grid.conditional import COEFFICIENTS
from distshrink.laws.grid.draws import posterior_masses
from distshrink.laws.grid.likelihood import Likelihood
from distshrink.laws.grid.search import Candidate
from distshrink.numerics.laplace import ROUGH_TOLERANCE, find_mode
from distshrink.numerics.sampling import PERTURBATIONS, balanced_scores, systematic_choice

BATCHES, _DRAWS_PER_BATCH = 3 * PERTURBATIONS, 16  # 42 batches, and so 672 draws
# No family is exactly true, so those that the marginal likelihood alone would nearly silence are heard too.
_TEMPERATURE = 2.0


class Batch(NamedTuple):
    """Some draws from one candidate."""

    candidate: Candidate
    common: Array  # (draws, cells): the laws before any dependence on covariates
    shares: Array  # (draws, strata) of the population
    population: Array  # (draws, cells): the strata's laws, mixed in those shares


def averaged_batches(candidates: list[Candidate], rng: np.random.Generator, count: int) -> list[Batch]:
    """Batches of draws, shared among the candidates in proportion to their weights."""
    chosen = systematic_choice(candidate_weights(candidates), count, rng)
    return list(draw_batches(candidates, chosen, rng))


def candidate_weights(candidates: list[Candidate]) -> Array:
    """weightₖ ∝ (prior oddsₖ × marginal likelihoodₖ)^(1 / temperature)."""
    return softmax([candidate.log_odds / _TEMPERATURE for candidate in candidates])


def draw_batches(candidates: list[Candidate], chosen: np.ndarray, rng: np.random.Generator) -> Iterator[Batch]:
    """One from the candidate at each index in `chosen`.

    What was estimated beforehand differs from batch to batch, as far as the data allow: the law of the noise if it was
    learned, and the coefficients of any dependence.
    """
    noise_draws = candidates[0].likelihood.measurement.uncertain_laws
    dependence_draws = balanced_scores(COEFFICIENTS, rng)

    @cache
    def with_drawn_noise(likelihood: Likelihood, index: int) -> Likelihood:
        return replace(likelihood, noise=noise_draws[index])

    def common_laws(candidate: Candidate, turns: np.ndarray) -> Iterator[Array]:
        likelihood, family, mode, _ = candidate
        if not noise_draws:
            yield from np.split(
                posterior_masses(likelihood, family, mode, len(turns) * _DRAWS_PER_BATCH, rng), len(turns)
            )
            return
        for index, count in Counter(turns * len(noise_draws) // len(chosen)).items():
            other = with_drawn_noise(likelihood, index)
            refitted = find_mode(other.of(family), other.groups.counts, mode.at[None], tolerance=ROUGH_TOLERANCE)
            yield from np.split(posterior_masses(other, family, refitted, count * _DRAWS_PER_BATCH, rng), count)

    for index in np.unique(chosen):
        candidate, turns = candidates[index], np.flatnonzero(chosen == index)
        strata = candidate.likelihood.strata
        for turn, common in zip(turns, common_laws(candidate, turns), strict=True):
            conditional = candidate.likelihood.conditional.perturbed(dependence_draws[turn % PERTURBATIONS])
            shares = rng.dirichlet(strata.counts, len(common))  # the rows' predictors are a sample too
            laws = np.array([conditional.law(common, predictors) for predictors in strata.predictors])
            yield Batch(candidate, common, shares, np.einsum("ds,sdc->dc", shares, laws))
