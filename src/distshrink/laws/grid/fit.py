"""The posterior of the law of X: draws from every family, as often as its weight asks. docs/model.md is its guide."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.dependence import Dependence, fit_dependence, predictors_of
from distshrink.laws.grid import moments, outliers
from distshrink.laws.grid.averaging import BATCHES, Batch, averaged_batches
from distshrink.laws.grid.conditional import Conditional
from distshrink.laws.grid.conditional_fit import FittedForm, fit_forms
from distshrink.laws.grid.design_effect import design_effect
from distshrink.laws.grid.grid import Grid, build_grid
from distshrink.laws.grid.groups import joint_labels, pool
from distshrink.laws.grid.knots import level_ladder
from distshrink.laws.grid.likelihood import Likelihood, Strata
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.laws.grid.row_margin import row_margin
from distshrink.laws.grid.rows import Model
from distshrink.laws.grid.search import fit_candidates
from distshrink.laws.grid.shape_uncertainty import shape_uncertainty
from distshrink.laws.grid.sharper_noise import Bins
from distshrink.laws.grid.standardisation import Standardisation
from distshrink.noise.readings import Readings
from distshrink.numerics.rounding import to_fixed_digits
from distshrink.numerics.threads import one_thread
from distshrink.observations.observations import Observations

_MANY_ROWS = 5000  # from here on, it pays to interpolate between the rows' predictors
_PREDICTOR_BITS = 6  # coarse, since the regression's last digits depend on the units
# Steps of the two predictors. The first leaves 1% of its variance within strata,
# which is too much if it explains nearly all.
_STRATA, _FINE_STRATA, _CLOSE_SCATTER = np.array([0.35, 1.0]), np.array([0.1, 1.0]), 0.5
_WIDENINGS, _WIDEST_STRATA = 1.5 ** np.arange(8), np.array([1.5, 2.5])  # which still leaves three strata along each
_TRIAL_ROWS, _MOST_ENTRIES = 10_000, 200_000  # the last in the likelihood's matrix


@one_thread
def fit(observations: Observations, rng: np.random.Generator, batch_count: int = BATCHES) -> GridPosterior:
    # The rows, and how they depend on any covariates.
    (readings,) = observations.columns
    used = observations.counted_rows
    used = used[~outliers.isolated(readings)[used]]
    readings = readings.select(used)
    dependence = fit_dependence(readings, independent_errors=observations.independent_errors)
    predictors = to_fixed_digits(predictors_of(dependence, readings), _PREDICTOR_BITS)
    readings = replace(readings, covariates=None)  # which frees their memory

    # The likelihoods.
    units = Standardisation.of(readings) if readings.measurement.is_additive else None
    standard = units.standard(readings) if units else readings
    plain, row_groups = build_likelihood(standard, predictors, dependence)
    forms = fit_forms(plain) if dependence else []
    likelihoods = candidate_likelihoods(plain, forms)

    # The families under each, their weights, and draws from their average.
    candidates = fit_candidates(likelihoods, Bins.of(standard, row_groups))
    batches = averaged_batches(candidates, rng, batch_count)
    draws = np.vstack([batch.population for batch in batches])

    # What the draws do not know: a survey's design, and the moments of replicates.
    effect, contradicted = None, False
    design = observations.design and observations.design.select(used)
    if design and not design.is_simple:
        effect = design_effect(_group_probabilities(batches), row_groups, design)
    if _has_plain_moments(readings, observations, dependence):
        draws, contradicted = moments.reconcile(draws, plain.grid, readings, rng)

    grid = units.restored(plain.grid, readings.measurement) if units else plain.grid
    posterior = GridPosterior(
        grid=grid,
        measurement=readings.measurement,
        draws=draws,
        models=_models(batches),
        dependence=dependence,
        ladder=level_ladder(readings.levels),
        fitted_rows=len(readings),
        design_effect=effect,
        contradicted=contradicted,
        shape_doubt=shape_uncertainty(grid, draws, readings),
        row_margin=row_margin(grid, draws, readings),
        earlier_intervals=False,
        families=_weights_by_family(batches),
        unconverged=_unconverged(batches, forms, dependence),
    )
    if dependence and dependence.has_covariates and len(readings) > _MANY_ROWS:
        return posterior.blended()
    return posterior


def build_likelihood(
    readings: Readings, predictors: Array, dependence: Dependence | None
) -> tuple[Likelihood, np.ndarray]:
    """That under the first law of the noise and no dependence; and each row's group (n,)."""
    measurement, grid = readings.measurement, build_grid(readings)
    row_strata = _strata_of(predictors, _stratum_steps(readings, predictors, dependence, grid))
    groups, row_groups = pool(readings, grid, row_strata)
    group_strata = np.zeros(len(groups.counts), dtype=np.intp)
    group_strata[row_groups] = row_strata
    sums = np.column_stack([np.bincount(row_strata, each) for each in predictors.T])
    strata = Strata(
        predictors=sums / np.bincount(row_strata)[:, None],
        counts=np.bincount(group_strata, groups.counts).astype(float),
        of_groups=group_strata,
    )
    return Likelihood(measurement.first_law, Conditional(), measurement, grid, groups, strata), row_groups


