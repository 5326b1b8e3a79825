"""Writes an Excel workbook in which each cell has the type that it came with."""

import datetime
import decimal
import math
from pathlib import Path
from typing import Any

import openpyxl
import pyarrow
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import get_column_letter

from distshrink.tables.cells import ErrorCell, cell_text, decoded, python_values, texts
from distshrink.tables.table import Table
from distshrink.tables.text_types import numbers_in_text

_MAX_TEXT = 32_767


def write_workbook(path: Path, table: Table) -> None:
    columns, formats = zip(*(_column(table, index) for index in range(len(table.columns))), strict=True)
    for name, column in zip(table.header, columns, strict=True):
        if any(_is_illegal(value) for value in (name, *column)):
            raise ValueError(f"column {name!r} has text that xlsx cannot hold; write .csv or .parquet instead")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("denoised")
    for number, name in enumerate(table.header, start=1):  # a date in too narrow a column shows as ####
        has_dates = any(isinstance(value, datetime.date) for value in columns[number - 1][:100])
        sheet.column_dimensions[get_column_letter(number)].width = min(max(len(name) + 2, 20 if has_dates else 11), 40)

    def cell(value: Any, code: str = "General") -> Any:
        if value is None or value == "":
            return None
        if not isinstance(value, str) and code == "General":
            return value
        made = WriteOnlyCell(sheet, value)
        if not isinstance(value, str):
            made.number_format = code
        elif not isinstance(value, ErrorCell):  # openpyxl would make a formula of =A1, and an error of #REF!
            made.data_type = "s"
        return made

    sheet.append([cell(name) for name in table.header])
    for row in zip(*columns, strict=True):
        sheet.append(list(map(cell, row, formats)))
    book.save(path)


def _is_illegal(value: Any) -> bool:
    return isinstance(value, str) and (len(value) > _MAX_TEXT or bool(ILLEGAL_CHARACTERS_RE.search(value)))


def _column(table: Table, index: int) -> tuple[list[Any], str]:
    """The cells' values, and their number format."""
    column = decoded(table.columns[index])
    if isinstance(column, list):
        return [cell_text(cell) if _is_before_excel(cell) else cell for cell in column], table.formats.get(
            index, "General"
        )
    as_text = texts(column).to_pylist()
    if found := numbers_in_text(table, index):
        cells = [
            text if math.isnan(value) else value for value, text in zip(found.values.tolist(), as_text, strict=True)
        ]
        return cells, "0." + "0" * found.decimals if found.decimals else "General"
    if pyarrow.types.is_floating(column.type):
        return [float(text) if text and "inf" not in text else text for text in as_text], "General"
    if isinstance(column.type, pyarrow.BaseExtensionType):
        return as_text, "General"
    values = python_values(column)
    # As a whole or not at all, so that a column of long identifiers stays alike.
    return values if all(map(_fits_excel, values)) else as_text, "General"


def _fits_excel(value: Any) -> bool:
    if isinstance(value, int | decimal.Decimal):
        exact = decimal.Decimal(value).normalize()
        return len(exact.as_tuple().digits) <= 15 and exact.adjusted() < 15
    if isinstance(value, datetime.date | datetime.timedelta):
        return not _is_before_excel(value) and getattr(value, "tzinfo", None) is None
    return value is None or isinstance(value, datetime.time)


def _is_before_excel(value: Any) -> bool:
    """A date or duration that Excel would show as ####."""
    if isinstance(value, datetime.timedelta):
        return value < datetime.timedelta(0)
    return isinstance(value, datetime.date) and value.year < 1900
