"""Each column's fit given the rest of its row: one more covariate, its linear prediction from the other readings."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.checks.model import columns_with_dependent_errors, convergence_warnings
from distshrink.exceptions import warn
from distshrink.laws.grid import fit as grid
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.laws.whole_row.estimation import FittedRegression, fit_regression, left_out_offsets
from distshrink.laws.whole_row.regression import Predictions, RowRegression
from distshrink.noise.readings import Readings
from distshrink.numerics.rounding import to_fixed_digits
from distshrink.observations.covariates import ROWS_PER_TERM
from distshrink.observations.observations import Observations

_BATCHES = 14  # of draws; a row's posterior averages over them, so it needs fewer than an interval of the law does
_FEWEST_ROWS = 20
# A prediction is used if the share that it explains is worth having, and is clear of chance: n × share is about a χ².
_LEAST_SHARE, _CLEAR = 0.005, 8.0
_EVEN_SDS = 1.05  # if the greatest over the least is below this, the predictions are equally precise
_COVARIATE_BITS = 12  # in standard units; their last digits depend on the order of the rows


@storable("column given its row")
@dataclass(frozen=True, eq=False)
class ColumnGivenRow:
    posteriors: list[GridPosterior]  # a second, with independent errors, if the first takes them to predict the values
    has_sd_term: bool  # whether the log of the prediction's sd is a covariate too
    largest_sd: float  # of the fitted rows' predictions


@storable("whole rows")
@dataclass(frozen=True, eq=False)
class SavedRows:
    regression: RowRegression
    columns: list[ColumnGivenRow | None]

    def column(self, index: int) -> ColumnGivenRow | None:
        return self.columns[index]


class FittedRows:
    """The same, with each column fitted on first use."""

    def __init__(self, observations: Observations, seed: int) -> None:
        self.observations, self.seed = observations, seed
        self._columns: dict[int, ColumnGivenRow | None] = {}

    @cached_property
    def _fitted(self) -> FittedRegression:
        return fit_regression(self.observations)

    @property
    def regression(self) -> RowRegression:
        return self._fitted.regression

    @cached_property
    def predictions(self) -> Predictions:
        return self.regression.predictions(self.observations)

    def column(self, index: int) -> ColumnGivenRow | None:
        """None if the rest of the row says too little of it."""
        if index not in self._columns:
            self._columns[index] = self._fit_column(index) if self._is_predictable(index) else None
        return self._columns[index]

    def saved(self) -> SavedRows:
        return SavedRows(self.regression, [self.column(index) for index in range(len(self.observations.columns))])

    def _is_predictable(self, index: int) -> bool:
        rows = self.observations.columns[index].informative.sum()
        terms = len(self.regression.coefficients) + 2
        if rows < max(_FEWEST_ROWS, ROWS_PER_TERM * terms):
            return False
        return bool(self._fitted.explained[index] > max(_LEAST_SHARE, _CLEAR / self._fitted.rows))

    def _fit_column(self, index: int) -> ColumnGivenRow:
        alone = self.observations.column(index)
        (readings,), sds = alone.columns, self.predictions.sds[:, index]
        fitted_sds = sds[readings.informative]
        has_sd_term = bool(fitted_sds.max() > _EVEN_SDS * fitted_sds.min())
        offsets = left_out_offsets(self._fitted, self.observations, self.predictions, index)
        terms = to_fixed_digits(prediction_terms(offsets, sds, has_sd_term=has_sd_term), _COVARIATE_BITS)
        # A design widens only the population's intervals. Its weights are in the readings.
        given_row = replace(alone, columns=[with_terms(readings, terms)], design=None)

        posteriors = [self._posterior(given_row)]
        if columns_with_dependent_errors(posteriors[0], given_row):
            posteriors.append(self._posterior(replace(given_row, independent_errors=True)))
        warn(convergence_warnings(posteriors[0], given_row))
        return ColumnGivenRow(posteriors, has_sd_term, float(fitted_sds.max()))

    def _posterior(self, observations: Observations) -> GridPosterior:
        return grid.fit(observations, np.random.default_rng(self.seed), _BATCHES).blended()


WholeRows = FittedRows | SavedRows


def prediction_terms(offsets: Array, sds: Array, *, has_sd_term: bool) -> Array:
    """(n, 1) or (n, 2)."""
    if has_sd_term:
        return np.column_stack([offsets, np.log(sds)])
    return offsets[:, None]


def with_terms(readings: Readings, terms: Array) -> Readings:
    if readings.covariates is None:
        return replace(readings, covariates=terms)
    return replace(readings, covariates=np.hstack([readings.covariates, terms]))
