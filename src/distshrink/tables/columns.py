"""The numbers of the chosen columns, without the rows that are not measurements."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.tables.cells import row_texts
from distshrink.tables.far_values import far_values
from distshrink.tables.footnotes import end_of_data
from distshrink.tables.numbers import parse_numbers
from distshrink.tables.relations import Relation
from distshrink.tables.table import Table
from distshrink.tables.totals import summary_rows
from distshrink.tables.units import starts_with_units

_LISTED = 5


class Numbers(NamedTuple):
    names: list[str]  # as the file spells them
    values: Array  # (every row of the table, names); NaN where a value is missing or the row is not data
    is_data: np.ndarray  # False for rows of units, totals, means and footnotes
    relations: np.ndarray  # like `values`: each cell's `Relation`


def numeric_columns(
    table: Table,
    names: Sequence[str],
    decimal: str | None = None,
    *,
    keep_totals: bool = False,
    measured: Collection[int] = (),
) -> Numbers:
    """Ask for all columns in one call: they are judged together, and the findings go to `table.notes`.

    `measured` are the positions, among the names, of the columns that may have cells such as <0.2.
    """
    indices = [table.find(name) for name in names]
    if not len(table):
        raise ValueError("the table has a header but no rows")
    is_data = np.ones(len(table), bool)
    if has_units := starts_with_units(table, indices):
        is_data[0] = False
        table.notes.append(f"{_describe(table, [0], indices)} holds units, so it is left out of the fit")
    if (end := end_of_data(table, indices)) < len(table):
        is_data[end:] = False
        footnotes = [row for row in range(end, len(table)) if any(row_texts(table, row))]
        table.notes.append(f"left out of the fit, as a note under the table: {_describe(table, footnotes)}")
    stated, relations = parse_numbers(table, indices, decimal, slice(int(has_units), end), measured)
    values = np.where(relations, np.nan, stated) if relations.any() else stated  # a limit is part of no total
    table.parsed |= dict(zip(indices, values.T.copy(), strict=True))  # the caller may change `values`
    if totals := [] if keep_totals else summary_rows(table, indices, values):
        is_data[totals] = False
        stated[totals], values[totals], relations[totals] = np.nan, np.nan, Relation.EQUAL
        table.notes.append(
            f"left out of the fit, as a total, mean or other summary of other rows: {_describe(table, totals)}; "
            "if that is wrong, give --keep-totals"
        )
    for index, column in dict(zip(indices, values.T, strict=True)).items():
        table.notes += _doubts(table, index, column)
    return Numbers([table.name(index) for index in indices], stated, is_data, relations)


def _describe(table: Table, rows: list[int], indices: Sequence[int] = ()) -> str:
    def one(row: int) -> str:
        cells = row_texts(table, row)
        return f"row {table.row_numbers[row]} ({next(filter(None, [cells[i] for i in indices] + cells))[:40]!r})"

    more = f" and {len(rows) - _LISTED:,} more" if len(rows) > _LISTED else ""
    return ", ".join(map(one, rows[:_LISTED])) + more


def stored_numbers_note(table: Table, index: int) -> str:
    first = int(np.isfinite(table.stored[index]).argmax())
    return (
        f"column {table.name(index)!r} holds dates or times, used as the numbers that the file stores: "
        f"{row_texts(table, first, [index])[0]} is {table.stored[index][first]:.15g}"
    )


def _doubts(table: Table, index: int, column: Array) -> list[str]:
    notes = []
    if (far := far_values(column)).any():
        listed = ", ".join(f"{value:.10g}" for value in np.unique(column[far]))
        notes.append(
            f"column {table.name(index)!r} has {listed} in {far.sum():,} row(s), first in row "
            f"{table.row_numbers[far.argmax()]}, far beyond all other values: the sd is {np.nanstd(column):.3g} with "
            f"them and {np.nanstd(column[~far]):.3g} without. They are included; empty any that are codes or slips"
        )
    if index in table.stored:
        notes.append(stored_numbers_note(table, index))
    meanings = table.value_labels.get(index, {})
    if used := [
        f"{code:g} = {text!r}" for code, text in meanings.items() if not isinstance(code, str) and code in column
    ]:
        notes.append(f"column {table.name(index)!r} has labelled codes, used as numbers: {', '.join(used[:_LISTED])}")
    return notes
