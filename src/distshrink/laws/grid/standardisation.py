"""Under additive noise the fit works in standard units, so that its result is the same in any unit of the data.

The search and the chains would amplify a change in the last digit, so the standard values are rounded too.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.grid import Grid
from distshrink.noise.readings import Measurement, Readings
from distshrink.numerics.rounding import to_fixed_digits, to_significant_digits


class Standardisation(NamedTuple):
    """standard value = (value − origin) / unit."""

    origin: float
    unit: float

    @classmethod
    def of(cls, readings: Readings) -> "Standardisation":
        """The median, and the range between the deciles plus the mean error."""
        low, middle, high = np.quantile(readings.clipped, [0.1, 0.5, 0.9])
        unit = high - low + readings.errors.mean()
        if not unit:  # exact readings, most of them tied
            unit = np.ptp(readings.clipped) or 1.0
        return cls(middle, unit)

    def standard(self, readings: Readings) -> Readings:
        known = readings.measurement
        ends = np.array([*known.bounds, known.limit, known.ceiling, known.spike or 0])
        low, high, limit, ceiling, spike = self._place(ends).tolist()
        measurement = replace(
            known,
            bounds=(low, high),
            limit=limit,
            ceiling=ceiling,
            spike=None if known.spike is None else spike,
            rounding=float(to_significant_digits(np.array(known.rounding / self.unit))),
        )
        values, errors = self._place(readings.values), to_significant_digits(readings.errors / self.unit)
        standard = replace(readings, values=values, errors=errors, levels=errors**2, measurement=measurement)
        # The rows keep their sides, since the last digits must not carry one across its limit.
        return replace(standard, sides=readings.censoring, cutoffs=self._place(readings.clipped))

    def restored(self, grid: Grid, measurement: Measurement) -> Grid:
        """In the data's units, with its bounds and spike exactly where they were given."""
        edges = self.origin + self.unit * grid.edges
        for standard, given in zip(grid.bounds, measurement.bounds, strict=True):
            edges[grid.edges == standard] = given
        if grid.atom is not None:
            edges[grid.edges == grid.edges[grid.atom]] = measurement.spike
        return Grid(edges, measurement.bounds, grid.atom)

    def _place(self, values: Array) -> Array:
        return to_fixed_digits((values - self.origin) / self.unit)
