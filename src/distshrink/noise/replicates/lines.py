"""Repeated readings in long form, one a line. A wide table is read into it, and its gaps leave no trace."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from distshrink.arrays import Array
from distshrink.numerics.order import content_order


@dataclass(frozen=True, eq=False)
class Lines:
    """The lines of one unit are adjacent, and every unit has some."""

    values: Array
    units: np.ndarray  # from 0, in rising order
    occasions: np.ndarray  # the column of a wide table, and otherwise 0

    @classmethod
    def from_wide(cls, table: Array) -> "Lines":
        present = ~np.isnan(table)
        return cls(table[present], *np.nonzero(present))

    @classmethod
    def from_long(cls, values: Array, units: np.ndarray) -> "Lines":
        order = np.argsort(units, kind="stable")
        order = order[~np.isnan(values[order])]
        return cls(values[order], units[order], np.zeros(len(order), dtype=np.intp))

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.units)

    @cached_property
    def starts(self) -> np.ndarray:
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def means(self) -> Array:
        return self.mean_of(self.values)

    @cached_property
    def residuals(self) -> Array:
        return self.values - self.means[self.units]

    @cached_property
    def variances(self) -> Array:
        """Within each unit; 0 for a unit with one reading."""
        return np.bincount(self.units, self.residuals**2) / np.maximum(self.counts - 1, 1)

    @cached_property
    def varied(self) -> np.ndarray:
        """The units whose readings are not all equal."""
        return self.mean_of(self.values != self.values[self.starts][self.units]) > 0

    def mean_of(self, by_line: np.ndarray) -> Array:
        return np.bincount(self.units, by_line) / self.counts

    def with_values(self, values: Array) -> "Lines":
        return replace(self, values=values)

    def select(self, kept: np.ndarray) -> "Lines":
        """By a mask of the lines. The units that remain are numbered afresh."""
        if kept.all():
            return self
        units = np.cumsum(np.diff(self.units[kept], prepend=-1) > 0) - 1
        return Lines(self.values[kept], units, self.occasions[kept])

    def of_units(self, kept: np.ndarray) -> "Lines":
        return self.select(kept[self.units])

    def sorted_within_units(self, keys: Array) -> "Lines":
        order = np.argsort(self.units + 1j * keys, kind="stable")  # as `lexsort`, but far quicker here
        return Lines(self.values[order], self.units, self.occasions[order])

    def in_content_order(self, weights: Array) -> tuple["Lines", Array]:
        """The units of positive weight and their weights, in an order that follows from their readings alone."""
        turns = np.arange(len(self.units)) - self.starts[self.units]
        marks = np.cos(turns + np.sqrt(2) * self.occasions)  # irrational, so that unlike units get unlike sums
        sums = [np.bincount(self.units, each) for each in (marks * self.values, marks)]
        units = np.flatnonzero(weights)
        units = units[content_order(*sums, weights, rows=units)]
        counts = self.counts[units]
        lines = np.arange(counts.sum()) + np.repeat(self.starts[units] - (np.cumsum(counts) - counts), counts)
        renumbered = np.repeat(np.arange(len(units)), counts)
        return Lines(self.values[lines], renumbered, self.occasions[lines]), weights[units]
