"""New rows are read as the fit's were, whatever the size of their batch and the order of their columns."""

from typing import Any

import numpy as np

from distshrink.arrays import as_floats, as_points
from distshrink.containers import column_labels, column_names, require_same_columns, require_same_index, row_labels
from distshrink.exceptions import warn
from distshrink.noise.additive import Noise, parse_noise
from distshrink.observations.observations import Layout

_SEPARATOR = ", "


def joined(names: list[str]) -> str:
    """The one name of several columns of replicates."""
    return _SEPARATOR.join(names)


def in_fitted_order(y: Any, fitted: Layout, *, occasions_differ: bool) -> Any:
    """Columns of replicates, in the order that their names had in the fit."""
    names = column_names(y)
    if not names or not fitted.names or len(names) < 2 or joined(names) == fitted.names[0]:
        return y
    padded = joined(["", fitted.names[0], ""])
    order = np.argsort([padded.find(joined(["", name, ""])) for name in names])
    if joined([names[index] for index in order]) == fitted.names[0]:
        return as_points(y, "y", gaps=True)[:, order]
    if occasions_differ and not set(names).isdisjoint(fitted.names[0].split(_SEPARATOR)):
        warn([f"the columns are {joined(names)}, but the fit had {fitted.names[0]}; they are paired by position"])
    return y


def sigma_form(sigma: Any, shape: tuple[int, ...]) -> str:
    """How the noise of a fit was given, for data of `shape` (n, d) with n > d."""
    rows, columns = shape
    forms = {(columns, columns): "covariance", (rows,): "by row", (rows, 1): "by row", (rows, columns): "by cell"}
    return forms.get(tuple(np.shape(sigma)), "other")


def square_errors(y: Any, sigma: Any, shape: tuple[int, ...], fitted: Layout) -> Noise | None:
    """The noise of d new rows in d columns, if `sigma` holds their own errors; otherwise None.

    Its shape alone would say a covariance matrix, or an error for each column. So the form of the fit's decides.
    """
    rows, columns = shape
    if rows != columns or not _is_by_row(y, sigma, columns, fitted.sigma_form):
        return None
    require_same_index(y, sigma, "sigma")
    require_same_columns(y, sigma, "sigma")
    errors = as_floats(sigma, "sigma").reshape(rows, -1)
    twice = parse_noise(np.vstack([errors, errors]), (2 * rows, columns))  # which is no longer square
    return twice.select(slice(rows))


def _is_by_row(y: Any, sigma: Any, columns: int, fitted_form: str) -> bool:
    shape, labels = tuple(np.shape(sigma)), row_labels(sigma)
    if labels is not None and labels != row_labels(y) and labels in (column_labels(y), column_labels(sigma)):
        return False
    if shape == (columns,):
        return fitted_form == "by row"
    if shape != (columns, columns) or fitted_form == "covariance":
        return False
    matrix = as_floats(sigma, "sigma")
    if not np.allclose(matrix, matrix.T, atol=0) or np.linalg.eigvalsh(matrix)[0] <= 0:
        return True
    by_row = fitted_form in ("by row", "by cell")
    if columns > 1 or not by_row:
        reading = "errors by row, as in the fit" if by_row else "a covariance matrix"
        doubt = (
            f"with {columns} new row(s), sigma may be a covariance matrix or errors by row, and is read as {reading}"
        )
        warn([f"{doubt}; a matrix for each row, of shape (n, d, d), leaves no doubt"])
    return by_row
