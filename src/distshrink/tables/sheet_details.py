"""What calamine does not tell of a sheet: hidden rows, error cells, number formats and uncomputed formulas."""

import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError, iterparse

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import coordinate_to_tuple

from distshrink.tables.cells import ErrorCell
from distshrink.tables.xlsx_parts import Parts, elements

Place = tuple[int, int]  # row and column, from 0
Range = tuple[Place, Place]  # the first cell and the last

_REFERENCE = r"[A-Za-z]{1,3}\d+"
_RANGE = re.compile(f"({_REFERENCE}):({_REFERENCE})")
# A number format that shows 0.2 as <0.2, as laboratories use to keep their columns numeric.
_SHOWN_AS_A_LIMIT = re.compile(r'["\\]?([<>]=?|[≤≥])["\\ ]*(General|[#0][#0.,]*)')
_FILLED_CELL = re.compile(rf"""<(?:\w+:)?c\b[^>]*?\sr=["']({_REFERENCE})["'][^>]*(?<!/)>\s*<(?!/)""".encode())


@dataclass
class Details:
    is_known: bool = True  # not of an xls file, or of a sheet whose XML is faulty
    height: int = 0
    width: int = 0
    hidden: set[int] = field(default_factory=set)  # row numbers, from 1
    texts: dict[Place, str] = field(default_factory=dict)  # errors such as #N/A, and numbers shown as 007 or <0.2
    formulas: dict[Place, str] = field(default_factory=dict)  # those with no stored value
    formats: dict[int, str] = field(default_factory=dict)  # of the columns whose numbers all share one
    merged: list[Range] = field(default_factory=list)


def sheet_details(parts: Parts, name: str) -> Details:
    content = parts.read(parts.sheets.get(name, ""))
    try:
        details = _parsed(parts, content)
    except (ParseError, ValueError):  # calamine may still read it, so its size must be known
        details = Details(is_known=False)
        for cell in _FILLED_CELL.finditer(content):
            row, column = _place(cell[1].decode())
            details.height, details.width = max(details.height, row + 1), max(details.width, column + 1)
    after_cells = content[max(content.rfind(b"sheetData>"), 0) :]
    corners = (_RANGE.fullmatch(each.get("ref", "")) for each in elements(after_cells, "mergeCell"))
    details.merged = [(_place(each[1]), _place(each[2])) for each in corners if each]
    return details


def _place(reference: str) -> Place:
    row, column = coordinate_to_tuple(reference.upper())
    return row - 1, column - 1


def _parsed(parts: Parts, content: bytes) -> Details:
    details, codes = Details(), _format_codes(parts.read(parts.styles))
    padded = {style: len(code) for style, code in codes.items() if re.fullmatch("00+", code)}
    signs = {style: found[1] for style, code in codes.items() if (found := _SHOWN_AS_A_LIMIT.fullmatch(code))}
    styles: dict[int, Counter[str]] = defaultdict(Counter)
    zeros, is_computed = {}, False
    for place, cell, value, formula in _cells(content, details.hidden):
        details.height, details.width = max(details.height, place[0] + 1), max(details.width, place[1] + 1)
        kind, style = cell.get("t", "n"), cell.get("s", "0")
        if formula is not None:
            if value is None or (not value and kind != "str"):
                details.formulas[place] = f"={formula or '(shared formula)'}"
            elif value == "0":
                zeros[place] = f"={formula}"
            else:
                is_computed = True
        if kind == "e" and value:
            details.texts[place] = ErrorCell(value)
        elif kind == "n" and value:
            styles[place[1]][codes.get(style, "General")] += 1
            if style in padded and value.isdecimal():
                details.texts[place] = value.zfill(padded[style])
            elif style in signs:
                details.texts[place] = f"{signs[style]}{float(value):.15g}"
    # Some programs store 0 for every formula, and ask the spreadsheet to compute them on opening.
    if not is_computed and re.search(rb'fullCalcOnLoad="(1|true)"', parts.read(parts.workbook)):
        details.formulas |= zeros
    details.formats = {column: next(iter(used)) for column, used in styles.items() if len(used) == 1}
    return details


def _cells(content: bytes, hidden: set[int]) -> Iterator[tuple[Place, Element, str | None, str | None]]:
    """Each filled cell, with its stored value and its formula. Adds the hidden rows to `hidden`."""
    number = 0
    for _, row in iterparse(io.BytesIO(content.lstrip())):
        if row.tag.endswith("sheetData"):
            return
        if not row.tag.endswith("}row") and row.tag != "row":
            continue
        space, number = row.tag.removesuffix("row"), int(row.get("r", number + 1))
        if row.get("hidden") in ("1", "true"):
            hidden.add(number)
        place = number - 1, -1
        for cell in row:
            place = _place(cell.attrib["r"]) if cell.get("r") else (place[0], place[1] + 1)
            if len(cell):
                yield place, cell, cell.findtext(f"{space}v"), cell.findtext(f"{space}f")
        row.clear()


def _format_codes(styles: bytes) -> dict[str, str]:
    def within(tag: bytes) -> bytes:
        found = re.search(rb"%b[\s>].*%b>" % (tag, tag), styles, re.S)
        return found[0] if found else b""

    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    for each in elements(within(b"numFmts"), "numFmt"):
        codes[each.get("numFmtId", "")] = each.get("formatCode") or "General"
    cell_styles = elements(within(b"cellXfs"), "xf")
    return {str(index): codes.get(style.get("numFmtId", "0"), "General") for index, style in enumerate(cell_styles)}
