"""Parquet files, in and out."""

import io
import json
from pathlib import Path

import numpy as np
import pyarrow
import pyarrow.parquet

from distshrink.tables.cells import cell_text, is_number, matches, texts
from distshrink.tables.numbers import is_missing
from distshrink.tables.relations import LIMIT_CELL
from distshrink.tables.table import Column, Table, require_size
from distshrink.tables.text_types import numbers_in_text


def read_parquet(content: bytes) -> Table:
    import pandas

    pyarrow.array(pandas.array([], "period[D]"))  # teaches Arrow pandas' periods and intervals
    file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    require_size(file.metadata.num_rows, file.metadata.num_columns)
    data = file.read()
    return Table(data.column_names, data.columns, np.arange(1, len(data) + 1), metadata=data.schema.metadata or {})


def parquet_names(table: Table) -> list[str]:
    return [name or f"column{number}" for number, name in enumerate(table.header, start=1)]


def write_parquet(path: Path, table: Table) -> None:
    columns = [_typed(table, index) for index in range(len(table.columns))]
    metadata = dict(table.metadata)
    if b"pandas" in metadata:  # keeps the index and the types; the new names are text, whatever the old ones were
        metadata[b"pandas"] = json.dumps(json.loads(metadata[b"pandas"]) | {"column_indexes": []}).encode()
    pyarrow.parquet.write_table(pyarrow.table(columns, parquet_names(table), metadata=metadata), path)


def _typed(table: Table, index: int) -> Column:
    column = table.columns[index]
    if isinstance(column, list):
        return _one_type(table, index)
    found = numbers_in_text(table, index)
    if found is None:
        return column
    lost = np.isnan(found.values) & ~is_missing(column)
    if matches(column.filter(lost), LIMIT_CELL).any():  # a limit is data, and only text can hold it
        return column
    if lost.any():
        table.notes.append(f"{table.place(int(lost.argmax()), index)} is left empty: a Parquet column has one type")
    numbers = pyarrow.array(found.values, from_pandas=True)
    return numbers.cast(pyarrow.int64()) if found.decimals == 0 else numbers


def _one_type(table: Table, index: int) -> Column:
    """A column where any cell can have any type, as in a workbook."""
    column = table.columns[index]
    if all(isinstance(cell, str) for cell in column):
        return pyarrow.array([cell or None for cell in column], pyarrow.string())
    cells = [None if gap else cell for cell, gap in zip(column, is_missing(texts(column)), strict=True)]
    kinds = {float if is_number(cell) else type(cell) for cell in cells if cell is not None}
    if {kind.__name__ for kind in kinds} == {"date", "datetime"}:  # midnight is read as a date
        return pyarrow.array(np.array(cells, "datetime64[us]"))
    if len(kinds) == 1:
        return pyarrow.array(cells)
    table.notes.append(f"column {table.name(index)!r} mixes types, so Parquet holds it as text")
    return pyarrow.array([cell_text(cell) or None for cell in column])
