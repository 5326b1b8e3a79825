"""The scale that readings were written on: its step, its ends, and whether an end hides what lies beyond it."""

from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.readings import Request
from distshrink.noise.recording import recorded

MOST_GRADES = 12  # a scale with so few values, such as 0 to 10, is one of ratings
_END_SHARE, _END_READINGS = 0.01, 5  # so many readings on the least or greatest value make it an end of the scale
_HEAP_CONTRAST, _NEIGHBOURS = 2, 3  # a heap has so many times the readings of any of the next few values
_HEAP_SHARE = 0.02  # a smaller one would hide too little to matter


@storable("end of a scale")
class End(NamedTuple):
    value: float  # what is written for any reading beyond the threshold
    threshold: float
    censors: bool = False  # whether X goes on beyond it


@storable("scale of readings")
class Scale(NamedTuple):
    floor: End
    ceiling: End
    step: float
    origin: float  # a value that rounding leaves alone
    bounds: tuple[float, float]  # of X
    zeros: bool  # whether a reading may be 0 at any level, as on a day without the food

    def at_floor(self, values: Array) -> np.ndarray:
        return (values < self.floor.threshold) | (values == self.floor.value)

    def at_ceiling(self, values: Array) -> np.ndarray:
        return values >= self.ceiling.threshold

    def within_ends(self, values: Array) -> Array:
        values = np.where(self.at_floor(values), self.floor.value, values)
        return np.where(self.at_ceiling(values), self.ceiling.value, values)

    def rounded(self, values: Array) -> Array:
        return self.origin + self.step * np.round((values - self.origin) / self.step) if self.step else values

    def halfway(self, values: Array) -> Array:
        """The nearest places where rounding changes."""
        return self.rounded(values - self.step / 2) + self.step / 2

    def uncensored(self) -> "Scale":
        """The scale whose readings have mean X."""
        floor, ceiling = (End(bound, bound) for bound in self.bounds)
        return self._replace(
            floor=floor if self.floor.censors else self.floor,
            ceiling=ceiling if self.ceiling.censors else self.ceiling,
        )


def find_scale(values: Array, request: Request) -> tuple[Scale, list[str]]:
    """With a warning for each heap at an end that may be an undeclared limit."""
    step, limit, ceiling = recorded(values, request)
    seen = values[(values >= limit) & (values < ceiling)]
    distinct, counts = np.unique(seen, return_counts=True)
    is_end = (counts >= max(_END_SHARE * len(values), _END_READINGS)) & (len(distinct) > 1)
    if len(distinct) == 2 and len(seen) == len(values):  # yes or no, however rare one of them is
        step, is_end[:] = distinct[1] - distinct[0], True
    ratings = len(distinct) <= MOST_GRADES
    may_hide_negatives = request.detection_limit is not None and request.detection_limit <= 0
    lowest = 0.0 if values.min() >= 0 and not may_hide_negatives else -np.inf
    low, high = End(lowest, lowest), End(np.inf, np.inf)
    warnings = []

    if request.detection_limit is not None:
        low = End(limit - step / 2, limit, censors=True)
    elif is_end[0] or (distinct[0] == 0 and len(distinct) > 1):
        lowest = distinct[0]
        low = End(lowest, lowest + (step or distinct[1] - lowest) / 2)
        if lowest and not ratings and _is_heap(counts):
            warnings.append(_undeclared("floor", lowest, counts[0] / len(values), "detection_limit", distinct[1]))

    if request.ceiling is not None:
        high = End(ceiling + step / 2, ceiling, censors=True)
    elif is_end[-1]:
        highest = distinct[-1]
        high = End(highest, highest - (step or highest - distinct[-2]) / 2)
        if not ratings and _is_heap(counts[::-1]):
            warnings.append(_undeclared("ceiling", highest, counts[-1] / len(values), "ceiling", highest))

    bounds = (float(lowest), np.inf if high.censors else float(high.value))
    zero_is_a_grade = ratings and is_end[-1]
    zeros = lowest == 0 and bool((values < low.threshold).any()) and not zero_is_a_grade
    origin = float(distinct[counts.argmax()]) if step else 0.0
    return Scale(low, high, float(step), origin, bounds, zeros), warnings


def _is_heap(counts_from_end: np.ndarray) -> bool:
    beside = counts_from_end[1 : 1 + _NEIGHBOURS].max()
    return bool(counts_from_end[0] > max(_HEAP_CONTRAST * beside, _HEAP_SHARE * counts_from_end.sum()))


def _undeclared(end: str, value: float, share: float, option: str, setting: float) -> str:
    beyond = "lower" if end == "floor" else "higher"
    return (
        f"{share:.0%} of the readings equal {value:.6g}, which is taken as the end of their scale. If it is a {end}, "
        f"and {beyond} readings were recorded as that, give `recover` {option}={setting} (--{option.replace('_', '-')})"
    )
