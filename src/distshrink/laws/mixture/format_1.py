"""Only for denoisers saved in format 1, which must go on moving rows as their release did."""

from collections.abc import Callable

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.mixture.classes import noise_classes
from distshrink.shrinkage.steps import Step

_CLASSES = 32


def displacement(
    points: Array, errors: Array, step: Step, class_displacement: Callable[[Array, Array, Step], Array]
) -> Array:
    """Every row moves with its class, in proportion to its noise's variance."""
    labels, levels = noise_classes(errors, _CLASSES)
    moved = np.zeros_like(points)
    for label, level in enumerate(levels):
        rows = labels == label
        moved[rows] = class_displacement(points[rows], level, step) * (errors[rows] / level) ** 2
    return moved
