"""The cells that X is put on. A law is one mass for each cell, spread evenly within it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.readings import Censoring, Measurement, Readings
from distshrink.numerics.robust import DECILES_APART
from distshrink.numerics.sampling import even_shares

_FEWEST_CELLS, _MOST_CELLS = 130, 600
_CELLS_PER_ERROR, _CELLS_PER_ROOT_ROWS = 5, 3  # neither the noise nor the rows would resolve more
_GAUSS_NODES = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_SAMPLED_ROWS = 2000
_PADDING_ERRORS, _PADDING_ROWS = 4, 10  # few rows say little of how far the law reaches
# How the cells are shared out: over the whole range, where the rows are, and towards each bound.
_RANGE_SHARE, _ROWS_SHARE, _BOUND_SHARE = 1.0, 0.8, 0.3
_ROW_QUANTILES = np.linspace(0, 1, 25)
_NEAREST_ROWS, _CLOSER_TO_BOUND = 0.002, 20  # cells reach this much closer to a bound than that share of the rows
_FINEST_AT_BOUND = (1e-9, 0.02)  # the range of that distance, in spreads
_INSIDE_BOUND = 1e-3  # of a cell: where a bound is put for taking logs
_LARGEST_JUMP, _GRADED_JUMP, _MOST_GRADINGS = 4, 1.7, 30  # between the widths of neighbours


@storable("grid")
@dataclass(frozen=True, eq=False)
class Grid:
    edges: Array  # (cells + 1,)
    bounds: tuple[float, float]  # of X
    atom: int | None  # the cell of no width that holds a spike

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.edges)

    @cached_property
    def middles(self) -> Array:
        return self.edges[:-1] + self.widths / 2

    @cached_property
    def nodes(self) -> Array:
        """(2 · cells,): the two Gauss–Legendre nodes of each cell."""
        return (self.edges[:-1, None] + self.widths[:, None] * _GAUSS_NODES).ravel()

    def width_at(self, values: Array) -> Array:
        wide = self.widths > 0
        return np.interp(values, self.middles[wide], self.widths[wide])

    def scales(self) -> dict[str, Array]:
        """The edges as they are and, if X is bounded, on the log or logit scale too."""
        low, high = self.bounds
        if np.isinf(self.bounds).all():
            return {"": self.edges}
        ends = self.edges[[0, -1]]
        x = np.clip(self.edges, *(ends + _INSIDE_BOUND * self.width_at(ends) * [1, -1]))
        if np.isinf(high):
            return {"": self.edges, "on the log scale": np.log(x - low)}
        if np.isinf(low):
            return {"": self.edges, "on the log scale": -np.log(high - x)}
        return {"": self.edges, "on the logit scale": np.log(x - low) - np.log(high - x)}


class _Extent(NamedTuple):
    """A rough look at where X lies."""

    centre: float
    spread: float
    first: float  # the readings reach so far, even allowing for their errors
    last: float
    low: float  # the ends of the grid
    high: float


def build_grid(readings: Readings) -> Grid:
    """Cells are narrow where the rows are, widen into the tails, and narrow again towards a bound."""
    bounds, spike = readings.measurement.bounds, readings.measurement.spike
    values, errors = readings.clipped, readings.errors + readings.steps / 4
    sample, typical_error = _spread_out(readings, values, errors), np.median(errors)
    centre, spread, first, last, low, high = _extent(readings.measurement, values, errors, sample, typical_error)

    start, stop = np.arcsinh((np.array([low, high]) - centre) / spread)
    targets = [(_RANGE_SHARE, centre + spread * np.sinh(np.linspace(start, stop, _SAMPLED_ROWS)))]
    inside = sample[(sample > low) & (sample < high)]
    if len(inside):
        targets.append((_ROWS_SHARE, np.quantile(inside, _ROW_QUANTILES)))
    for bound, inward in zip(bounds, (1, -1), strict=True):
        if bound in (low, high):
            targets.append((_BOUND_SHARE, bound + inward * _towards_bound(np.abs(values - bound) + errors, spread)))

    by_noise = _CELLS_PER_ERROR * (last - first) / typical_error if typical_error else np.inf
    by_rows = _CELLS_PER_ROOT_ROWS * np.sqrt(len(values))
    cells = int(np.clip(min(by_noise, by_rows), _FEWEST_CELLS, _MOST_CELLS))
    edges = _graded(_shared_out(targets, low, high, cells))
    if spike is None:
        return Grid(edges, bounds, None)
    nearest_edge = int(np.abs(edges - spike).argmin())
    edges[nearest_edge] = spike
    return Grid(np.insert(edges, nearest_edge, spike), bounds, nearest_edge)


def _extent(measurement: Measurement, values: Array, errors: Array, sample: Array, typical_error: float) -> _Extent:
    """To each side, the grid goes on for the readings' range and a few errors, or up to a bound."""
    low_decile, centre, high_decile = np.quantile(np.clip(sample, *measurement.bounds), [0.1, 0.5, 0.9])
    if measurement.is_additive:
        margins = errors
    else:  # noise that grows with the reading may exceed it, and must not hide how far the readings reach
        margins = np.minimum(errors, np.abs(values - centre) / 2)
    first, last = min((values + margins).min(), low_decile), max((values - margins).max(), high_decile)
    spread = (high_decile - low_decile) / DECILES_APART
    if not spread:
        spread = typical_error or (last - first) / 10
    padding = (last - first + _PADDING_ERRORS * typical_error) * (1 + _PADDING_ROWS / len(values))
    if measurement.spike is not None:
        first, last = min(first, measurement.spike), max(last, measurement.spike)
    low, high = max(measurement.bounds[0], first - padding), min(measurement.bounds[1], last + padding)
    return _Extent(centre, spread, first, last, low, high)


