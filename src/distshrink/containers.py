"""Reads the labels of data frames, and gives results back in the kind of container that the data came in."""

import re
import sys
from typing import Any, NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.exceptions import warn


def _is(value: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _is_pandas(value: Any) -> bool:
    return _is(value, "pandas", "DataFrame") or _is(value, "pandas", "Series")


def _other_frame(value: Any) -> Any:
    """A frame or series of Polars, Arrow or the like, as narwhals sees it; None for anything else."""
    library = type(value).__module__.partition(".")[0]
    if library in ("builtins", "numpy", "torch") or _is_pandas(value):  # spares these the import
        return None
    import narwhals

    frame = narwhals.from_native(value, allow_series=True, pass_through=True)
    return frame if isinstance(frame, narwhals.DataFrame | narwhals.Series) else None


def column_labels(y: Any) -> list[Any] | None:
    """The labels as they are, which in pandas need not be text."""
    frame = y if _is_pandas(y) else _other_frame(y)
    if frame is None:
        return None
    if len(frame.shape) == 2:
        return list(frame.columns)
    return None if frame.name is None or frame.name == "" else [frame.name]


def column_names(y: Any) -> list[str] | None:
    labels = column_labels(y)
    return None if labels is None else [str(label) for label in labels]


def row_labels(y: Any) -> list[Any] | None:
    return list(y.index) if _is_pandas(y) else None


def require_same_rows(y: Any, sigma: Any, name: str = "sigma") -> None:
    """Values pair up by position. The same labels in another order are refused, and doubtful ones get a warning."""
    shape, given = getattr(y, "shape", ()), getattr(sigma, "shape", ())
    if not shape or not given:
        return
    columns = column_labels(y) if len(shape) == 2 else None
    own_columns = column_labels(sigma) if len(given) == 2 else None
    doubts = [_doubt_about_columns(columns, own_columns, name)]
    if _is_pandas(sigma):
        if len(shape) == 2 and given in ((shape[1],), (shape[1], shape[1])):  # by column, or a covariance matrix
            doubts += [_doubt_about_columns(labels, list(sigma.index), name) for labels in (columns, own_columns)]
        elif _is_pandas(y) and len(sigma) == len(y):
            doubts.append(_doubt_about_rows(y.index, sigma.index, name))
    if doubt := next(filter(None, doubts), None):
        _warn(doubt)


def require_same_index(y: Any, other: Any, name: str) -> None:
    """The same rule for something with a row for each of y's, but columns of its own."""
    if _is_pandas(y) and _is_pandas(other) and (doubt := _doubt_about_rows(y.index, other.index, name)):
        _warn(doubt)


def require_same_columns(a: Any, b: Any, name: str) -> None:
    """The same rule for two tables of any lengths; `name` is the second one's."""
    if doubt := _doubt_about_columns(column_labels(a), column_labels(b), name):
        _warn(doubt)


def positions_of_units(y: Any, given: Any, units: list[Any], of_lines: np.ndarray, name: str) -> np.ndarray:
    """Where each unit's entry is in `given`, which has one for each. `of_lines` says whose each line of `y` is.

    A pandas index may name the units, as after `groupby`, or one line of each, as after `drop_duplicates`. Anything
    else is in the order of the units' first appearance.
    """
    in_order = np.arange(len(units))
    if not _is_pandas(given) or (_is_pandas(y) and given.index.equals(y.index)):
        return in_order
    index = given.index
    by_unit = index.get_indexer(units) if index.is_unique else np.full(len(units), -1)
    names_units = bool((by_unit >= 0).all())
    if names_units and any(level is not None for level in index.names):
        return by_unit

    readings = []  # of an index without a name, the likeliest first
    if _are_positions(index):
        readings.append(in_order)
    if names_units:
        readings.append(by_unit)
    if _is_pandas(y) and y.index.is_unique:
        lines = y.index.get_indexer(index)
        if (lines >= 0).all() and len(np.unique(of_lines[lines])) == len(units):
            readings.append(np.argsort(of_lines[lines]))
    if not readings:
        _warn(f"{name} has labels that are neither the units nor lines of y")
        return in_order
    if any(not np.array_equal(each, readings[0]) for each in readings):
        how = "by position" if readings[0] is in_order else "by their labels"
        advice = "Name the index if it holds the units, or else pass its values in the order of first appearance"
        warn([f"the index of {name} can be matched to the units in two ways; they are paired {how}. {advice}"])
    return readings[0]


def _doubt_about_rows(wanted: Any, given: Any, name: str) -> str | None:
    if given.equals(wanted):
        return None
    if set(given) == set(wanted):
        raise ValueError(f"{name} has the labels of y in another order; reindex it first")
    if _are_positions(given) or (_are_positions(wanted) and set(given).isdisjoint(wanted)):
        return None
    return f"{name} has other row labels than y"


def _doubt_about_columns(wanted: list[Any] | None, given: list[Any] | None, name: str) -> str | None:
    """There is none about a name made from its column's, such as `a_se` for `a`, or about wholly different names."""
    if not wanted or not given or len(wanted) != len(given) or len(wanted) == 1:
        return None
    ours, theirs = ([str(label) for label in labels] for labels in (wanted, given))
    if ours == theirs:
        return None
    if sorted(ours) == sorted(theirs):
        raise ValueError(f"{name} has the labels {theirs}: those of the columns {ours} in another order; reorder it")
    if _are_positions(wanted) or _are_positions(given):
        return None
    strays = [label for own, label in zip(ours, theirs, strict=True) if not _are_related(label, own)]
    is_misplaced = any(label in ours and label != own for own, label in zip(ours, theirs, strict=True))
    points_elsewhere = any(_are_related(label, other) for label in strays for other in ours)
    is_partly_the_same = bool(strays) and not set(ours).isdisjoint(theirs)
    if is_misplaced or points_elsewhere or is_partly_the_same:
        return f"{name} has the labels {theirs}, which do not match the columns {ours}"
    return None


def _are_positions(labels: Any) -> bool:
    """What pandas gives a bare array, which has no labels of its own."""
    return all(isinstance(label, int | np.integer) and label == position for position, label in enumerate(labels))


def _are_related(one: str, other: str) -> bool:
    return _mentions(one, other) or _mentions(other, one)


def _mentions(label: str, column: str) -> bool:
    return bool(re.search(rf"(?<![^\W_]){re.escape(column)}(?![^\W_])", label, re.I))


def _warn(doubt: str) -> None:
    warn([f"{doubt}; they are paired by position. If that is meant, pass its values alone"])


def as_pandas(table: Any) -> Any:
    """Frames and series of other libraries as pandas', and tensors as arrays. Anything else is left as it is."""
    if _is(table, "torch", "Tensor"):
        return table.detach().cpu().numpy()
    frame = _other_frame(table)
    return table if frame is None else frame.to_pandas()


class Container(NamedTuple):
    """Gives results the kind, shape and labels that the data had when they came in."""

    library: str
    one_axis: bool
    names: Any = None  # of the columns, or of the series
    details: Any = None  # pandas' index, a tensor's device and type, or the library behind narwhals

    @classmethod
    def of(cls, data: Any, row_labels: list[Any] | None = None) -> "Container":
        """`row_labels` replace the data's own, for results with other rows."""
        one_axis = len(data.shape if hasattr(data, "shape") else np.shape(data)) == 1
        if _is_pandas(data):
            index = data.index.copy(deep=True) if row_labels is None else sys.modules["pandas"].Index(row_labels)
            return cls("pandas", one_axis, data.name if one_axis else data.columns.copy(deep=True), index)
        if _is(data, "torch", "Tensor"):
            return cls("torch", one_axis, details=(data.device, data.dtype if data.is_floating_point() else None))
        if (frame := _other_frame(data)) is not None:
            return cls("narwhals", one_axis, frame.name if one_axis else frame.columns, frame.implementation)
        return cls("list" if isinstance(data, list | tuple) else "numpy", one_axis)

    def wrap(self, points: Array, *, flat: bool) -> Any:
        """`flat` makes one column of results one-dimensional, as for replicates, whatever the data's shape."""
        values = points[:, 0] if self.one_axis or (flat and points.shape[1] == 1) else points
        if self.library == "pandas":
            import pandas

            if values.ndim == 2:
                return pandas.DataFrame(values, index=self.details.copy(), columns=self.names.copy())
            return pandas.Series(values, index=self.details.copy(), name=self.names if self.one_axis else None)
        if self.library == "torch":
            import torch

            return torch.from_numpy(values).to(*self.details)
        if self.library == "narwhals":
            import narwhals

            if values.ndim == 2:
                return narwhals.from_numpy(values, self.names, backend=self.details).to_native()
            return narwhals.new_series(self.names if self.one_axis else "", values, backend=self.details).to_native()
        return values.tolist() if self.library == "list" else values


def like(original: Any, points: Array) -> Any:
    return Container.of(original).wrap(points, flat=np.shape(original)[1:] != (1,))
