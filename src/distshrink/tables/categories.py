"""A column as labels: of groups, strata, clusters, units or categories."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyarrow
import pyarrow.compute as compute

from distshrink.tables.cells import decoded, is_text, matches, python_values, texts
from distshrink.tables.columns import stored_numbers_note
from distshrink.tables.header import plain
from distshrink.tables.numbers import MISSING, evident_numbers, parse_numbers
from distshrink.tables.table import Table

_LISTED = 3
_NUMBER = r"^[-+−]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?$"


def labels(table: Table, name: str, *, exact: bool = False) -> np.ndarray:
    """Each row's cell as text, such as "north", "3" or "2024-02-01", and "" if it is empty.

    Merged cells all give their value. A survey's codes give the words that they stand for, unless two codes share their
    words. Labels that differ only in case, spaces or Unicode form take their commonest spelling, with a note in
    `table.notes`. With `exact`, only surrounding spaces are ignored.
    """
    index = table.find(name)
    column = decoded(table.columns[index])
    if merged := table.merged.get(index):
        column = list(column)
        for rows, value in merged:
            column[rows] = [value] * len(column[rows])
    encoded = compute.dictionary_encode(texts(column).combine_chunks())
    spellings, which = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    if meanings := table.value_labels.get(index):
        first_rows = np.unique(which, return_index=True)[1]
        codes = (
            [column[row] for row in first_rows] if isinstance(column, list) else python_values(column.take(first_rows))
        )
        words = [meanings.get(code, spelling) for code, spelling in zip(codes, spellings, strict=True)]
        if len(set(map(plain, words))) == len(words):
            return np.array([each.strip() for each in words], object)[which]
    if exact:
        spellings = [each.strip() for each in spellings]
    elif isinstance(column, list) or is_text(column):
        spellings, joined = _joined(spellings, np.bincount(which))
        if joined and (note := _note(table.name(index), joined)) not in table.notes:
            table.notes.append(note)
    return np.array(spellings, object)[which]


def labels_or_gaps(table: Table, name: str, *, exact: bool = False) -> np.ndarray:
    """As `labels`, with "" for NA and its like too. "None" may well be a category."""
    found = labels(table, name, exact=exact)
    gaps = {each for each in set(found) if each.lower() in MISSING and each.lower() != "none"}
    return np.where(np.isin(found, list(gaps)), "", found) if gaps else found


def numbers_or_labels(table: Table, name: str, rows: np.ndarray, decimal: str | None) -> np.ndarray:
    """The given rows as numbers if most look like them, so that one slip is an error and not a hundred categories."""
    index = table.find(name)
    if index in table.periods:
        table.notes.append(stored_numbers_note(table, index))
        return table.stored[index][rows]
    part = table.part(rows, [index])
    if index in table.value_labels or evident_numbers(part.columns[0]) is None:
        found = labels_or_gaps(table, name)[rows]
        if 2 * matches(pyarrow.chunked_array([found], pyarrow.string()), _NUMBER).sum() <= np.sum(found != ""):
            return found
    return parse_numbers(part, [0], decimal, slice(None)).values[:, 0]


def one_row_a_unit(table: Table, rows: np.ndarray, units: np.ndarray, without: Sequence[int]) -> Table:
    """Each unit's first row, in the columns that are the same on all of its rows. `units` are codes for the `rows`."""
    firsts = rows[np.unique(units, return_index=True)[1]]

    def is_shared(index: int) -> bool:
        cells = compute.utf8_trim_whitespace(texts(table.columns[index]))
        same = compute.or_(
            compute.equal(cells.take(rows), cells.take(firsts[units])), compute.equal(cells.take(rows), "")
        )
        return bool(compute.all(same).as_py())

    return table.part(
        firsts, [index for index in range(len(table.header)) if index not in without and is_shared(index)]
    )


def _joined(spellings: list[str], counts: np.ndarray) -> tuple[list[str], list[list[str]]]:
    """The label for each spelling, and the spellings of each label that has several, the commonest first."""
    keys = list(map(plain, spellings))
    if len(set(keys)) == len(keys):
        return [key and spelling.strip() for key, spelling in zip(keys, spellings, strict=True)], []
    alike = defaultdict(list)
    for position in np.argsort(-counts, kind="stable").tolist():
        alike[keys[position]].append(spellings[position])
    joined = [each for key, each in alike.items() if key and len(each) > 1]
    return [key and alike[key][0].strip() for key in keys], joined


def _note(name: str, joined: list[list[str]]) -> str:
    listed = "; ".join(" = ".join(repr(each[:40]) for each in spellings[:5]) for spellings in joined[:_LISTED])
    more = f"; and {len(joined) - _LISTED:,} more" if len(joined) > _LISTED else ""
    return (
        f"in column {name!r}, labels that differ only in case, spaces or Unicode form are joined: {listed}{more}. "
        "Rename any that are meant to differ"
    )
