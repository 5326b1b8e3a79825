"""Recognises a row of units under the header."""

import re
from collections.abc import Sequence

from distshrink.tables.cells import row_texts
from distshrink.tables.numbers import MISSING
from distshrink.tables.table import Table

# Starts as a reading does: 5, <5, 5 mg or a date, but not 10^9/L or 1/s.
_READING = re.compile(
    r"(?!10[\^*⁰¹²³⁴⁵⁶⁷⁸⁹⁻]|10[eE]\d+/|10*/[^\W\d])[-+−<>≤≥~=(\[\"$€£.,\s]*\d|[#<>≤≥].|[-+]?inf", re.I
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/%‰°²³^·$€£¥].*|(in )?([pnuµμmcdhkMG]?(m|g|s|l|L|mol|M|Pa|Hz|V|A|W|Wh|J|N|K|Gy|Sv|Bq|cal|bar|eV"
    r"|B)|mm ?Hg|bpm|rpm|pp[mbt]|psi|min|sec|h|hrs?|d|yrs?|t|ha|lbs?|oz|ft|in|deg ?[CF]?|[CFU]|IU|NTU|USD|EUR|GBP|CHF"
    r"|(second|minute|hour|day|week|month|year|point|count|unit|percent)s?)"
)


def starts_with_units(table: Table, indices: Sequence[int]) -> bool:
    """A word in place of a reading, such as "pending", is not a unit: its row goes on like any other."""
    if len(table) < 2:
        return False
    first, second = row_texts(table, 0), row_texts(table, 1)
    words = {index for index, cell in enumerate(first) if cell.strip("-–—").lower() not in MISSING}
    chosen = words.intersection(indices)
    if not chosen:  # a dash stands for "no unit"
        has_dash = any(first[index] in ("-", "–", "—") for index in indices)
        return has_dash and all(_UNIT.fullmatch(first[index]) and not _READING.match(first[index]) for index in words)
    if any(_READING.match(first[index]) for index in words):
        return False
    if all(_UNIT.fullmatch(first[index]) for index in chosen):
        return True
    # In another language, the other columns must show it: none holds a value here, or one of numbers holds a word too.
    others = [index for index in range(len(first)) if index not in indices and second[index]]
    return bool(others) and (
        words == chosen or any(index in words and _READING.match(second[index]) for index in others)
    )