def _towards_bound(distances: Array, spread: float) -> Array:
    """Distances from a bound, evenly spaced in their logs."""
    nearest = float(np.quantile(distances, _NEAREST_ROWS)) / _CLOSER_TO_BOUND / spread
    if not nearest:  # exact readings on the bound
        nearest = _INSIDE_BOUND
    return spread * np.geomspace(np.clip(nearest, *_FINEST_AT_BOUND), 1, _SAMPLED_ROWS // 10)


def _shared_out(targets: list[tuple[float, Array]], low: float, high: float, cells: int) -> Array:
    """Edges at evenly spaced quantiles of a mixture. Each of its parts is a weight, and a sample of points."""
    points = np.unique(np.clip(np.concatenate([[low, high], *(each for _, each in targets)]), low, high))
    measure = np.zeros(len(points))
    for weight, each in targets:
        measure += weight * np.interp(points, np.sort(each), np.linspace(0, 1, len(each)))
    edges = np.unique(np.interp(np.linspace(measure[0], measure[-1], cells + 1), measure, points))
    edges[[0, -1]] = low, high
    return edges


def _graded(edges: Array) -> Array:
    """Splits any cell that is far wider than a neighbour, as at the rim of a cluster of rows."""
    for _ in range(_MOST_GRADINGS):
        inner, widths = edges[1:-1], np.diff(edges)
        before, after = widths[:-1], widths[1:]
        rightwards = (inner + _GRADED_JUMP * before)[after > _LARGEST_JUMP * before]
        leftwards = (inner - _GRADED_JUMP * after)[before > _LARGEST_JUMP * after]
        if not len(rightwards) + len(leftwards):
            break
        edges = np.unique(np.concatenate([edges, rightwards, leftwards]))
    return edges


def _spread_out(readings: Readings, values: Array, errors: Array) -> Array:
    """A sample of the rows with ties broken, and with the censored ones spread out beyond their limit."""
    rows = np.argsort(values)[np.linspace(0, len(values) - 1, _SAMPLED_ROWS).astype(int)]
    scores, measurement = ndtri(even_shares(_SAMPLED_ROWS)), readings.measurement
    sample = values[rows] + errors[rows] / 2 * scores
    for side, bound, outward in zip((Censoring.BELOW, Censoring.ABOVE), measurement.bounds, (-1, 1), strict=True):
        censored, seen = readings.censoring[rows] == side, readings.censoring != side
        if censored.any() and seen.any():
            limits = values[rows[censored]]
            reach = np.minimum(np.abs(np.median(values[seen]) - limits), outward * (bound - limits) / 2)
            sample[censored] += outward * np.maximum(reach, 0) * np.abs(scores[censored])
    return sample
