"""Compares one column's readings with readings simulated from the fitted model, whatever the kind of noise.

A difference counts only if it is beyond sampling error and large enough to matter.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtr, xlogy

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.numerics.sampling import systematic_choice
from distshrink.observations.design import effective_counts

_MAX_ROWS = 10_000  # sampling error is then below every difference that matters
_MIN_SIMULATED = 4000
_COPIES = 4

_GAP_QUANTILE = 1.5  # of √n × the Kolmogorov distance: passed 98% of the time, and more often after fitting
_SMALLEST_GAP = 0.025
_TAIL_LEVELS = np.array([0, 0.002, 0.01, 0.025, 0.05])
_SMALLEST_TAIL_GAP = 0.01
_SMALLEST_HEAP = 0.02
_SMALLEST_MISPLACED = 0.06
_ROWS_PER_BIN, _MOST_BINS = 25, 400
_SHARE_PER_RMS = 0.4  # half the mean absolute relative error is about this much of its root mean square
_SAME_VALUE = 1e-4  # of the resolution: means of rounded readings differ in their last bits, and are ties all the same
_WIDEST_HEAP = 10  # spacings
_RARE = 1e-4
_PLOTTED = ndtr(np.linspace(-2.8, 2.8, 41))


@storable("mismatch")
class Mismatch(NamedTuple):
    """A share of the rows: at a heap, or beyond the start of a tail."""

    at: float
    observed: float
    expected: float


@storable("model check")
@dataclass(frozen=True)
class ModelCheck:
    """How one column's readings compare with those that the fitted model would give."""

    passed: bool
    gap: float  # where they differ most, the observed share of readings below a value minus the expected share
    at: float  # that value
    allowance: float  # the largest gap that passes
    low_tail: Mismatch | None
    high_tail: Mismatch | None
    heaps: tuple[Mismatch, ...]  # values that too many readings share, the largest first
    misplaced: float  # the share of readings that narrow peaks and dips put elsewhere, or 0 if that passes
    observed_quantiles: tuple[float, ...]
    expected_quantiles: tuple[float, ...]  # at the same levels

    def describe(self) -> str:
        """The plainest disagreement, as a clause."""
        heap = self.heaps[0] if self.heaps else None
        for relation, found in (("equal", heap), ("lie below", self.low_tail), ("lie above", self.high_tail)):
            if found:
                return (
                    f"{found.observed:.1%} of the readings {relation} {found.at:.4g}, "
                    f"where the fit expects {found.expected:.1%}"
                )
        if abs(self.gap) > self.allowance:
            return f"the share of readings below {self.at:.4g} is {abs(self.gap):.1%} away from what the fit expects"
        if self.misplaced:
            return f"peaks and dips that the fit lacks hold {self.misplaced:.0%} of the readings"
        return "the readings agree with the fit"


def rows_to_check(count: int, rng: np.random.Generator, weights: Array | None = None) -> tuple[np.ndarray, int]:
    """Which of `count` rows to check, and how many simulated copies of them are enough."""
    if weights is None:
        rows = np.arange(count) if count <= _MAX_ROWS else rng.choice(count, _MAX_ROWS, replace=False)
    else:  # half the effective rows, so that few are chosen twice
        rows = systematic_choice(weights, int(np.clip(effective_counts(weights).sum() / 2, 2, _MAX_ROWS)), rng)
    return rows, max(_COPIES, math.ceil(_MIN_SIMULATED / len(rows)))


def check_model(observed: Array, simulated: Array, resolution: float = 0.0) -> ModelCheck:
    """`simulated` holds several copies of the observed rows, in any shape, counted, rounded or censored as they are.

    Detail finer than `resolution`, such as a preference for round numbers, is blurred away on both sides.

    >>> rng = np.random.default_rng(0)
    >>> counts, simulated = rng.poisson(3, 1000), rng.poisson(3, (4, 1000))
    >>> check_model(counts, simulated).passed, check_model(np.minimum(counts, 4), simulated).passed
    (True, False)
    """
    observed, simulated = (np.sort(np.asarray(each, dtype=float), axis=None) for each in (observed, simulated))
    if not (len(observed) and len(simulated) and np.isfinite(observed).all() and np.isfinite(simulated).all()):
        raise ValueError("the model check needs finite readings, both observed and simulated")
    size = 1 / (1 / len(observed) + 1 / len(simulated))
    levels = np.clip(_PLOTTED, 0.5 / len(observed), 1 - 0.5 / len(observed))
    quantiles = [tuple(_quantiles(each, levels).tolist()) for each in (observed, simulated)]
    heaps = sorted(_heaps(observed, simulated, resolution, size), key=lambda heap: heap.expected - heap.observed)
    sharp = observed, simulated
    if resolution:
        rng = np.random.default_rng(0)
        observed, simulated = (np.sort(rng.normal(each, resolution)) for each in (observed, simulated))

    probes = np.concatenate([_quantiles(each, np.linspace(0, 1, 500)) for each in (observed, simulated)])
    gaps = _share_up_to(observed, probes) - _share_up_to(simulated, probes)
    worst = np.abs(gaps).argmax()
    allowance = max(_SMALLEST_GAP, _GAP_QUANTILE / size**0.5)
    low, high = _low_tail(observed, simulated, size), _low_tail(-observed[::-1], -simulated[::-1], size)
    misplaced = _misplaced(observed, simulated, size)
    return ModelCheck(
        low is None and high is None and not (abs(gaps[worst]) > allowance or heaps or misplaced),
        float(gaps[worst]),
        float(probes[worst]),
        allowance,
        None if low is None else Mismatch(low, *(float(np.mean(each < low)) for each in sharp)),
        None if high is None else Mismatch(-high, *(float(np.mean(each > -high)) for each in sharp)),
        tuple(heaps),
        misplaced,
        *quantiles,
    )


