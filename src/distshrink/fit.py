"""The one driver: choose a family of laws, fit it, and check the fit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from distshrink.arrays import Array, require_finite
from distshrink.checks import maps, model
from distshrink.checks.comparison import ModelCheck
from distshrink.checks.diagnostics import Diagnostics
from distshrink.families import choose_family
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.laws.protocols import Law, Map
from distshrink.observations.observations import Observations
from distshrink.settings import Settings


def fit_observations(observations: Observations, settings: Settings) -> "Fit":
    """Warnings are returned with the fit, for the entry point to raise or print."""
    if observations.noise:
        kurtosis = settings.checked_kurtosis(observations.noise, observations.kurtosis)
        observations = replace(observations, kurtosis=kurtosis)
    rng = np.random.default_rng(settings.seed)

    family = choose_family(observations, settings)
    fit_warnings = family.check_data(observations, settings)
    found = family.fit(observations, settings, rng)
    fit_warnings += found.warnings

    outlying = found.map.outlying(observations)
    row_warnings = [message for column in observations.columns for message in column.warnings]
    row_warnings += model.outlier_warnings(observations, outlying)

    checks: tuple[ModelCheck, ...] = ()
    if family.is_learned:
        fitted_rows = observations.counted_rows[~outlying[observations.counted_rows]]
        keeps_ties = settings.fixed_map or not found.map.reads_intervals
        checks, causes = model.check_fit(found.map, observations, fitted_rows, rng, keeps_ties=keeps_ties)
        fit_warnings += causes
        fit_warnings += model.fit_warnings(found.map, found.posterior, observations)

    return Fit(
        observations=observations,
        settings=settings,
        map=found.map,
        law=found.law,
        posterior=found.posterior,
        outlying=outlying,
        checks=checks,
        fit_warnings=fit_warnings,
        row_warnings=row_warnings,
        moved=found.moved,
        fold_share=found.fold_share,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """What was fitted to which rows. Moving every row can cost more than the fit, so that waits until it is needed."""

    observations: Observations
    settings: Settings
    map: Map
    law: Law | None  # None if only a score of Y was fitted
    posterior: GridPosterior | None  # of the law of one column, which gives the intervals
    outlying: np.ndarray  # (n,): the rows that stay put. The grid's fit leaves out only the `isolated` ones
    checks: tuple[ModelCheck, ...]  # one for each column, unless nothing was learned
    fit_warnings: list[str]
    row_warnings: list[str]  # these may quote rows, and so are never saved
    moved: Array | None  # the denoised rows, if choosing the map has already computed them
    fold_share: float | None  # likewise

    @property
    def warnings(self) -> list[str]:
        return self.fit_warnings + self.row_warnings

    @cached_property
    def denoised(self) -> Array:
        """(n, d). Rows that are tied or blank are drawn apart, unless the settings ask for a fixed map."""
        observations, fixed = self.observations, self.settings.fixed_map
        has_blanks = any(column.blank is not None for column in observations.columns)
        if self.moved is not None and not (fixed and has_blanks):
            return self.moved
        if fixed:
            return require_finite(self.map.move(observations.points, observations.additive))
        return require_finite(self.map.denoised(observations, np.random.default_rng(self.settings.seed_for_ties)))

    @property
    def has_diagnostics(self) -> bool:
        """A plain formula takes even one row, or a constant column, which have no variance to speak of."""
        return not self.settings.is_formula or bool(np.ptp(self.observations.points, axis=0).all())

    @cached_property
    def diagnostics(self) -> Diagnostics:
        observations, fold_share = self.observations, self.fold_share
        spread = observations.spread_without(self.outlying)
        if fold_share is None:
            fold_share = maps.fold_share(self.map, observations, spread)
        return Diagnostics(
            method=self.map.method,
            noise_share=spread.noise_share,
            implied_variance=spread.signal,
            achieved_variance=spread.variance_of(self.denoised),
            fold_share=fold_share,
            warnings=tuple(self.warnings),
            model_check=self.checks,
            noise=self.map.noise,
            families=dict(self.map.families),
            converged=not model.failures(self.map, observations),
        )
