"""Where a text file's table starts, and what separates its cells."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from distshrink.tables.footnotes import is_split_note
from distshrink.tables.header import HEADER_SEARCH_ROWS, is_numeric_row, plain
from distshrink.tables.table import Record, is_blank

_DELIMITERS = (",", ";", "\t", "|", " ")  # in order of preference; " " is any run of blanks


class TextLayout(NamedTuple):
    delimiter: str
    start: int  # the number of the first row
    has_row_names: bool  # a first column with no heading over it, as R's write.table writes


def records(text: str, delimiter: str, *, strict: bool = True) -> Iterator[Record]:
    lines: Iterator[str] = io.StringIO(text, newline="")
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    # The mark makes an unclosed quote visible: it would swallow every later row.
    reader = csv.reader(itertools.chain(lines, ["\0"]), delimiter=delimiter, skipinitialspace=delimiter == " ")
    number = 1
    for cells in reader:
        if cells and cells[-1].endswith("\0"):
            if cells != ["\0"] and strict:
                raise ValueError(f"row {number} opens a quote that is never closed")
            return
        yield number, cells
        number = reader.line_num + 1


def find_layout(text: str, wanted: Sequence[str]) -> TextLayout:
    """The delimiter and header row that name the most wanted columns, and then that fit the rows below best."""
    best: tuple[tuple[float, ...], TextLayout] | None = None
    quoted = {number for number, line in enumerate(io.StringIO(text, newline=""), 1) if line.startswith('"')}
    for delimiter in _DELIMITERS:
        filled = (record for record in records(text, delimiter, strict=False) if "".join(record[1]).strip())
        top = list(itertools.islice(filled, 3 * HEADER_SEARCH_ROWS))
        for index, (number, cells) in enumerate(top[:HEADER_SEARCH_ROWS]):
            below = [row for _, row in top[index + 1 :]]
            named = len(set(map(plain, wanted)) & set(map(plain, cells)))
            fitting = sum(len(row) >= len(cells) and not "".join(row[len(cells) :]).strip() for row in below)
            # Without R's quotes, the extra cell may come from a decimal comma, from "1 250", or from a title.
            needs_quotes = delimiter == "," or (delimiter == " " and len(cells) == 1) or not named
            has_row_names = _has_row_names(len(cells), top[index + 1 :], delimiter, quoted, needs_quotes)
            fit = 1 if has_row_names else round(fitting / max(len(below), 1), 1)
            rank = (named, fit, len(cells) + has_row_names > 1, not has_row_names, -index)
            if best is None or rank > best[0]:
                best = rank, TextLayout(delimiter, number, has_row_names)
            if is_numeric_row(cells) and all(map(is_numeric_row, below[:1])):  # the data have begun
                break
    if best is None:
        raise ValueError("the file is empty")
    return best[1]


def _has_row_names(width: int, below: list[Record], delimiter: str, quoted: set[int], needs_quotes: bool) -> bool:
    """Every row has one more cell than the header, and starts with a name of its own."""
    rows = list(itertools.takewhile(lambda record: len(record[1]) == width + 1, below))
    if len(rows) < 2 or (len(rows) < len(below) and not is_split_note(below[len(rows)][1], delimiter)):
        return False
    names = {cells[0] for _, cells in rows}
    if len(names) < len(rows) or "" in names:
        return False
    if quoted.issuperset(number for number, _ in rows) and not is_blank(cells[-1] for _, cells in rows):
        return True
    has_decimals = any(re.fullmatch(r"[-+]?\d*[.,]\d+", name) for name in names)
    # A last cell that is mostly empty is a trailing delimiter, or a remark.
    return not (needs_quotes or has_decimals) and sum(bool(cells[-1].strip()) for _, cells in rows) > len(rows) / 2
