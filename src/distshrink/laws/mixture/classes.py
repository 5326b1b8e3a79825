"""Groups rows with similar standard errors, so that each group can share one computation."""

from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array

# Rows that claim to be exact would let a component collapse onto them.
LOWEST_LEVEL = 0.1


class Classes(NamedTuple):
    labels: np.ndarray  # (n,)
    levels: Array  # each class's root-mean-square error, (classes, d)

    def misfit(self, errors: Array) -> Array:
        """How far each cell's error lies from its class's, as the size of a log ratio."""
        return np.abs(np.log(np.maximum(errors, LOWEST_LEVEL) / self.levels[self.labels]))


def nearest_classes(errors: Array, levels: Array) -> Classes:
    """Each row in the nearest of some given classes."""
    labels, least = np.zeros(len(errors), dtype=np.intp), np.full(len(errors), np.inf)
    if len(levels) > 1:
        logs = np.log(np.maximum(errors, LOWEST_LEVEL))
        for label, level in enumerate(levels):
            misfit = np.abs(logs - np.log(level)).max(1)
            labels[misfit < least] = label
            least = np.minimum(misfit, least)
    return Classes(labels, levels)


def noise_classes(errors: Array, most: int) -> Classes:
    """The classes on the finest log grid that needs no more than `most`."""
    errors = np.maximum(errors, LOWEST_LEVEL)
    if (errors == errors[0]).all():
        return Classes(np.zeros(len(errors), dtype=np.intp), errors[:1])
    logs, step = np.log(errors), 0.05
    while (labels := _labels_on_grid(logs, step, most)) is None:
        step *= 1.5
    squares = np.column_stack([np.bincount(labels, column**2) for column in errors.T])
    return Classes(labels, np.sqrt(squares / np.bincount(labels)[:, None]))


def _labels_on_grid(logs: Array, step: float, most: int) -> np.ndarray | None:
    """(n,): a label for each point of the grid that has rows. None if that takes more than `most`."""
    labels = np.zeros(len(logs), dtype=np.intp)
    for column in np.round(logs / step).astype(np.intp).T:
        labels = np.unique(labels * 2**20 + column, return_inverse=True)[1]
        if labels.max() >= most:
            return None
    return labels
