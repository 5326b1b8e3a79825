"""95% intervals for what varies from seed to seed."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

LEVEL = 0.95


class Interval(NamedTuple):
    value: float
    low: float
    high: float

    @classmethod
    def read(cls, row: Mapping[str, float], name: str) -> "Interval":
        """The reverse of `columns`."""
        return cls(row[name], row[f"{name}_low"], row[f"{name}_high"])

    def at_least(self, threshold: float) -> bool | None:
        """None if the interval spans the threshold."""
        return True if self.low >= threshold else False if self.high < threshold else None

    def at_most(self, threshold: float) -> bool | None:
        return True if self.high <= threshold else False if self.low > threshold else None

    def times(self, factor: float) -> "Interval":
        return Interval(*(factor * end for end in self))

    def minus(self, other: "Interval") -> "Interval":
        """End against opposite end, which is wide enough whatever their dependence."""
        return Interval(self.value - other.value, self.low - other.high, self.high - other.low)

    def inverse(self) -> "Interval":
        return Interval(1 / self.value, 1 / self.high, 1 / self.low)

    def gap_to(self, target: float) -> "Interval":
        below, above = target - self.low, self.high - target
        return Interval(abs(self.value - target), max(-below, -above, 0), max(below, above))

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, f"{name}_low": self.low, f"{name}_high": self.high}

    def __format__(self, style: str) -> str:
        return f"{self.value:{style}} [{self.low:{style}}, {self.high:{style}}]"


def _margin(values: np.ndarray) -> float:
    return float(stdtrit(len(values) - 1, (1 + LEVEL) / 2) * values.std(ddof=1) / np.sqrt(len(values)))


def mean_of(values: ArrayLike) -> Interval:
    """Student's interval."""
    mean, margin = float(np.mean(np.asarray(values))), _margin(np.asarray(values))
    return Interval(mean, mean - margin, mean + margin)


def geometric_mean_of(values: ArrayLike) -> Interval:
    """Student's interval for the mean of the logarithms."""
    return Interval(*np.exp(mean_of(np.log(values))))


def ratio_of(above: ArrayLike, below: ArrayLike) -> Interval:
    """A ratio of means, paired by seed, with Student's interval for its logarithm. One side may be a constant."""
    top, bottom = np.broadcast_arrays(np.asarray(above), np.asarray(below))
    ratio, factor = float(top.mean() / bottom.mean()), float(np.exp(_margin(top / top.mean() - bottom / bottom.mean())))
    return Interval(ratio, ratio / factor, ratio * factor)


def share_of(successes: ArrayLike) -> Interval:
    """Wilson's interval."""
    outcomes = np.asarray(successes)
    share, spread = float(outcomes.mean()), float(ndtri((1 + LEVEL) / 2)) ** 2 / len(outcomes)
    centre, margin = share + spread / 2, (spread * share * (1 - share) + spread**2 / 4) ** 0.5
    return Interval(share, (centre - margin) / (1 + spread), (centre + margin) / (1 + spread))


def least(intervals: Iterable[Interval]) -> Interval:
    """End by end: it clears a threshold only if every interval does."""
    return Interval(*map(min, zip(*intervals, strict=True)))


def greatest(intervals: Iterable[Interval]) -> Interval:
    return Interval(*map(max, zip(*intervals, strict=True)))
