"""Knots for many rows with covariates, where nearly every row would be a class of its own.

A row's figures are interpolated linearly in its reading, its two predictors and the log of its noise's level. The error
is then of second order in the steps, which can be several times those of `Knots`.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.grid import Grid
from distshrink.laws.grid.groups import Groups, joint_labels, log_levels
from distshrink.laws.grid.knots import Ladder, fixed_knots, rows_by_label, some_readings
from distshrink.noise.readings import Censoring, NoiseForm, Readings

_WIDTH_STEP = 1.0  # of the second predictor, which seldom changes the law's width by more than a third
_LEVEL_STEP = 0.3  # 15% of the error, which interpolation follows to 0.3%
_ROWS_AT_ONCE = 50_000  # bounds the memory


class BlendedKnots:
    """It answers as `Knots` does. `centre_step` is that of the first predictor."""

    def __init__(self, readings: Readings, predictors: Array, grid: Grid, ladder: Ladder, centre_step: float) -> None:
        self.size = len(readings)
        self._place_readings(readings, grid, ladder)
        steps = np.array([centre_step, max(_WIDTH_STEP, 3 * centre_step)])
        corners = self._place_predictors(predictors / steps)

        self._needed = np.zeros((len(corners), len(self.groups.values)), dtype=bool)
        for _, entries, _ in self._neighbours():
            self._needed.ravel()[entries] = True
        self.strata = [(corner * steps, np.flatnonzero(own)) for corner, own in zip(corners, self._needed, strict=True)]

    def interpolated(self, at_knots: Array) -> Array:
        """From (figures, knots) to (figures, n)."""
        table, result = np.zeros((self._needed.size, len(at_knots))), np.zeros((self.size, len(at_knots)))
        table[self._needed.ravel()] = at_knots.T
        for rows, entries, weights in self._neighbours():
            result[rows] += weights[:, None] * table.take(entries, axis=0)
        return result.T

    def _place_readings(self, readings: Readings, grid: Grid, ladder: Ladder) -> None:
        """Finds `groups`, and for each of a row's one or two levels its weight and its place (levels, n) among them."""
        # Replicates come in whole numbers, and a cv is the same for all, so those keep their own level.
        blends = readings.measurement.is_additive or readings.measurement.first_law.form is NoiseForm.COUNTS
        if blends:
            positions = (log_levels(readings.levels) - ladder.origin) / _LEVEL_STEP
        else:
            positions = ladder.rungs(readings.levels)
        rungs = np.floor(positions)
        upper = positions - rungs
        self._level_weights = np.array([1 - upper, upper] if upper.any() else [1 - upper])
        self._places = np.zeros(self._level_weights.shape)

        members: dict[tuple[float, int], list[tuple[int, np.ndarray]]] = {}
        for rows in rows_by_label(joint_labels(rungs, readings.censoring)):
            for above in range(len(self._places)):
                members.setdefault((rungs[rows[0]] + above, readings.censoring[rows[0]]), []).append((above, rows))

        values, parts, start = readings.clipped, [], 0
        for (rung, side), own in members.items():
            rows = np.concatenate([each for _, each in own])
            level = np.exp(ladder.origin + _LEVEL_STEP * rung) if blends else readings.levels[rows].mean()
            if side == Censoring.BLANK or (side != Censoring.NONE and not readings.has_limits_by_row):
                knots, errors = values[rows[:1]], readings.errors[rows[:1]]
            elif readings.measurement.is_additive:
                knots, errors = fixed_knots(values[rows], np.sqrt(level), grid), np.sqrt(level)
            else:
                picked = rows[some_readings(values[rows], readings.errors[rows], grid)]
                knots, errors = values[picked], readings.errors[picked]
            for above, each in own:
                self._places[above, each] = start + np.interp(values[each], knots, np.arange(len(knots)))
            parts.append(np.broadcast_arrays(knots, errors, level, side, 1.0))
            start += len(knots)
        self.groups = Groups(*map(np.concatenate, zip(*parts, strict=True)))

    def _place_predictors(self, positions: Array) -> Array:
        """The lattice's points (strata, 2) at the corners of the squares that hold rows. `positions` is (n, 2)."""
        lowest = np.floor(positions)
        self._squares, self._within = joint_labels(*lowest.T), positions - lowest
        self._offsets = list(itertools.product(*([0, 1] if each.any() else [0] for each in self._within.T)))
        of_squares = np.zeros((self._squares.max() + 1, 2))
        of_squares[self._squares] = lowest
        with_repeats = np.vstack([of_squares + offset for offset in self._offsets])
        corners, labels = np.unique(with_repeats, axis=0, return_inverse=True)
        self._corners = labels.reshape(len(self._offsets), -1)
        return corners

    def _neighbours(self) -> Iterator[tuple[slice, np.ndarray, Array]]:
        """For some rows at a time, each of their up to 16 knots, as an entry of (strata, groups), and its weight."""
        for start in range(0, self.size, _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            by_reading = []
            for places, weights in zip(self._places[:, rows], self._level_weights[:, rows], strict=True):
                beyond = places - np.floor(places)
                by_reading.append((places.astype(np.intp), weights * (1 - beyond)))
                by_reading.append((np.ceil(places).astype(np.intp), weights * beyond))
            for offset, corners in zip(self._offsets, self._corners, strict=True):
                firsts = corners[self._squares[rows]] * len(self.groups.values)
                shares = np.where(offset, self._within[rows], 1 - self._within[rows])
                share = shares[:, 0] * shares[:, 1]
                for groups, weights in by_reading:
                    yield rows, firsts + groups, share * weights
