"""Rows are many, so whatever is asked of them is computed at a few readings and interpolated."""

from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.grid.grid import Grid
from distshrink.laws.grid.groups import Groups, joint_labels, log_levels
from distshrink.noise.readings import Censoring, Readings

_FINEST_STEP, _COARSENING, _MOST_RUNGS = 0.02, 1.3, 120  # the finest changes a row's error by 0.5% at most
_KNOTS_PER_ERROR, _KNOTS_PER_CELL = 4, 2
PREDICTOR_STEPS = np.array([0.05, 0.5])  # rows this close in both predictors share their law
_SAMPLED_ROWS = 50_000


@storable("ladder")
class Ladder(NamedTuple):
    """Levels at equal steps of their log. Rows on one rung share their noise."""

    origin: float
    step: float

    def rungs(self, levels: Array) -> Array:
        return np.round((log_levels(levels) - self.origin) / self.step)


def level_ladder(levels: Array) -> Ladder:
    """For rows in random order."""
    levels = levels[:_SAMPLED_ROWS]
    ladder = Ladder(float(np.quantile(log_levels(levels), 0.5, method="higher")), _FINEST_STEP)
    while len(np.unique(ladder.rungs(levels))) > _MOST_RUNGS:
        ladder = ladder._replace(step=ladder.step * _COARSENING)
    return ladder


class _RowClass(NamedTuple):
    rows: np.ndarray
    values: Array  # their readings
    knots: slice


class Knots:
    """Some readings for each class of rows with the same noise, censoring and predictors.

    `groups` holds those readings, as rows of their own. `strata` pairs each value of the predictors with the rising
    positions of its readings there. A knot is one of a stratum's readings, and the knots are numbered in that order.
    """

    def __init__(self, readings: Readings, predictors: Array, grid: Grid, ladder: Ladder) -> None:
        values, rungs = readings.clipped, ladder.rungs(readings.levels)
        steps = np.round(predictors / PREDICTOR_STEPS)
        labels = joint_labels(*steps.T, rungs, readings.censoring)
        self.size = len(values)
        self._classes: list[_RowClass] = []
        parts, start = [], 0
        for rows in rows_by_label(labels):
            first, own = rows[0], values[rows]
            side = readings.censoring[first]
            if side == Censoring.BLANK or (side != Censoring.NONE and not readings.has_limits_by_row):
                knots, errors, level = own[:1], readings.errors[rows[:1]], readings.levels[rows].mean()
            elif readings.measurement.is_additive:
                level = np.exp(ladder.origin + ladder.step * rungs[first])
                knots, errors = fixed_knots(own, np.sqrt(level), grid), np.sqrt(level)
            else:
                picked = rows[some_readings(own, readings.errors[rows], grid)]
                knots, errors, level = values[picked], readings.errors[picked], readings.levels[rows].mean()
            parts.append(np.broadcast_arrays(knots, errors, level, side, 1.0, *steps[first]))
            self._classes.append(_RowClass(rows, own, slice(start, start + len(knots))))
            start += len(knots)

        *fields, z, s = map(np.concatenate, zip(*parts, strict=True))
        self.groups = Groups(*fields)
        starts = np.flatnonzero(np.diff(joint_labels(z, s), prepend=-1))
        self.strata = [
            (np.array([z[start], s[start]]) * PREDICTOR_STEPS, np.arange(start, end))
            for start, end in zip(starts, [*starts[1:], len(z)], strict=True)
        ]

    def interpolated(self, at_knots: Array) -> Array:
        """From (figures, knots) to (figures, n), linearly in the reading within each class."""
        result = np.empty((len(at_knots), self.size))
        for rows, values, own in self._classes:
            result[:, rows] = [np.interp(values, self.groups.values[own], figure[own]) for figure in at_knots]
        return result


def rows_by_label(labels: np.ndarray) -> list[np.ndarray]:
    """The positions of each label, for labels from 0 that all occur."""
    small = labels.astype(np.min_scalar_type(labels.max()))  # which NumPy sorts by radix
    return np.split(np.argsort(small, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def fixed_knots(values: Array, error: float, grid: Grid) -> Array:
    """Those beside the values, from a sequence that the values do not affect. So no row depends on its neighbours."""
    edges = grid.edges[np.r_[True, grid.widths > 0]]
    spacing = error / _KNOTS_PER_ERROR
    far = 1e6 * max(spacing, edges[-1] - edges[0])  # the sequence goes on evenly beyond the grid
    edges = np.concatenate([[edges[0] - far], edges, [edges[-1] + far]])
    # The knots lie at the whole numbers of a position that rises by each cell's count of knots.
    counts = np.minimum(np.diff(edges) / spacing, _KNOTS_PER_CELL)
    counts[[0, -1]] = far / max(spacing, grid.widths[[0, -1]].max() / _KNOTS_PER_CELL)
    positions = np.concatenate([[-counts[0], 0], np.cumsum(counts[1:])])
    below = np.unique(np.floor(np.interp(values, edges, positions)))
    return np.interp(np.union1d(below, below + 1), positions, edges)


def some_readings(values: Array, errors: Array, grid: Grid) -> np.ndarray:
    """Positions of values in rising order. Counts and their like have no law between the readings that can occur."""
    values, firsts = np.unique(values, return_index=True)
    spacings = np.maximum(errors[firsts] / _KNOTS_PER_ERROR, grid.width_at(values) / _KNOTS_PER_CELL)
    gaps = np.diff(values) / spacings[1:]
    starts_stretch = np.diff(np.floor(np.cumsum(gaps)), prepend=0) > 0
    # A stretch keeps its last value too if a gap follows, so that nothing is interpolated across one.
    keep = np.r_[True, starts_stretch] | np.r_[starts_stretch & (gaps > 0.5), True]
    return firsts[keep]
