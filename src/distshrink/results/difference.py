"""The difference between two groups' means."""

from collections.abc import Sequence

import numpy as np

from distshrink.observations.design import Design
from distshrink.results import estimates
from distshrink.results.column import FittedColumn
from distshrink.results.estimates import Estimate


def difference_in_means(
    columns: Sequence[FittedColumn], members: Sequence[np.ndarray], design: Design | None, level: float
) -> Estimate:
    """The first less the second. Each end comes from the facing ends of their intervals (Zou and Donner's MOVER).

    An end lies √(a² + b² − 2ρab) from the difference, for a and b the lengths of those two sides.
    `members` are each group's rows in the whole design. Groups that share clusters have correlated means.
    """
    first, second = (estimates.mean(column.posterior, level) for column in columns)
    correlation = _correlation_of_means(columns, members, design) if design else 0.0

    def reach(one: float, other: float) -> float:
        return float(np.sqrt(max(one**2 + other**2 - 2 * correlation * one * other, 0)))

    value = first.value - second.value
    down = reach(first.value - first.low, second.high - second.value)
    up = reach(first.high - first.value, second.value - second.low)
    return Estimate(value, value - down, value + up)


def _correlation_of_means(columns: Sequence[FittedColumn], members: Sequence[np.ndarray], design: Design) -> float:
    residuals = np.zeros((len(design.weights), 2))
    for own, column, rows in zip(residuals.T, columns, members, strict=True):
        readings = column.measured
        mean = np.average(readings.values, weights=readings.weights)
        own[np.flatnonzero(rows)[column.counted]] = readings.values - mean
    covariance = design.covariance_of_mean(residuals)
    return float(covariance[0, 1] / (np.sqrt(covariance[0, 0] * covariance[1, 1]) or 1))
