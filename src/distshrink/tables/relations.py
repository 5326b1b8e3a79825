"""Cells such as <0.2 and >35, which give a limit in place of a reading."""

from enum import IntEnum

import numpy as np
import pyarrow
import pyarrow.compute as compute

from distshrink.tables.cells import matches


class Relation(IntEnum):
    """How the reading stands to the cell's number."""

    EQUAL = 0
    BELOW = 1
    AT_MOST = 2
    ABOVE = 3
    AT_LEAST = 4


# A sign of two characters must come after the one that it begins with.
_SIGNS = {
    Relation.BELOW: r"[<\x{ff1c}]",
    Relation.ABOVE: r"[>\x{ff1e}]",
    Relation.AT_MOST: "<=|=<|[≤⩽≦]",
    Relation.AT_LEAST: ">=|=>|[≥⩾≧]",
}
_ANY_SIGN = rf"^\s*({'|'.join(reversed(_SIGNS.values()))})\s*"
_NUMBER = r"[-+−]?[.,]?\d"
_NAME = r"(?i:[lu]?lo[dq]|m?[dqr]l|[lu]d|lq|nwg|bg)$"  # what laboratories call their limits
LIMIT_CELL = rf"{_ANY_SIGN}({_NUMBER}|{_NAME})"


def split_relations(cells: pyarrow.ChunkedArray) -> tuple[pyarrow.ChunkedArray, np.ndarray]:
    """The cells without their signs, and each one's `Relation`. A limit that is only named, as in <LOD, leaves ""."""
    relations = np.full(len(cells), Relation.EQUAL, dtype=np.int8)
    if not (is_limit := matches(cells, LIMIT_CELL)).any():
        return cells, relations
    for relation, sign in _SIGNS.items():
        relations[is_limit & matches(cells, rf"^\s*({sign})")] = relation
    bare = compute.replace_substring_regex(cells, rf"{_ANY_SIGN}({_NAME})?", "")
    return compute.if_else(is_limit, bare, cells), relations
