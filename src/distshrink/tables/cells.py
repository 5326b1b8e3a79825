"""Cells of any type as text."""

import datetime
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow
import pyarrow.compute as compute
from pyarrow import types

from distshrink.tables.short_floats import from_float16
from distshrink.tables.table import Column, Table


class ErrorCell(str):
    """A workbook's own error, such as #REF!, where plain text only looks like one."""


def is_text(column: Column) -> bool:
    return not isinstance(column, list) and (types.is_string(column.type) or types.is_large_string(column.type))


def is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def cell_text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.timedelta):
        return _duration_text(cell)
    return "" if cell is None else str(cell)


def _duration_text(duration: datetime.timedelta) -> str:
    """In hours, such as 36:00:00 or -01:30:00, where Python has "1 day, 12:00:00" and "-1 day, 22:30:00"."""
    size = abs(duration)
    minutes, seconds = divmod(size.days * 86_400 + size.seconds, 60)
    fraction = f".{size.microseconds:06}{getattr(size, 'nanoseconds', 0):03}".rstrip("0").rstrip(".")
    return f"{'-' * (duration != size)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{fraction}"


def decoded(column: Column) -> Column:
    """Categories as their values, and float16 as the decimals that were typed."""
    if isinstance(column, list):
        return column
    if types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if types.is_float16(column.type):
        return pyarrow.chunked_array([pyarrow.array(from_float16(column.to_numpy()), from_pandas=True)])
    return column


def python_values(column: pyarrow.ChunkedArray) -> list[Any]:
    """A date beyond Python's years, which is some program's code for "never", gives the number that is stored."""

    def value(cell: pyarrow.Scalar) -> Any:
        try:
            return cell.as_py()
        except (OverflowError, ValueError):
            return cell.value

    try:
        return column.to_pylist()
    except (OverflowError, ValueError):
        return list(map(value, column))


def texts(column: Column) -> pyarrow.ChunkedArray:
    """An empty or missing cell gives ""."""
    column = decoded(column)
    if isinstance(column, list):
        cells = [cell_text(cell) for cell in column]
    elif is_text(column) or types.is_integer(column.type) or types.is_date32(column.type):
        cast = column.cast(pyarrow.string()).fill_null("")
        if types.is_date32(column.type):
            return compute.replace_substring_regex(cast, r"^<value out of range: (.*)>$", r"\1")
        return cast
    elif types.is_floating(column.type):
        return _float_texts(column)
    elif isinstance(column.type, pyarrow.ExtensionType):  # periods and intervals
        cells = column.to_pandas().astype(str).where(column.is_valid().to_numpy(), "").tolist()
    elif types.is_duration(column.type):
        cells = [cell_text(cell) for cell in python_values(column)]
    else:
        cells = ["" if cell is None else str(cell) for cell in python_values(column)]
    return pyarrow.chunked_array([cells], pyarrow.string())


def _float_texts(column: Column) -> pyarrow.ChunkedArray:
    values, cells = column.to_numpy(), column.cast(pyarrow.string())
    if (values == np.round(values)).any():  # so that whole values are still read as floats
        cells = compute.replace_substring_regex(cells, r"^(-?\d+)$", r"\1.0")
    return compute.if_else(np.isnan(values), "", cells)


def matches(cells: pyarrow.ChunkedArray, pattern: str) -> np.ndarray:
    return compute.match_substring_regex(cells, pattern).to_numpy()


def row_texts(table: Table, row: int, indices: Sequence[int] | None = None) -> list[str]:
    columns = table.columns if indices is None else [table.columns[index] for index in indices]
    return [texts(column[row : row + 1])[0].as_py().strip() for column in columns]
