"""An order of the rows that follows from what they hold, so that the order in which they came cannot matter."""

import numpy as np

_SHUFFLE_SEED = 0


def content_order(*tables: np.ndarray | None, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
    """Positions (n,) that shuffle the rows of some arrays (n,) or (n, k), in one way whatever order they are in.

    So the first m of them are a random sample. The rows are sorted by one sum of their columns, each scaled to the
    range from 0 to 1, which makes the order the same in any units. Only equal rows can change places.
    With `rows`, only those are ordered, and the positions are among them.

    >>> values = np.array([3.0, 1.0, 4.0, 1.5])
    >>> np.array_equal(values[content_order(values)], values[::-1][content_order(values[::-1])])
    True
    """
    columns = [column for table in tables if table is not None for column in np.atleast_2d(table.T)]
    keys, multipliers = np.zeros(len(columns[0][rows])), np.random.default_rng(_SHUFFLE_SEED)
    for whole in columns:
        column = whole[rows]
        if len(column) and (span := float(np.ptp(column))):
            keys += (column - column.min()) / span * multipliers.uniform(0.5, 1)
    return np.argsort(keys)[np.random.default_rng(_SHUFFLE_SEED).permutation(len(keys))]
