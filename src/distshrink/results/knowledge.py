"""Only for results that release 0.3.0 pickled, which name this module. They become today's objects as they load."""

from typing import Any

from distshrink.fit import Fit
from distshrink.laws.protocols import Law
from distshrink.results.column import FittedColumn
from distshrink.results.correlation import Correlations
from distshrink.results.fitted import FittedResult
from distshrink.results.result_file import SavedResult

Saved = SavedResult


class Fitted(FittedResult):
    def __setstate__(self, state: dict[str, Any]) -> None:
        """The fits and columns in `state` have today's classes, but still that release's attributes."""
        columns = {index: _column(vars(column)) for index, column in state["_columns"].items()}
        if len(state["layout"].labels) == 1:
            fit = columns[0].fit
        else:
            fit = _fit(vars(state["fit"]), state["law"])
        FittedResult.__init__(self, fit)
        self._columns, self.whole_rows = columns, None  # that release judged each column alone
        if len(fit.observations.columns) > 1:
            self._correlations = Correlations(fit.observations, follows_trend=False)
        self.__class__ = FittedResult  # type: ignore[assignment]


def _column(old: dict[str, Any]) -> FittedColumn:
    old_fit = vars(old["fit"])
    column = FittedColumn(_fit(old_fit, old["posterior"]))
    if "without_link" in old_fit:
        column.with_independent_errors = old_fit["without_link"]
    if "slopes" in old:
        column.slopes = old["slopes"]
    return column


def _fit(old: dict[str, Any], law: Law) -> Fit:
    """Its "posterior" was the map of any family. "denoised" and "fold_share" are there if they had been computed."""
    one_column = len(old["observations"].columns) == 1
    return Fit(
        observations=old["observations"],
        settings=old["settings"],
        map=old["posterior"],
        law=law,
        posterior=old["posterior"] if one_column else None,
        outlying=old["outlying"],
        checks=old["checks"],
        fit_warnings=old["doubts"],
        row_warnings=old["remarks"],
        moved=old.get("denoised"),
        fold_share=0.0 if one_column else old.get("fold_share"),
    )
