"""A table whose cells keep the types that they had in the file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow

from distshrink.arrays import Array
from distshrink.tables.header import column_index

MAX_ROWS = 5_000_000
MAX_CELLS = 50_000_000

Column = Any  # a pyarrow.ChunkedArray; where each cell has its own type, as in a workbook, a list
Record = tuple[int, list[Any]]  # a row's number in the file, and its cells, with "" for an empty one


def require_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise ValueError(f"the table is too large: the limits are {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")


def is_blank(cells: Iterable[Any]) -> bool:
    return all(isinstance(cell, str) and not cell.strip() for cell in cells)


def keeps_empty_rows(header: Sequence[str], wanted: Sequence[str]) -> bool:
    """An empty row can be a record whose values are missing only if the table holds nothing else."""
    return len({column_index(header, name) for name in wanted}) == len(header)


@dataclass
class Table:
    header: list[str]
    columns: list[Column]
    row_numbers: np.ndarray  # as an editor or a spreadsheet shows them
    delimiter: str | None = None  # only of a text file, whose cells have no types
    notes: list[str] = field(default_factory=list)
    metadata: dict[bytes, bytes] = field(default_factory=dict)  # of a Parquet file
    periods: set[int] = field(default_factory=set)  # columns of a survey's months, quarters and the like
    # These six are by the column's index.
    formats: dict[int, str] = field(default_factory=dict)  # a workbook's number formats
    value_labels: dict[int, dict[Any, str]] = field(default_factory=dict)  # what a survey's codes stand for
    merged: dict[int, list[tuple[slice, Any]]] = field(default_factory=dict)  # rows that share a cell, and its value
    stored: dict[int, Array] = field(default_factory=dict)  # the numbers behind a survey's dates and times
    unusable: dict[int, str] = field(default_factory=dict)  # why the values cannot be read
    parsed: dict[int, Array] = field(default_factory=dict)  # the numbers that text was read as

    def __len__(self) -> int:
        return len(self.row_numbers)

    def name(self, index: int) -> str:
        return self.header[index].strip()

    def place(self, row: int, index: int) -> str:
        return f"row {self.row_numbers[row]}, column {self.name(index)!r}"

    def find(self, name: str) -> int:
        """The index of a column whose values are about to be used."""
        index = column_index(self.header, name)
        if index in self.unusable:
            raise ValueError(self.unusable[index])
        return index

    def append(self, name: str, values: Array, rows: np.ndarray) -> None:
        """Add a column with `values` in the rows that the mask `rows` marks. Other rows, and NaN, are left empty."""
        filled = np.full(len(self), np.nan)
        filled[rows] = values
        self.header.append(name)
        self.columns.append(pyarrow.chunked_array([pyarrow.array(filled, mask=np.isnan(filled))]))

    def part(self, rows: np.ndarray, indices: Sequence[int]) -> "Table":
        """Some rows of some columns, by position. It shares this table's notes."""
        columns = [self.columns[index] for index in indices]
        columns = [[each[row] for row in rows] if isinstance(each, list) else each.take(rows) for each in columns]
        part = Table(
            [self.header[index] for index in indices], columns, self.row_numbers[rows], self.delimiter, self.notes
        )
        for name in ("formats", "value_labels", "unusable", "stored", "parsed"):
            known = getattr(self, name)
            kept = {new: known[old] for new, old in enumerate(indices) if old in known}
            setattr(
                part,
                name,
                {index: each[rows] if isinstance(each, np.ndarray) else each for index, each in kept.items()},
            )
        return part

    @classmethod
    def from_records(
        cls, header: list[str], records: Iterable[Record], wanted: Sequence[str], delimiter: str | None = None
    ) -> "Table":
        width, keeps_empty = len(header), keeps_empty_rows(header, wanted)
        columns: list[list[Any]] = [[] for _ in header]
        numbers: list[int] = []
        short = 0
        for number, cells in records:
            if is_blank(cells) and not (keeps_empty and len(cells) >= width):
                continue
            if len(cells) != width:
                if not is_blank(cells[width:]) or delimiter == " ":
                    raise ValueError(f"row {number} has {len(cells)} field(s), but the header has {width}")
                short += len(cells) < width
                cells = (cells + [""] * width)[:width]
            numbers.append(number)
            for column, cell in zip(columns, cells, strict=True):
                column.append(cell)
            if len(numbers) % 4096 == 0:
                require_size(len(numbers), width)
        require_size(len(numbers), width)
        notes = [f"{short} row(s) are shorter than the header; their last cells count as empty"] if short else []
        return cls(header, columns, np.array(numbers, int), delimiter, notes)
