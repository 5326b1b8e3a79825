"""Everything that a fit is given. It shares no memory with the caller's data."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.containers import Container
from distshrink.noise.additive import Noise
from distshrink.noise.readings import Readings
from distshrink.numerics.order import content_order
from distshrink.observations.covariates import Coding
from distshrink.observations.design import Design
from distshrink.observations.limits import Limits
from distshrink.observations.spread import Spread, measure_spread

_ORDERING_COLUMNS = 16  # enough to tell rows apart


@storable("layout")
class Layout(NamedTuple):
    """What the data are, apart from their rows."""

    names: list[str] | None
    labels: list[str]  # what messages call each column
    flat: bool  # whether one column came without a second axis
    kind: str  # of the noise
    limits: Limits
    coding: Coding | None
    sigma_form: str = ""  # see `new_rows.sigma_form`


@dataclass(frozen=True, eq=False)
class Observations:
    columns: list[Readings]
    noise: Noise | None  # if it is additive and known
    kurtosis: Array | None
    design: Design | None
    layout: Layout
    misfit: str  # the likely cause of a misfit under this kind of noise
    container: Container
    row_name: Callable[[int], str]
    independent_errors: bool = False  # whether the caller said that a row's precision tells nothing of its value
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.columns[0])

    @cached_property
    def points(self) -> Array:
        """(n, d): the rows as measured."""
        if len(self.columns) == 1:
            return self.columns[0].values[:, None]
        return np.column_stack([column.values for column in self.columns])

    @property
    def additive(self) -> Noise:
        if self.noise is None:
            raise ValueError(f"this needs additive noise of a known size, not {self.layout.kind}")
        return self.noise

    @property
    def informative(self) -> np.ndarray:
        return np.column_stack([column.informative for column in self.columns])

    @property
    def weights(self) -> Array | None:
        return self.columns[0].weights

    @property
    def covariates(self) -> Array | None:
        return self.columns[0].covariates

    @property
    def rows_are_alike(self) -> bool:
        """Whether they share one additive noise, and have no weights or covariates."""
        return self.noise is not None and not self.noise.by_row and self.weights is None and self.covariates is None

    @cached_property
    def counted_rows(self) -> np.ndarray:
        """Positions of the rows that say something, in an order that follows from their content alone."""
        rows = np.flatnonzero(self.informative.any(1))
        columns = self.columns[:_ORDERING_COLUMNS]
        tables = [each for column in columns for each in (column.clipped, column.censoring, column.levels)]
        tables += [each for each in (self.weights, self.covariates) if each is not None]
        return rows[content_order(*tables, rows=rows)]

    @cached_property
    def spread(self) -> Spread:
        return self._spread_of(self.informative)

    def spread_without(self, rows: np.ndarray) -> Spread:
        """`rows` is a mask (n,)."""
        return self._spread_of(self.informative & ~rows[:, None]) if rows.any() else self.spread

    def _spread_of(self, cells: np.ndarray) -> Spread:
        by_row = self.noise is not None and self.noise.by_row
        return measure_spread(self.columns, self.points, cells, errors_by_row=by_row)

    def select(self, rows: np.ndarray) -> "Observations":
        """Some rows, for checking a fit. Their labels are not kept."""
        columns = [column.select(rows) for column in self.columns]
        noise = None if self.noise is None else self.noise.select(rows)
        design = None if self.design is None else self.design.select(rows)
        return replace(self, columns=columns, noise=noise, design=design)

    def column(self, index: int) -> "Observations":
        names, labels = self.layout.names, self.layout.labels
        layout = self.layout._replace(names=names and [names[index]], labels=[labels[index]])
        noise = self.noise and Noise(self.noise.deviations[..., [index]], np.eye(1))
        return replace(self, columns=[self.columns[index]], noise=noise, kurtosis=None, layout=layout)