def _strata_of(predictors: Array, steps: Array) -> np.ndarray:
    return joint_labels(*np.round(predictors / steps).T)


def _stratum_steps(readings: Readings, predictors: Array, dependence: Dependence | None, grid: Grid) -> Array:
    """Many rows with covariates get wider strata, until a sample of them makes few enough groups.

    What the predictors explain within a stratum then counts as part of the common law. That leaves the population's law
    as it is, and makes each row's prior a little too wide.
    """
    finest = _FINE_STRATA if dependence and dependence.scatter < _CLOSE_SCATTER else _STRATA
    if not (dependence and dependence.has_covariates) or len(readings) <= _TRIAL_ROWS:
        return finest
    trial = readings.select(np.arange(_TRIAL_ROWS))
    for widening in _WIDENINGS:
        steps = np.minimum(widening * finest, _WIDEST_STRATA)
        groups, _ = pool(trial, grid, _strata_of(predictors[:_TRIAL_ROWS], steps))
        if len(groups.counts) * len(grid.widths) <= _MOST_ENTRIES:
            break
    return steps


def candidate_likelihoods(plain: Likelihood, forms: list[FittedForm]) -> list[Likelihood]:
    """Each form of dependence under the first law of the noise, and then each other law under the likeliest form."""
    by_form = [replace(plain, conditional=form.conditional) for form in forms] or [plain]
    by_noise = [replace(by_form[0], noise=law) for law in plain.measurement.laws[1:]]
    return by_form + by_noise


def _has_plain_moments(readings: Readings, observations: Observations, dependence: Dependence | None) -> bool:
    """Whether the rows are uncensored replicates, of which those with two readings stand for all."""
    censored = observations.layout.limits.censor
    selected = dependence and dependence.precision and readings.levels.min() == 1
    return readings.measurement.is_replicated and not censored and not selected


def _models(batches: list[Batch]) -> list[Model]:
    """The common laws, gathered by their likelihood, with the likeliest first."""
    draws = defaultdict(list)
    for batch in batches:
        draws[batch.candidate.likelihood].append(batch.common)
    models = [
        Model(likelihood.noise, likelihood.conditional, len(own) / len(batches), np.vstack(own))
        for likelihood, own in draws.items()
    ]
    return sorted(models, key=lambda model: -model.weight)


def _weights_by_family(batches: list[Batch]) -> dict[str, float]:
    counts = Counter(batch.candidate.family.name for batch in batches)
    return {name: count / len(batches) for name, count in counts.most_common()}


def _unconverged(batches: list[Batch], forms: list[FittedForm], dependence: Dependence | None) -> tuple[str, ...]:
    drawn = [batch.candidate for batch in batches]
    names = [f"the family {candidate.family.name!r}" for candidate in drawn if not candidate.mode.converged]
    if not all(form.mode.converged for form in forms) or (dependence and not dependence.converged):
        names.append("the dependence of X on the predictors")
    return tuple(dict.fromkeys(names))


def _group_probabilities(batches: list[Batch]) -> Array:
    """(draws, groups): of a row's stratum and reading."""
    parts = []
    for batch in batches:
        likelihood = batch.candidate.likelihood
        parts.append(likelihood.probabilities(batch.common) * batch.shares[:, likelihood.strata.of_groups])
    return np.vstack(parts)
