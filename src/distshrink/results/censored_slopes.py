"""Slopes where a limit hides some readings, so that only the fitted model can say what lies beyond it.

Let μᵢ and vᵢ be the mean and variance of X at a row's covariates, and mᵢ and sᵢ² those given its reading too. If the
true mean is μᵢ + δᵢ, then E(mᵢ − μᵢ) ≈ ρᵢ δᵢ, for the reliability ρᵢ = 1 − E sᵢ² / vᵢ. So

    β = (AᵀWA)⁻¹ AᵀW μ + (AᵀWρA)⁻¹ AᵀW (m − μ)

corrects the model's own slopes by one Newton step. For normal rows that are not censored, it is least squares.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.conditional import COEFFICIENTS
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.noise.readings import Readings
from distshrink.numerics.rounding import to_fixed_digits
from distshrink.numerics.sampling import PERTURBATIONS, balanced_scores, systematic_choice

_BANDS, _ROWS_PER_BAND = 20, 10  # of μ, within which the reliability is averaged
_BAND_BITS = 16  # interpolation leaves equal centres apart in their last digits
_LEAST_RELIABILITY = 1e-3
_SAMPLED_ROWS, _COARSE_STEP = 2000, 0.5  # enough to show how the slopes differ between drawn laws
_RIDGE = 1e-9  # for a category that the sample lacks
_SEED = 0


class NewtonStep(NamedTuple):
    coefficients: Array  # β (1 + p,)
    influences: Array  # (n, 1 + p): β is off by their weighted mean
    variances: Array  # (1 + p,) of β, if the rows are independent and follow the model


def newton_step(
    posterior: GridPosterior, readings: Readings, terms: Array, weights: Array, precisions: Array
) -> NewtonStep:
    """W is each row's weight (n,), of which the sum is 1, times its precision."""
    assert posterior.dependence
    posterior = replace(posterior, dependence=replace(posterior.dependence, doubt=0.0))
    means, sds = posterior.moments(readings)
    centres, spreads = posterior.moments(replace(readings, blank=np.ones(len(readings), dtype=bool)))
    variances, combined = spreads**2 + 1e-300, weights * precisions
    reliabilities = np.clip(_band_means(1 - sds**2 / variances, centres, combined), _LEAST_RELIABILITY, 1)

    def projections(factors: Array | float) -> Array:
        information = terms.T * (combined * factors) @ terms + _RIDGE * combined.sum() * np.eye(terms.shape[1])
        return terms @ np.linalg.inv(information) * precisions[:, None]

    plain, corrected = projections(1.0), projections(reliabilities)
    of_model, correction = (weights * centres) @ plain, (weights * (means - centres)) @ corrected
    surprises = means - centres - reliabilities * (terms @ correction)
    influences = plain * (centres - terms @ of_model)[:, None] + corrected * surprises[:, None]
    return NewtonStep(of_model + correction, influences, (weights**2 * reliabilities * variances) @ corrected**2)


def variances_between_laws(
    posterior: GridPosterior, readings: Readings, terms: Array, weights: Array, precisions: Array
) -> Array:
    """(1 + p,): of β over drawn laws, which differ in the tail that the limit hides. The rows are in random order."""
    rng, rows = np.random.default_rng(_SEED), np.arange(min(len(readings), _SAMPLED_ROWS))
    sample = readings.select(rows), terms[rows], weights[rows] / weights[rows].sum(), precisions[rows]
    chosen = systematic_choice(np.array([model.weight for model in posterior.models]), PERTURBATIONS, rng)
    found = []
    for index, scores in zip(chosen, balanced_scores(COEFFICIENTS, rng), strict=True):
        model = posterior.models[index]
        drawn = replace(model, conditional=model.conditional.perturbed(scores), draws=rng.choice(model.draws, 1))
        found.append(newton_step(replace(posterior, models=[drawn], centre_step=_COARSE_STEP), *sample).coefficients)
    return np.var(found, axis=0, ddof=1)


def _band_means(values: Array, centres: Array, weights: Array) -> Array:
    """(n,): the weighted mean of the values of rows with a like centre. Equal centres share a band."""
    count = int(np.clip(len(values) // _ROWS_PER_BAND, 1, _BANDS))
    centres = to_fixed_digits((centres - centres.min()) / (np.ptp(centres) or 1), _BAND_BITS)
    bands = np.searchsorted(np.quantile(centres, np.arange(1, count) / count, method="lower"), centres)
    return np.bincount(bands, weights * values)[bands] / np.bincount(bands, weights)[bands]
