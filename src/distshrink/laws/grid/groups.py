"""Rows pooled where they say nearly the same, and the likelihood of each group in each cell."""

from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.grid import Grid
from distshrink.noise.readings import Censoring, Measurement, NoiseLaw, Readings
from distshrink.observations.design import effective_counts

_MOST_GROUPS, _MOST_IF_ADDITIVE = 4000, 1500  # what pooling loses can be made up for if the noise is additive
# Pooling loses a twelfth of the squared bin width from the variance. A bin this many errors wide, times a power of
# the rows, keeps that loss below the sampling error.
_BIN_WIDTH, _BIN_POWER, _COARSENING = 0.8, -0.17, 1.3
_FINER_IF_REPEATED = 3  # learned noise may have peaks far narrower than its standard deviation
_BINS_PER_CELL = 1.5
_FARTHEST_BIN = 2**24
_NARROWEST_REACH = 0.02  # of the error: an unrounded value is read as an interval this narrow


class Groups(NamedTuple):
    """Each field is (groups,): the mean over the group's rows, or their effective number."""

    values: Array
    errors: Array
    levels: Array
    censoring: np.ndarray
    counts: Array

    def likelihood(self, law: NoiseLaw, grid: Grid, measurement: Measurement) -> Array:
        """L (groups, cells), up to a factor for each group that is the same under every candidate law:

            L_jc = the mean, over the two nodes x of cell c, of  P(yⱼ − hⱼ < reading ≤ yⱼ + hⱼ | x).

        The reach h is half a step of any rounding, and otherwise slight. A censored row's y is its limit, and it has
        the chance of the whole tail beyond that, averaged over the errors if its own is unknown. A blank one has 1.
        """
        half_cells = grid.width_at(self.values) / 2
        # Noise too fine for a cell's nodes to see is widened to the cell.
        reach = np.where(self.errors < half_cells, half_cells, _NARROWEST_REACH * self.errors)
        reach = np.maximum(reach, measurement.steps(self.levels) / 2)
        at_nodes = law.between(self.values, reach, self.levels, grid.nodes)
        for side in (Censoring.BELOW, Censoring.ABOVE):
            if (rows := self.censoring == side).any():
                factors = measurement.relative_errors if side in measurement.sides_without_errors else (1.0,)
                cdfs = (law.cdf(self.values[rows], self.levels[rows] * each**2, grid.nodes) for each in factors)
                below = sum(cdfs) / len(factors)
                at_nodes[rows] = below if side == Censoring.BELOW else 1 - below
        at_nodes[self.censoring == Censoring.BLANK] = 1
        return np.maximum(at_nodes[:, ::2] + at_nodes[:, 1::2], 1e-100) / 2


def log_levels(levels: Array) -> Array:
    return np.log(np.maximum(levels, 1e-300))


def joint_labels(*codes: np.ndarray) -> np.ndarray:
    """A label from 0 for each combination of whole numbers that occurs, in their order."""
    keys, span = np.zeros(len(codes[0]), dtype=np.int64), 1
    for code in codes:
        lowest = int(code.min())
        size = int(code.max()) - lowest + 1
        if size == 1:
            continue
        if span * size > 2**62:  # the keys would overflow, so they are numbered afresh
            keys, span = np.unique(keys, return_inverse=True)[1], len(keys)
        keys, span = keys * size + (code - lowest).astype(np.int64), span * size
    if span > 4 * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    return (np.cumsum(np.bincount(keys) > 0) - 1)[keys]  # a count is quicker than a sort


def pool(readings: Readings, grid: Grid, strata: np.ndarray) -> tuple[Groups, np.ndarray]:
    """The groups, none of which spans two strata, and each row's group (n,).

    Rows share a group if they fall in the same bin of their value and of the log of their level. The width of a value's
    bin follows its error, in powers of two.
    """
    values, errors, logs = readings.clipped, readings.errors, log_levels(readings.levels)
    on_spike = values == (np.nan if grid.atom is None else grid.edges[grid.atom])
    unit, origin = np.median(grid.widths), grid.middles[len(grid.middles) // 2]
    narrowest = grid.width_at(values) / _BINS_PER_CELL
    additive = readings.measurement.is_additive
    most_groups = _MOST_IF_ADDITIVE if additive else _MOST_GROUPS
    detail = errors / _FINER_IF_REPEATED if readings.measurement.is_replicated else errors
    fineness = _BIN_WIDTH * len(values) ** _BIN_POWER
    while True:
        octaves = np.round(np.log2(np.maximum(fineness * detail, narrowest) / unit))
        bins = np.clip(np.floor((values - origin) / (unit * 2**octaves)), -_FARTHEST_BIN, _FARTHEST_BIN)
        level_classes = np.round((logs - logs.max()) / fineness)
        labels = joint_labels(strata, level_classes, octaves, bins, on_spike.view(np.int8), readings.censoring)
        if labels.max() < most_groups or fineness > 1:
            break
        fineness *= _COARSENING

    weights = np.ones(len(values)) if readings.weights is None else effective_counts(readings.weights)
    counts = np.bincount(labels, weights).astype(float)

    def mean(by_row: np.ndarray) -> Array:
        return np.bincount(labels, weights * by_row) / counts

    means, levels = values[0] + mean(values - values[0]), mean(readings.levels)
    if additive:  # the scatter that pooling removes was part of the noise (Sheppard)
        levels = np.maximum(levels - mean((values - means[labels]) ** 2), levels / 2)
    return Groups(means, mean(errors), levels, np.round(mean(readings.censoring)), counts), labels
