"""What a result answers from while it has its rows. `SavedResult` answers the same questions without them."""

import itertools
from dataclasses import replace
from functools import cached_property

from distshrink.checks.diagnostics import Diagnostics
from distshrink.exceptions import warn
from distshrink.fit import Fit, fit_observations
from distshrink.results.column import FittedColumn, quoting_no_rows, without_rows
from distshrink.results.correlation import Correlations, Moments
from distshrink.results.result_file import SavedResult
from distshrink.results.whole_rows import FittedRows

_MOST_SAVED_COLUMNS = 100  # the file holds a fit for each, and a correlation for each pair


class FittedResult:
    """With several columns, each one's own posterior is fitted on first use."""

    def __init__(self, fit: Fit) -> None:
        assert fit.law, "the default method and score always fit a law"
        self.fit, self.law, self.layout = fit, fit.law, fit.observations.layout
        self._columns: dict[int, FittedColumn] = {}
        self.whole_rows: FittedRows | None = None
        if len(fit.observations.columns) == 1:
            self._columns[0] = FittedColumn(fit)
        else:
            self.whole_rows = FittedRows(fit.observations, fit.settings.seed)

    @property
    def diagnostics(self) -> Diagnostics:
        return self.fit.diagnostics

    def column(self, index: int) -> FittedColumn:
        if index not in self._columns:
            alone = fit_observations(self.fit.observations.column(index), self.fit.settings)
            self._columns[index] = FittedColumn(alone)
            warn(message for message in alone.warnings if message not in self.fit.warnings)
        return self._columns[index]

    @cached_property
    def _correlations(self) -> Correlations:
        return Correlations(self.fit.observations)

    def moments(self, a: int, b: int) -> Moments:
        return self._correlations.moments(a, b)

    def saved(self) -> SavedResult:
        count = len(self.layout.labels)
        if count > _MOST_SAVED_COLUMNS:
            raise ValueError(
                f"a result of {count} columns is too large to save: the limit is {_MOST_SAVED_COLUMNS}. "
                "A fitted Denoiser saves its map at any width"
            )
        checks = tuple(map(without_rows, self.fit.checks))
        return SavedResult(
            layout=self.layout,
            diagnostics=replace(self.diagnostics, warnings=tuple(quoting_no_rows(self.fit)), model_check=checks),
            columns=[self.column(index).saved() for index in range(count)],
            joint=self.law.without_rows() if count > 1 else None,
            pairs={pair: self.moments(*pair) for pair in itertools.combinations(range(count), 2)},
            whole_rows=self.whole_rows.saved() if self.whole_rows else None,
        )
