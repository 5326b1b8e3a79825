"""Recognises notes under a table. A faulty last reading, such as "pending" or "5 mg", is not one."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from distshrink.tables.cells import row_texts
from distshrink.tables.header import is_numeric_row
from distshrink.tables.numbers import MISSING
from distshrink.tables.table import Record, Table, is_blank

_MOST_ROWS = 50
_SAMPLE = 20
# Such as "Source: ...", "* provisional", "(a) estimated" or "(400 rows)", but not "#DIV/0!".
_MARKED = re.compile(r"([^\W\d][\w. ()]{0,24}[:：](?!\d)|([*†‡§©¹²³※]+|#+ |[(\[]?\w[)\]] ).*[^\W\d]|\(\d+ rows?\))")
_WORD = re.compile(r"[^\W\d_]{2,}")
_SENTENCE_WORDS = 4
_YEAR = re.compile(r"(19|20)\d\d[.,]?")


def is_note(text: str) -> bool:
    """It starts with a mark, or is a sentence."""
    text = text.strip()
    if text.startswith(tuple("<>≤≥")):
        return False
    return bool(_MARKED.match(text)) or len(_WORD.findall(text)) >= _SENTENCE_WORDS


def is_split_note(cells: Sequence[str], delimiter: str) -> bool:
    """A line of prose that the delimiter cut into cells."""
    line = delimiter.join(cells).strip()
    return bool(_MARKED.match(line)) or (not _has_values(cells) and (is_note(line) or len(cells) == 1))


def _has_values(cells: Sequence[str]) -> bool:
    return any(is_numeric_row([cell]) and not _YEAR.fullmatch(cell.strip()) for cell in cells)


def with_whole_footnotes(records: Iterable[Record], width: int, delimiter: str) -> Iterator[Record]:
    """Puts each last line of prose that does not fit the header into one cell."""
    last: deque[Record] = deque()
    for record in records:
        last.append(record)
        if len(last) > _MOST_ROWS:
            yield last.popleft()
    for position in reversed(range(len(last))):
        number, cells = last[position]
        if is_blank(cells):
            continue
        if len(cells) == width if delimiter == " " else is_blank(cells[width:]):
            if _has_values(cells):
                break
            if is_note(cells[0]):  # so that it does not count as a row cut short
                last[position] = number, cells + [""] * (width - len(cells))
        elif is_split_note(cells, delimiter):
            last[position] = number, [delimiter.join(cells).rstrip(delimiter)] + [""] * (width - 1)
        else:
            break
    yield from last


def end_of_data(table: Table, indices: Sequence[int]) -> int:
    """The position of the first footnote, or the table's length. `indices` are the columns that must hold numbers."""
    end = len(table)
    if table.delimiter is None and not all(isinstance(column, list) for column in table.columns):
        return end  # a format with typed columns has no place for notes
    for row in range(len(table) - 1, max(len(table) - 1 - _MOST_ROWS, 0), -1):
        cells = row_texts(table, row)
        filled = [index for index, cell in enumerate(cells) if cell]
        if not filled:
            end -= end == row + 1 < len(table)  # the empty rows between the table and its notes
            continue
        first = cells[filled[0]]
        is_marked = bool(_MARKED.match(first))
        has_number = any(is_numeric_row([cells[index]]) for index in indices)
        if has_number and not (is_marked and _runs_on(table, row, filled)):
            break
        if not (is_marked or len(filled) <= max(len(cells) / 2, 1) or _runs_on(table, row, filled)):
            break
        is_prose = is_note(", ".join(cells[index] for index in filled) if _runs_on(table, row, filled) else first)
        if (is_prose and not _holds_notes(table, filled[0], row)) or (
            len(filled) == 1 and _is_apart(table, row, first)
        ):
            end = row
    return end


def _runs_on(table: Table, row: int, filled: list[int]) -> bool:
    """Whether the row's delimiters are the commas of a sentence: a space follows each, unlike in the first row."""

    def is_spaced(row: int) -> bool:
        return all(table.columns[index][row].as_py().startswith(" ") for index in filled[1:])

    return table.delimiter in (",", ";") and len(filled) > 1 and is_spaced(row) and not is_spaced(0)


def _holds_notes(table: Table, index: int, end: int) -> bool:
    """Whether such text is usual in this column, as long names and comments are."""
    rows = range(max(min(end // 2, _SAMPLE), 1))
    return sum(is_note(row_texts(table, row, [index])[0]) for row in rows) > len(rows) / 2


def _is_apart(table: Table, row: int, text: str) -> bool:
    """Words after an empty row, in a table that does not have one after every row."""
    if row < 2 or not _WORD.match(text) or text.lower() in MISSING:
        return False
    two_above, above, own = table.row_numbers[row - 2 : row + 1]
    return own - above > above - two_above or not any(row_texts(table, row - 1))
