"""Turns cells into numbers. A numeric cell is taken as it is, and text is read without guessing at a decimal mark."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow
import pyarrow.compute as compute
from pyarrow import types

from distshrink.arrays import Array
from distshrink.tables.cells import decoded, is_number, is_text, matches, texts
from distshrink.tables.relations import split_relations
from distshrink.tables.short_floats import unwidened
from distshrink.tables.table import Column, Table

MISSING = ["", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "."]
_MARKS = {"point": (".", ","), "comma": (",", ".")}
# To empty the cells of non-detects would drop the lowest rows.
_READING_ADVICE = (
    "correct it. Write a reading beyond a limit with that limit, as in <0.2 or >35; "
    "a cell should be empty only if nothing was measured"
)


def is_missing(cells: pyarrow.ChunkedArray) -> np.ndarray:
    return compute.is_in(compute.ascii_lower(cells), pyarrow.array(MISSING)).to_numpy()


def evident_numbers(column: Column) -> Array | None:
    """The values if every cell is missing, numeric, or a plain number with a decimal point."""
    column = decoded(column)
    if isinstance(column, list):
        if not all(is_number(cell) or cell == "" for cell in column):
            return None
        return unwidened(np.array([np.nan if cell == "" else cell for cell in column], float))
    is_double = types.is_float64(column.type)
    if is_text(column):
        column = compute.if_else(is_missing(column), pyarrow.scalar(None, column.type), column)
    elif types.is_float32(column.type) or types.is_decimal(column.type):
        column = column.cast(pyarrow.string())  # 0.1 as it was typed, not 0.100000001
    elif not (types.is_integer(column.type) or types.is_floating(column.type)):
        return None
    try:
        values = column.cast(pyarrow.float64(), safe=False).to_numpy()
    except pyarrow.ArrowInvalid:
        return None
    if np.isinf(values).any():
        return None
    return unwidened(values) if is_double else values


class Parsed(NamedTuple):
    values: Array  # (rows, columns)
    relations: np.ndarray  # each cell's `Relation`


def parse_numbers(
    table: Table, indices: Sequence[int], decimal: str | None, rows: slice, measured: Collection[int] = ()
) -> Parsed:
    """A value is NaN where it is missing, and outside `rows`. Only the positions in `measured` may hold limits."""
    values = np.full((len(table), len(indices)), np.nan, order="F")
    relations = np.zeros(values.shape, np.int8, order="F")
    may_be_comma = decimal == "comma" or (decimal is None and table.delimiter == ";")
    stored = {index: pyarrow.chunked_array([numbers]) for index, numbers in table.stored.items()}
    columns = [decoded((stored[index] if index in stored else table.columns[index])[rows]) for index in indices]
    evident = [None if may_be_comma and is_text(column) else evident_numbers(column) for column in columns]
    # The decimal mark is chosen for all text together, so one doubtful column puts all of them in doubt.
    in_doubt = any(each is None for each in evident)
    unread, chunks = np.zeros(values.shape, bool), []
    for position, (column, known) in enumerate(zip(columns, evident, strict=True)):
        if known is not None and not (in_doubt and is_text(column)):
            values[rows, position] = known
            continue
        if isinstance(column, list):
            values[rows, position] = [cell if is_number(cell) else np.nan for cell in column]
        unread[rows, position] = np.isnan(values[rows, position])
        chunks += texts(column).filter(unread[rows, position]).chunks

    def where(cell: int) -> str:
        position, row = np.argwhere(unread.T)[cell]
        text = texts(table.columns[indices[position]][row : row + 1])[0].as_py()
        return f"{table.place(row, indices[position])}: {text[:40]!r}"

    if unread.any():
        cells, found = split_relations(_tidy(pyarrow.chunked_array(chunks)))
        is_measured = np.repeat([position in measured for position in range(len(indices))], unread.sum(0))
        if len(misplaced := np.flatnonzero(found * ~is_measured)):
            raise ValueError(f"{where(misplaced[0])} is not a number but a limit, which only a measurement can be")
        values.T[unread.T], relations.T[unread.T] = _read(cells, decimal, table.delimiter, where, is_measured), found
    return Parsed(values, relations)


def _pattern(style: str) -> str:
    decimal, grouping = _MARKS[style]
    whole = rf"(\d+|[1-9]\d{{0,2}}([{grouping} '’]\d{{3}})+)"
    return rf"^[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)(e[-+]?\d+)?$"


def _tidy(cells: pyarrow.ChunkedArray) -> pyarrow.ChunkedArray:
    if not matches(cells, r"[^-+.,\d]").any():
        return cells
    cells = compute.replace_substring_regex(compute.utf8_lower(cells), r"[\x{a0}\x{202f}\x{2009}]", " ")
    cells = compute.replace_substring(compute.utf8_trim_whitespace(cells), "−", "-")
    # A space after the delimiter hides the quotes from a CSV reader.
    return compute.replace_substring_regex(cells, '^"(.*)"$', r"\1")


def _read(
    cells: pyarrow.ChunkedArray,
    decimal: str | None,
    delimiter: str | None,
    where: Callable[[int], str],
    is_measured: np.ndarray,
) -> Array:
    missing = is_missing(cells)
    valid = {style: missing | matches(cells, _pattern(style)) for style in _MARKS}
    style = decimal or max(valid, key=lambda name: valid[name].sum())
    if len(bad := np.flatnonzero(~valid[style])):
        mixed = any(each[bad[0]] for each in valid.values())
        cause = f"does not fit the decimal {style} used here" if mixed else "is not a number"
        advice = _READING_ADVICE if is_measured[bad[0]] and not mixed else "correct it, or leave it empty if unknown"
        raise ValueError(f"{where(bad[0])} {cause} ({len(bad)} such cell(s)); {advice}")
    if decimal is None and all(each.all() for each in valid.values()):
        # Every mark stands before exactly three digits. Semicolons go with decimal commas, all else with points.
        style, unusual = ("comma", "[.]") if delimiter == ";" else ("point", ",")
        if len(doubtful := np.flatnonzero(matches(cells, unusual) & ~missing)):
            raise ValueError(f"{where(doubtful[0])} is ambiguous; give --decimal point or --decimal comma")
    mark, grouping = _MARKS[style]
    for character in f"{grouping} '’":
        cells = compute.replace_substring(cells, character, "")
    cells = compute.replace_substring(cells, mark, ".")
    values = compute.if_else(missing, "nan", cells).cast(pyarrow.float64()).to_numpy()
    if len(huge := np.flatnonzero(np.isinf(values))):
        raise ValueError(f"{where(huge[0])} is too large")
    return values
