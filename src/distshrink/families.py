"""The choice of a family of laws, and what each family does to fit the rows. docs/method.md has the same table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from distshrink import wide
from distshrink.arrays import Array
from distshrink.checks import data
from distshrink.checks.maps import AnyScoreMap, CheckedMap, first_safe
from distshrink.laws.grid import fit as grid
from distshrink.laws.grid.outliers import isolated
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.laws.mixture import posterior as mixture
from distshrink.laws.mixture.model import MixtureModel
from distshrink.laws.mixture.product import model as product
from distshrink.laws.mixture.sample import Rows
from distshrink.laws.network import fit as network
from distshrink.laws.protocols import Law, Map
from distshrink.laws.score_map import ScoreMap
from distshrink.noise.additive import Noise
from distshrink.observations.observations import Observations
from distshrink.observations.observe import MAX_FULL_DIMENSION, WIDE_DIMENSION
from distshrink.settings import Settings
from distshrink.shrinkage.scores.conditioned import ConditionedScore


class FamilyFit(NamedTuple):
    map: Map
    law: Law | None = None  # None if only a score of Y was fitted
    posterior: GridPosterior | None = None  # of the law of one column, which gives the intervals
    warnings: Sequence[str] = ()
    moved: Array | None = None  # the denoised rows, if choosing the map has already computed them
    fold_share: float | None = None  # likewise
    score: ConditionedScore | None = None  # of the rows over their noise's root, if one was trained to compete


class Family(NamedTuple):
    check_data: Callable[[Observations, Settings], list[str]]  # refuses them, or returns warnings
    fit: Callable[[Observations, Settings, Generator], FamilyFit]
    is_learned: bool = True  # from these rows, so that the model check can compare it with them


def choose_family(observations: Observations, settings: Settings) -> Family:
    """The first case that applies. Rows are alike if they share one noise, and have no weights or covariates."""
    columns = len(observations.columns)
    if settings.is_formula:
        return FORMULA
    if columns > MAX_FULL_DIMENSION:
        _require_default_and_alike(observations, settings)

    if settings.score == "network":
        return PAPER_NETWORK
    if settings.score != "mixture":
        return SUPPLIED_SCORE
    if settings.method != "auto":
        return MIXTURE_SCORE

    if columns == 1:
        return GRID
    if observations.rows_are_alike and columns >= WIDE_DIMENSION:
        return BEST_ON_HELD_OUT_ROWS
    if observations.rows_are_alike and columns >= product.FEWEST_COLUMNS and len(observations) >= product.FEWEST_ROWS:
        return INDEPENDENT_AXES
    return MIXTURE


def _require_default_and_alike(observations: Observations, settings: Settings) -> None:
    if not settings.is_default:
        cause, advice = "a named method or score", "The default method and score take more"
    elif observations.additive.by_row:
        cause = "errors that differ by row"
        advice = "Take the columns in groups, or give one sigma for each column if the errors are alike"
    elif not observations.rows_are_alike:
        cause, advice = "weights or covariates", "Take the columns in groups"
    else:
        return
    columns = len(observations.columns)
    raise ValueError(f"{columns} columns are too many for {cause}: the limit is {MAX_FULL_DIMENSION}. {advice}")


def formula(noise: Noise, kurtosis: Array | None, settings: Settings) -> ScoreMap:
    """A named map with a supplied score. Nothing is learned, chosen or checked."""
    kurtosis = settings.checked_kurtosis(noise, kurtosis)
    return replace(network.supplied(settings.score, noise, kurtosis), method=settings.method, order=settings.order or 0)


def _fit_formula(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    return FamilyFit(formula(observations.additive, observations.kurtosis, settings))


def _fit_paper_network(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    return _map_only(_first_safe_map(network.fit(observations, rng, settings.device), observations, settings))


def _fit_supplied_score(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    supplied = network.supplied(settings.score, observations.additive, observations.kurtosis)
    return _map_only(_first_safe_map(supplied, observations, settings))


def _fit_mixture_score(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    return _map_only(_first_safe_map(mixture.fit_for_score(observations, rng), observations, settings))


def _fit_grid(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    posterior = grid.fit(observations, rng)
    return FamilyFit(map=posterior, law=posterior, posterior=posterior, fold_share=0.0)  # quantiles keep their order


def _fit_best_on_held_out_rows(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    best = wide.fit(observations, rng, settings.device)
    return FamilyFit(best.map, best.map.law, warnings=best.warnings, score=best.score)


def _fit_independent_axes(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    fitted = mixture.fit(_without_isolated_rows(observations), rng, _product_or_one_mixture)
    checked = _first_safe_map(fitted, observations, settings)
    return _map_only(checked)._replace(law=checked.map)


def _product_or_one_mixture(rows: Rows, kurtosis: Array | None, rng: Generator) -> product.ProductModel | MixtureModel:
    """A test of independence decides."""
    return product.fit(rows, kurtosis, rng) or MixtureModel.fit(rows, kurtosis, rng)


def _fit_mixture(observations: Observations, settings: Settings, rng: Generator) -> FamilyFit:
    checked = _first_safe_map(mixture.fit(_without_isolated_rows(observations), rng), observations, settings)
    return _map_only(checked)._replace(law=checked.map)


def _without_isolated_rows(observations: Observations) -> Observations:
    far = np.any([isolated(column) for column in observations.columns], axis=0)
    return observations.select(~far) if far.any() else observations


def _first_safe_map(fitted: AnyScoreMap, observations: Observations, settings: Settings) -> CheckedMap[AnyScoreMap]:
    """A fitted score gives several maps, and one of high order may fold or diverge."""
    candidates = [replace(fitted, method=method, order=settings.order or 0) for method in settings.maps]
    if observations.additive.correlations is not None:  # which only the flow can follow
        candidates = [candidates[0], candidates[-1]]
    return first_safe(candidates, observations, observations.spread, settings.seed_for_ties)


def _map_only(checked: CheckedMap[AnyScoreMap]) -> FamilyFit:
    return FamilyFit(checked.map, warnings=checked.warnings, moved=checked.denoised, fold_share=checked.fold_share)


def _check_nothing(observations: Observations, settings: Settings) -> list[str]:
    return []


def _check_columns(observations: Observations, settings: Settings) -> list[str]:
    warnings: list[str] = []
    if settings.rows_only:
        data.require_rows(observations, data.rows_for_a_map(observations, studies=settings.score == "mixture"))
        data.require_signal(observations, observations.spread)
        warnings += data.map_warnings(observations, observations.spread)
    return warnings + _check_any_data(observations, settings)


def _check_many_columns(observations: Observations, settings: Settings) -> list[str]:
    warnings: list[str] = []
    if settings.rows_only:
        data.require_rows(observations, data.FEWEST_FOR_A_SHAPE)
        warnings += data.wide_warnings(observations, observations.spread)
    return warnings + _check_any_data(observations, settings)


def _check_any_data(observations: Observations, settings: Settings) -> list[str]:
    if not settings.rows_only:
        data.require_rows(observations, max(data.FEWEST_ROWS, len(observations.columns) + 2))
    if observations.design:
        observations.design.select(observations.counted_rows).require_df()
    warnings = [*data.noise_warnings(observations), *data.design_warnings(observations)]
    if not settings.is_default:
        warnings += data.dependent_error_warnings(observations)
    if settings.fixed_map or not settings.is_default:
        warnings += data.placeholder_warnings(observations)
    return warnings


FORMULA = Family(_check_nothing, _fit_formula, is_learned=False)
PAPER_NETWORK = Family(_check_columns, _fit_paper_network)
SUPPLIED_SCORE = Family(_check_columns, _fit_supplied_score, is_learned=False)
MIXTURE_SCORE = Family(_check_columns, _fit_mixture_score)
GRID = Family(_check_columns, _fit_grid)
BEST_ON_HELD_OUT_ROWS = Family(_check_many_columns, _fit_best_on_held_out_rows)
INDEPENDENT_AXES = Family(_check_columns, _fit_independent_axes)
MIXTURE = Family(_check_columns, _fit_mixture)
