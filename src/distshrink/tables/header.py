"""Recognising a header, and finding columns in it by name."""

import difflib
import re
import unicodedata
from collections.abc import Sequence

HEADER_SEARCH_ROWS = 100

_NUMBER_LIKE = re.compile(r"([<>≤≥]=? ?)?[-+]?[\d.,]*\d[\d.,]*([eE][-+]?\d+)?")


def plain(name: str) -> str:
    """A name without the differences that people do not mean: case, stray spaces, Unicode forms."""
    return " ".join(unicodedata.normalize("NFKC", name).replace("\ufeff", "").replace("\u200b", "").casefold().split())


def has_columns(cells: Sequence[str], wanted: Sequence[str]) -> bool:
    return set(map(plain, wanted)) <= set(map(plain, cells))


def is_numeric_row(cells: Sequence[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    return bool(filled) and all(map(_NUMBER_LIKE.fullmatch, filled))


def numbered_header(count: int) -> list[str]:
    return [f"column{number}" for number in range(1, count + 1)]


def column_index(header: Sequence[str], name: str) -> int:
    exact = [index for index, cell in enumerate(header) if cell.strip() == name]
    matches = exact or [index for index, cell in enumerate(header) if plain(cell) == plain(name)]
    if len(matches) > 1:
        raise ValueError(f"{len(matches)} columns are named {name!r}; rename all but one")
    if not matches:
        spellings = {plain(cell): cell.strip() for cell in header}
        close = difflib.get_close_matches(plain(name), spellings, n=1)
        listed = ", ".join(repr(cell.strip()[:40]) for cell in header[:20]) + (", ..." if len(header) > 20 else "")
        hint = f"did you mean {spellings[close[0]]!r}? " if close else ""
        raise ValueError(f"there is no column {name!r}; {hint}the columns are {listed}")
    return matches[0]
