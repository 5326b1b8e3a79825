"""Columns that may hold text: units, strata, clusters and categories."""

from collections.abc import Callable
from typing import Any

import numpy as np

from distshrink.containers import as_pandas
from distshrink.noise.readings import refuse_rows


def as_frame(given: Any, name: str) -> tuple[Any, bool]:
    """A pandas frame with text for names, and whether those are the caller's. Unnamed columns are x0, x1 and so on."""
    import pandas as pd

    try:
        frame = pd.DataFrame(as_pandas(given))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must have shape (n,) or (n, p) ({error})") from None
    if frame.empty:
        raise ValueError(f"{name} is empty")
    named = list(frame.columns) != list(range(frame.shape[1]))
    frame = frame.set_axis([str(label) if named else f"x{label}" for label in frame.columns], axis=1)
    if frame.columns.has_duplicates:
        raise ValueError(f"{name} has two columns named {frame.columns[frame.columns.duplicated()][0]!r}")
    return frame, named


def is_missing(column: Any) -> np.ndarray:
    missing = column.isna()
    if column.dtype.kind not in "biuf":
        missing = missing | column.isin([""])
    return np.asarray(missing, dtype=bool)


def label_codes(given: Any, name: str, row_name: Callable[[int], str]) -> tuple[np.ndarray, list[Any]]:
    """A code for each row, and the labels that the codes stand for, in order of first appearance."""
    frame, _ = as_frame(given, name)
    if frame.shape[1] != 1:
        raise ValueError(f"{name} must be one column, not {frame.shape[1]}")
    column = frame.iloc[:, 0]
    refuse_rows(is_missing(column), row_name, lambda _: f"its label in {name} is missing")
    codes, labels = column.factorize()
    return codes, list(labels)