def _quantiles(ordered: Array, levels: Array) -> Array:
    return ordered[np.minimum((levels * len(ordered)).astype(int), len(ordered) - 1)]


def _share_up_to(ordered: Array, values: Array) -> Array:
    return np.searchsorted(ordered, values, side="right") / len(ordered)


def _share_below(ordered: Array, values: Array) -> Array:
    return np.searchsorted(ordered, values) / len(ordered)


def _beyond_chance(observed: Array, expected: Array, size: float) -> np.ndarray:
    """The likelihood-ratio test of a binomial share."""
    expected = np.clip(expected, 0.25 / size, 1 - 0.25 / size)
    divergence = xlogy(observed, observed / expected) + xlogy(1 - observed, (1 - observed) / (1 - expected))
    return chdtrc(1, 2 * size * np.maximum(divergence, 0)) < _RARE


def _low_tail(observed: Array, simulated: Array, size: float) -> float | None:
    """The worst place where one tail holds at least twice as much as the other."""
    cuts = np.concatenate([_quantiles(each, _TAIL_LEVELS) for each in (observed, simulated)])
    seen, expected = _share_below(observed, cuts), _share_below(simulated, cuts)
    gaps = np.abs(seen - expected)
    gaps *= (gaps > np.maximum(_SMALLEST_TAIL_GAP, np.minimum(seen, expected))) & _beyond_chance(seen, expected, size)
    return float(cuts[gaps.argmax()]) if gaps.any() else None


def _heaps(observed: Array, simulated: Array, resolution: float, size: float) -> Iterator[Mismatch]:
    """Each tied value is set against the simulated readings that would round to it."""
    starts = np.flatnonzero(np.diff(observed, prepend=-np.inf) > _SAME_VALUE * resolution)
    values, counts = observed[starts], np.diff(starts, append=len(observed))
    spacings = np.diff(values) if len(values) > 1 else np.zeros(1)
    spacings = np.minimum(np.r_[spacings[0], spacings], np.r_[spacings, spacings[-1]])
    # Round numbers draw from their neighbours, but a tie among unrounded readings has no such excuse.
    reach = np.clip(resolution, spacings / 2, _WIDEST_HEAP * spacings)
    tied = np.flatnonzero(counts >= _SMALLEST_HEAP * len(observed))
    values, seen, reach = values[tied], counts[tied] / len(observed), reach[tied]
    expected = _share_up_to(simulated, values + reach) - _share_below(simulated, values - reach)
    excessive = (seen - expected > np.maximum(_SMALLEST_HEAP, expected / 2)) & _beyond_chance(seen, expected, size)
    return (Mismatch(*each) for each in np.column_stack([values, seen, expected])[excessive].tolist())


def _misplaced(observed: Array, simulated: Array, size: float) -> float:
    """Many narrow peaks barely move the distribution function, so they are sought by χ² in narrow bins."""
    bins = int(np.clip(len(observed) // _ROWS_PER_BIN, 2, _MOST_BINS))
    edges = np.r_[-np.inf, _quantiles(simulated, np.arange(1, bins) / bins), np.inf]
    seen, expected = (np.diff(_share_up_to(each, edges)) for each in (observed, simulated))
    pooled = (seen * len(observed) + expected * len(simulated)) / (len(observed) + len(simulated))
    filled = pooled > 0
    statistic, freedom = size * np.sum((seen - expected)[filled] ** 2 / pooled[filled]), filled.sum() - 1
    if not freedom or chdtrc(freedom, statistic) > _RARE:
        return 0.0
    share = min(_SHARE_PER_RMS * np.sqrt((statistic - freedom) / size), np.abs(seen - expected).sum() / 2)
    return float(share) if share > _SMALLEST_MISPLACED else 0.0
