"""Reading and writing users' files. Internal."""

from distshrink.tables.categories import labels, labels_or_gaps, numbers_or_labels, one_row_a_unit
from distshrink.tables.columns import Numbers, numeric_columns
from distshrink.tables.reading import read_table
from distshrink.tables.relations import Relation
from distshrink.tables.table import Table
from distshrink.tables.writing import OUTPUT_SUFFIXES, require_writable, write_table

__all__ = [
    "OUTPUT_SUFFIXES",
    "Numbers",
    "Relation",
    "Table",
    "labels",
    "labels_or_gaps",
    "numbers_or_labels",
    "numeric_columns",
    "one_row_a_unit",
    "read_table",
    "require_writable",
    "write_table",
]
