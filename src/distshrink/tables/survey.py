"""Stata, SPSS and SAS files, through pyreadstat."""

import io
import re
from typing import Any

import numpy as np
import pyarrow

from distshrink.arrays import Array
from distshrink.tables.short_floats import from_float32, from_truncated
from distshrink.tables.survey_dates import dated, is_period
from distshrink.tables.table import Column, Table, require_size

# The name of pyreadstat's reader, and how such a file begins.
_SIGNATURES = {
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sav": rb"\$FL[23]",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
}
_PORTABLE_TAG = 456  # where SPSSPORT stands in a .por file, not counting line ends
_EVERY_BYTE = "ISO-8859-1"  # gives each byte a character, so that the bytes can be had back


def survey_format(content: bytes) -> str | None:
    start = re.sub(rb"[\r\n]", b"", content[:600])
    if start.startswith(b"SPSSPORT", _PORTABLE_TAG) or b"ASCII SPSS PORT FILE" in start[:200]:
        raise ValueError("SPSS portable files (.por) are not supported; save it as .sav or CSV")
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, content)), None)


def read_survey(content: bytes, kind: str, encoding: str | None) -> Table:
    import pyreadstat

    faults = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError)
    try:
        return _read(content, kind, encoding)
    except faults as error:
        problem = ValueError(f"the file is damaged, or its text needs --encoding ({error})")
    if encoding is not None:
        raise problem
    try:  # one bad byte, perhaps in a column that nobody needs, must not stop the rest
        return _with_text_mended(_read(content, kind, _EVERY_BYTE))
    except faults:
        raise problem from None


def _read(content: bytes, kind: str, encoding: str | None) -> Table:
    import pyreadstat

    def read(**options: Any) -> Any:
        reader, file = getattr(pyreadstat, f"read_{kind}"), io.BytesIO(content)
        return reader(file, encoding=encoding, output_format="dict", disable_datetime_conversion=True, **options)

    about = read(metadataonly=True, **({"user_missing": True} if kind == "sav" else {}))[1]
    require_size(about.number_rows or 0, about.number_columns)
    data = read()[0]
    table = Table(list(data), [], np.arange(1, len(next(iter(data.values()), [])) + 1))
    require_size(len(table), len(data))
    for index, (name, cells) in enumerate(data.items()):
        if about.readstat_variable_types[name] == "string":
            table.columns.append(pyarrow.chunked_array([pyarrow.array(cells, pyarrow.string(), from_pandas=True)]))
            continue
        values = pyarrow.array(cells, pyarrow.float64()).to_numpy(zero_copy_only=False)
        display, codes = about.original_variable_types[name] or "", about.variable_value_labels.get(name, {})
        if (dates := dated(values, kind, display, codes)) is not None:
            table.stored[index] = values
            if is_period(kind, display):
                table.periods.add(index)
        elif kind == "dta" and display.lstrip("%-").startswith("tb"):
            table.notes.append(
                f"column {name!r} has dates of a business calendar, which stay the numbers that it stores"
            )
        table.columns.append(_numbers(values, name, kind, about) if dates is None else dates)
    table.value_labels = {table.header.index(name): codes for name, codes in about.variable_value_labels.items()}
    if about.missing_ranges:
        table.notes.append(f"codes declared as missing, in {len(about.missing_ranges)} column(s), count as empty")
    return table


def _numbers(values: Array, name: str, kind: str, about: Any) -> Column:
    # SPSS and SAS store whole numbers, such as codes, as floats.
    if (np.isnan(values) | ((values == np.round(values)) & (np.abs(values) < 2**53))).all():
        return pyarrow.chunked_array([pyarrow.array(values, from_pandas=True).cast(pyarrow.int64())])
    if about.readstat_variable_types[name] == "float":
        values = from_float32(values)
    elif kind in ("sas7bdat", "xport") and 0 < (width := about.variable_storage_width[name]) < 8:
        values = from_truncated(values, width, is_transport=kind == "xport")
    return pyarrow.chunked_array([pyarrow.array(values, from_pandas=True)])


def _with_text_mended(table: Table) -> Table:
    table.header = [_mended(name) for name in table.header]
    for index, column in enumerate(table.columns):
        if not isinstance(column, list) and column.type == pyarrow.string():
            table.columns[index] = pyarrow.chunked_array([list(map(_mended, column.to_pylist()))], column.type)
    for index, meanings in table.value_labels.items():
        table.value_labels[index] = {_mended(code): _mended(words) for code, words in meanings.items()}
    table.notes.append(
        "some text is not in the file's own encoding, so it is read as UTF-8 or else Windows-1252; "
        "if it looks wrong, give --encoding"
    )
    return table


def _mended(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    stored = cell.encode(_EVERY_BYTE)
    try:
        return stored.decode()
    except UnicodeError:
        return stored.decode("cp1252", errors="replace")
