"""Rows with empty cells among several columns. Such a cell gets an infinite error, and is filled in from the rest."""

from argparse import Namespace

import numpy as np

from distshrink.arrays import Array
from distshrink.tables import Table, labels_or_gaps


def empty_cells(points: Array, errors: Array) -> np.ndarray:
    """(rows, d): those with no value, or no error. `errors` has a column for each, one for all, or none."""
    empty = ~np.isfinite(points)
    if errors.size:
        empty |= ~np.isfinite(errors)
    return empty


def has_the_rest(table: Table, empty: np.ndarray, by_flag: dict[str, Array], options: Namespace) -> np.ndarray:
    """(rows,): those with their weight, labels and covariates, and the correlation of any two errors that they have."""
    found = np.isfinite(by_flag["weights"]).all(1)
    if (correlations := by_flag["error_correlations"]).size:
        first, second = np.triu_indices(empty.shape[1], 1)
        found &= (np.isfinite(correlations) | empty[:, first] | empty[:, second]).all(1)
    for name in filter(
        None, [options.strata, options.clusters, *(options.covariates or []), *(options.categories or [])]
    ):
        found &= labels_or_gaps(table, name, exact=True) != ""
    return np.asarray(found)


def with_infinite_errors(noise: Array, empty: np.ndarray) -> Array:
    """`noise` is errors that broadcast to the cells (n, d), or a covariance matrix for each row."""
    if noise.ndim < 3:
        return np.where(empty, np.inf, noise)
    on_diagonal = empty[:, :, None] & np.eye(empty.shape[1], dtype=bool)
    return np.where(on_diagonal, np.inf, noise)


def note(empty: np.ndarray) -> str:
    return (
        f"{empty.sum():,} empty cell(s) in {empty.any(1).sum():,} row(s) get their best guess from the rest of their "
        "row, or from the population if nothing else is there; they have no denoised value"
    )
