"""What is known of one column: from its fit, or from a saved file that has none of its rows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from distshrink.archive import storable
from distshrink.checks.comparison import ModelCheck
from distshrink.checks.model import columns_with_dependent_errors
from distshrink.fit import Fit
from distshrink.laws.grid import fit as grid
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.noise.readings import Readings
from distshrink.results.slopes import Slopes, fit_slopes


@storable("column")
@dataclass(frozen=True, eq=False)
class SavedColumn:
    posterior: GridPosterior
    without_link: GridPosterior | None  # the files' name for `with_independent_errors`
    rows: int
    check: ModelCheck
    warnings: list[str]
    slopes: Slopes | None

    @property
    def with_independent_errors(self) -> GridPosterior | None:
        return self.without_link

    @property
    def measured(self) -> Readings | None:
        return None

    def saved(self) -> "SavedColumn":
        return self


class FittedColumn:
    """The same facts, each worked out on first use."""

    def __init__(self, fit: Fit) -> None:
        assert fit.posterior, "the default fit of one column always has a posterior"
        self.fit, self.posterior, self.rows = fit, fit.posterior, len(fit.observations)
        self.check, self.warnings = fit.checks[0], fit.warnings

    @cached_property
    def with_independent_errors(self) -> GridPosterior | None:
        """If the errors were taken to predict the values: the posterior if they do not."""
        observations = self.fit.observations
        if not columns_with_dependent_errors(self.posterior, observations):
            return None
        return grid.fit(replace(observations, independent_errors=True), np.random.default_rng(self.fit.settings.seed))

    @cached_property
    def counted(self) -> np.ndarray:
        """(n,): which rows count in the estimates."""
        return self.fit.observations.columns[0].informative & ~self.fit.outlying

    @property
    def measured(self) -> Readings:
        return self.fit.observations.columns[0].select(self.counted)

    @cached_property
    def slopes(self) -> Slopes | None:
        if self.fit.observations.layout.coding is None:
            return None
        rows = self.fit.observations.counted_rows
        return fit_slopes(self.fit.observations.select(rows[self.counted[rows]]), self.posterior)

    def saved(self) -> SavedColumn:
        return SavedColumn(
            posterior=self.posterior,
            without_link=self.with_independent_errors,
            rows=self.rows,
            check=without_rows(self.check),
            warnings=quoting_no_rows(self.fit),
            slopes=self.slopes,
        )


Column = FittedColumn | SavedColumn


def without_rows(check: ModelCheck) -> ModelCheck:
    return replace(check, observed_quantiles=(), expected_quantiles=())


def quoting_no_rows(fit: Fit) -> list[str]:
    if not fit.row_warnings:
        return list(fit.fit_warnings)
    left_out = f"the fit gave {len(fit.row_warnings)} more warning(s), which may quote its rows and so were not saved"
    return [*fit.fit_warnings, left_out]
