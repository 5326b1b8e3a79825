"""The distribution function of a mean of readings, by convolving the law of one on evenly spaced nodes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from distshrink.arrays import Array
from distshrink.noise.replicates.reading_law import LARGEST_SCORE, NOISINESS, ReadingLaw

TERMS = np.array([1, 2, 3, 4, 5, 6, 8, 12, 32])  # any other mean is taken as one of fewer readings, narrowed
_NODES = 128
_WINDOW_SDS = 12  # of a sum: more nodes than that would hold next to nothing
# A very skewed reading crowds into the first nodes, so that stretch gets nodes of its own.
_ZOOM, _MOST_ZOOMS, _CROWDED = 10, 3, 0.4
_DAMPING = 16.0  # of the log, over the window; it keeps the sums beyond it from wrapping around
_NEGLIGIBLE = 1e-5  # a chance of 0
_CLASSES = NOISINESS[:, None]


class UnitLaws(NamedTuple):
    """For each x, a mixture over the classes of noisiness."""

    reading: ReadingLaw
    levels: Array  # (classes, x)
    shares: Array

    def select(self, columns: np.ndarray) -> "UnitLaws":
        return UnitLaws(self.reading, self.levels[:, columns], self.shares[:, columns])

    def cdf(self, values: Array) -> Array:
        """(classes, rows, x), of one reading as it is written down. `values` are (rows, 1) or (rows, x)."""
        scale = self.reading.scale
        inside = np.maximum(values, scale.floor.threshold)
        found = self.reading.cdf(np.minimum(inside, scale.ceiling.threshold), self.levels[:, None], _CLASSES[:, None])
        return np.where(values > scale.ceiling.value, 1, found)

    def mixed(self, by_class: np.ndarray) -> np.ndarray:
        """From (classes, rows, x) to (rows, x)."""
        return (by_class * self.shares[:, None]).sum(0)


def terms_for(counts: Array) -> np.ndarray:
    """How many readings are convolved for a mean of each count: the most in `TERMS` that do not exceed it."""
    return TERMS[np.searchsorted(TERMS, counts + 0.5) - 1]


def mean_cdf(units: UnitLaws, values: Array, counts: Array) -> Array:
    """P(mean of `counts` readings ≤ value | x), of shape (values, x).

    The chance that all the readings are at one end of the scale is exact.
    """
    floor, ceiling = units.reading.scale.floor, units.reading.scale.ceiling
    slack = 2 * end_margin(units.reading)
    distinct, labels = np.unique(counts, return_inverse=True)

    # `least` is the chance that all are at the floor, and `most` that not all are at the ceiling.
    # Those are the answers for values that no other mean comes as near to an end as.
    least, most = np.zeros((1, units.levels.shape[1])), np.ones((1, units.levels.shape[1]))
    only_floor = all_but_ceiling = np.zeros(len(values), dtype=bool)
    if np.isfinite(floor.value):
        least = units.mixed(units.cdf(np.array([[floor.threshold]])) ** distinct[:, None])[labels]
        only_floor = values < floor.value + (floor.threshold - floor.value) / counts + slack
    if np.isfinite(ceiling.value):
        most = 1 - units.mixed((1 - units.cdf(np.array([[ceiling.threshold]]))) ** distinct[:, None])[labels]
        all_but_ceiling = values > ceiling.value - (ceiling.value - ceiling.threshold) / counts - slack

    result = np.where(only_floor[:, None], least, most)
    terms = np.where(only_floor | all_but_ceiling, 0, terms_for(counts))
    result[terms == 1] = units.mixed(units.cdf(values[terms == 1, None]))
    if terms.max(initial=0) > 1:
        lattice = _whole_lattice(units)
        for own in np.unique(terms[terms > 1]):
            rows = terms == own
            result[rows] = lattice.mean_cdf(values[rows, None], counts[rows, None], own)
    np.clip(result, least, most, out=result)
    result[values < floor.value], result[values > ceiling.value] = 0, 1
    return result


def _whole_lattice(units: UnitLaws) -> "_ReadingMasses":
    law, scale = units.reading, units.reading.scale
    low, high = (law.at_score(score, units.levels, _CLASSES) for score in (-LARGEST_SCORE, LARGEST_SCORE))
    low, high = scale.rounded(low.min(0)) - scale.step, high.max(0) + scale.step
    low[law.zero_chances(units.levels, _CLASSES).max(0) > _NEGLIGIBLE] = scale.floor.value
    low, high = np.clip([low, high], scale.floor.value, scale.ceiling.value)
    return _ReadingMasses(units, low, high - low)


def end_margin(law: ReadingLaw) -> float:
    """A mean this near an end of the scale is at it: nearer than any other mean, but beyond rounding error."""
    return 1e-6 * float(np.diff(law.knots).min()) + 1e-13 * float(np.abs(law.knots).max())


class _ReadingMasses:
    """One reading's probabilities on evenly spaced nodes from `low`, with a column for each x."""

    def __init__(self, units: UnitLaws, low: Array, span: Array, zooms: int = 0) -> None:
        scale = units.reading.scale
        self.units, self.low, self.zooms = units, low, zooms
        self.size = int(min(span.max() / scale.step + 2, _NODES)) if scale.step else _NODES
        self.spacing = np.maximum(span / (_NODES - 1), scale.step or end_margin(units.reading))
        below = units.cdf(low + self.spacing * (np.arange(self.size)[:, None] + 0.5))
        if not zooms:
            below[:, -1] = 1
        self.masses = np.diff(below, axis=1, prepend=0)

    @cached_property
    def _middle(self) -> Array:
        """The mean reading, in nodes."""
        return np.arange(self.size) @ self.units.mixed(self.masses)

    @cached_property
    def _largest_variance(self) -> float:
        """Of a reading in any class and column, in nodes."""
        return float(((np.arange(self.size)[:, None] - self._middle) ** 2 * self.masses).sum(1).max())

    @cached_property
    def _centre(self) -> Array:
        """The mean reading. Where readings crowd into the first nodes, those would give it badly."""
        centres = self.low + self.spacing * self._middle
        if self._finer:
            law, levels, shares = self.units.select(self._finer[0])
            centres[self._finer[0]] = (shares * law.moments(levels, _CLASSES, law.scale)[0]).sum(0)
        return centres

    @cached_property
    def _finer(self) -> "tuple[np.ndarray, _ReadingMasses] | None":
        """The columns whose readings crowd into the first nodes, and a lattice for that stretch."""
        scale = self.units.reading.scale
        at_floor = 0.0
        if np.isfinite(scale.floor.value):
            at_floor = self.units.mixed(self.units.cdf(np.array([[scale.floor.threshold]])))[0]
        first = self.units.mixed(self.masses[:, : _NODES // _ZOOM]).sum(0)
        crowded = (first - at_floor > _CROWDED * (1 - at_floor)) & (self.spacing > scale.step)
        if self.zooms == _MOST_ZOOMS or not crowded.any():
            return None
        span = self.spacing[crowded] * _NODES / _ZOOM
        return crowded, _ReadingMasses(self.units.select(crowded), self.low[crowded], span, self.zooms + 1)

    def mean_cdf(self, values: Array, counts: Array, terms: int) -> Array:
        """A mean of `counts` readings is taken as one of `terms`, narrowed about its centre by √(terms / counts)."""
        offsets = (values - self._centre) * np.sqrt(counts / terms)
        window = self.size + int(_WINDOW_SDS * np.sqrt(terms * self._largest_variance))
        length = fft.next_fast_len(min(terms * self.size, window), real=True)
        sums = self._sums(self.masses, terms, length)
        # A long sum wraps around, and is read from a window about its mean.
        first = np.clip(np.round(terms * self._middle - 0.45 * length), 0, max(terms * self.size - length, 0))
        if first.any():
            sums = np.take_along_axis(sums, (first.astype(int) + np.arange(length)[:, None]) % length, 0)
        found = _cumulated(sums, terms * (self._middle + offsets / self.spacing) - first)
        return self._refined(found, terms * (self._centre + offsets - self.low), terms)

    def _refined(self, found: Array, totals: Array, terms: int) -> Array:
        """A small total above `low` comes from small readings alone, so a finer lattice can say more of it."""
        if self._finer is None:
            return found
        columns, finer = self._finer
        places = totals[:, columns] / finer.spacing
        if (near := places < finer.size - 1).any():
            length = fft.next_fast_len(min(terms, 3) * finer.size, real=True)
            damping = np.exp(-_DAMPING / length * np.arange(finer.size))[:, None]
            sums = finer._sums(finer.masses * damping, terms, length)[: finer.size] / damping
            better = finer._refined(_cumulated(sums, places), totals[:, columns], terms)
            found[:, columns] = np.where(near, better, found[:, columns])
        return found

    def _sums(self, masses: Array, terms: int, length: int) -> Array:
        """(length, x): the law of a sum, as a power of each class's Fourier transform, mixed over the classes."""
        spectrum = self.units.mixed(fft.rfft(masses, length, axis=1) ** int(terms))
        return np.maximum(fft.irfft(spectrum, length, axis=0), 0)


def _cumulated(masses: Array, places: Array) -> Array:
    """The mass up to each place, in nodes, with each node's spread evenly about it."""
    places = np.clip(places + 0.5, 0, len(masses) - 1e-9)
    nodes = places.astype(int)
    flat = nodes * masses.shape[1] + np.arange(masses.shape[1])
    return np.cumsum(masses, axis=0).take(flat) - (1 - places + nodes) * masses.take(flat)
