"""The likely reasons why a model does not suit a column, each with the option that does."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.checks.comparison import ModelCheck
from distshrink.checks.data import FEWEST_FOR_A_SHAPE, UNITS_HINT
from distshrink.noise.readings import Censoring, Readings
from distshrink.observations.limits import Limits

_POISSON = "`recover(counts, noise.Poisson(exposure))` (--poisson, or --exposure COLUMN)"
_BINOMIAL = "`recover(counts, noise.Binomial(trials))` (--trials COLUMN)"
_GROWING = (
    "noise that grows with the level: use `recover(y, noise.Proportional(cv))` (--cv), "
    "or `recover(readings, noise.Replicates())` (--replicates)"
)
# A heap holds this share of the rows, at least so many, and so many times as many as any of its neighbours.
_HEAP_SHARE, _HEAP_ROWS, _HEAP_CONTRAST, _NEIGHBOURS = 0.02, 5, 3, 3
_POISSON_RATIOS = (0.85, 1.15)  # of the stated variance to the mean
_ROWS_AT_ENDS, _TOO_FINE_SHARE = 8, 0.01  # of a rate's range; and of rates below a quarter of one success
_NEAR_ZERO, _SKEW = (-0.25, 3), 1.3  # where readings under growing noise begin, in σ, and how they lean
_EDGE_ROWS, _EDGE_FULLNESS, _PRECISE_ROWS = 12, 0.6, 0.1  # honest data have a row or two in that quarter
_TIED_IF_COARSE, _TIED = 0.1, 0.25  # shares on one value that matter: if the step exceeds σ, and otherwise
_SPIKE_SHARE, _AT_ZERO, _SLAB_SHARE = 0.22, 0.35, 0.015
# The share within σ/2 of a peak over the share in the next σ/2. Spikes are commonest at 0, so less will do there.
_SPIKE_CONTRAST, _ZERO_CONTRAST = 4.5, 2.1
# Of the mass within σ of its peak, a smooth law may have this share within σ/2. A spike exceeds that by so many
# standard errors, which few rows would otherwise do by chance.
_SMOOTH_CORE, _SPIKE_ERRORS = 0.6, 3
_MOST_DRAWS = 4000


@dataclass(frozen=True)
class Symptoms:
    column: Readings
    check: ModelCheck
    recovered: Array  # draws from the fitted law
    limits: Limits
    misfit: str  # what the kind of noise itself suggests
    smoothed: bool  # whether the fit blurs a spike
    keeps_ties: bool  # whether the map does

    @cached_property
    def sigma(self) -> float:
        return float(np.median(self.column.errors))

    @cached_property
    def tally(self) -> tuple[Array, np.ndarray]:
        return np.unique(self.column.values, return_counts=True)

    def is_censored_at(self, value: float, side: Censoring) -> bool:
        """Whether a limit accounts for the rows that have this value. Replicates find their scale's ends themselves."""
        column = self.column
        if column.measurement.is_replicated:
            end = column.measurement.limit if side == Censoring.BELOW else column.measurement.ceiling
            return bool(np.isfinite(end))
        return bool((column.censoring[column.values == value] == side).all())

    def is_heap(self, index: int) -> bool:
        """Whether one of the distinct values is far commoner than those beside it."""
        counts = self.tally[1]
        beside = np.r_[counts[max(index - _NEIGHBOURS, 0) : index], counts[index + 1 : index + 1 + _NEIGHBOURS]]
        least = max(_HEAP_SHARE * counts.sum(), _HEAP_ROWS, _HEAP_CONTRAST * beside.max(initial=0))
        return len(counts) > _NEIGHBOURS + 1 and counts[index] > least


def _counts(symptoms: Symptoms) -> str | None:
    """Counts or rates, if they come near enough to an end of their range for the noise to change."""
    values, errors = symptoms.column.values, symptoms.column.errors
    if values.min() < 0 or not (mean := values.mean()):
        return None
    if np.array_equal(values, np.round(values)):
        low, high = _POISSON_RATIOS
        if low < np.mean(errors**2) / mean < high and np.quantile(values, 0.05) < mean / 2:
            return f"counts, whose noise grows with the level: use {_POISSON}, or {_BINOMIAL}"
        return None
    whole = 1 if values.max() <= 1 else 100
    at_ends = np.sum((values == 0) | (values == whole))
    if values.max() > whole or mean >= whole or at_ends <= max(_HEAP_SHARE * len(values), _ROWS_AT_ENDS):
        return None
    # Out of m trials a proportion is 0 or at least 1/m, and its variance is p(1 − p)/m.
    one_success = whole * errors**2 / (mean * (whole - mean))
    coarse = np.mean((values > 0) & (values < one_success / 4)) < _TOO_FINE_SHARE
    on_lattices = np.ptp(errors) > 0 or symptoms.column.measurement.rounding
    if coarse and on_lattices:
        return f"counts turned into rates, whose noise changes with the level: use {_BINOMIAL}, or {_POISSON}"
    return None


def _floor(symptoms: Symptoms) -> str | None:
    if not symptoms.is_heap(0) or symptoms.is_censored_at(symptoms.tally[0][0], Censoring.BELOW):
        return None
    lowest, second = symptoms.tally[0][:2]
    zeros = f". If the zeros are real, it is {_GROWING}; for counts, {_BINOMIAL}" if lowest == 0 else ""
    return (
        f"a floor at {lowest:.6g}: if lower readings were recorded as that, give `recover` "
        f"detection_limit={_between(lowest, second):.12g} (--detection-limit){zeros}"
    )


def _between(lowest: float, second: float) -> float:
    """The second lowest value, rounded down to few digits that keep it well clear of the lowest."""
    unit = 10 ** np.floor(np.log10((second - lowest) / 10))
    return unit * np.floor(second / unit + 1e-6)


def _ceiling(symptoms: Symptoms) -> str | None:
    values = symptoms.tally[0]
    if not symptoms.is_heap(len(values) - 1) or symptoms.is_censored_at(values[-1], Censoring.ABOVE):
        return None
    top = values[-1]
    return f"a ceiling: if higher readings were recorded as {top:.6g}, give `recover` ceiling={top:.15g} (--ceiling)"


def _heap(symptoms: Symptoms) -> str | None:
    if not symptoms.check.heaps:
        return None
    return (
        f"that {symptoms.check.heaps[0].at:.6g} is a code for missing values, or a reading that has no noise: "
        "leave those rows out, or give them a standard error of 0 (--se-columns). If it is a limit of those rows, "
        "keep them, and give each row its own detection_limit= or ceiling= (--detection-limit COLUMN, --ceiling COLUMN)"
    )


def _crossed_bound(symptoms: Symptoms) -> str | None:
    check, limits = symptoms.check, symptoms.limits
    for tail, bound in ((check.low_tail, limits.low), (check.high_tail, limits.high)):
        if tail and tail.observed > tail.expected and np.isfinite(bound):
            return f"the bound at {bound:g}, which the true values seem to cross: widen bounds= (--bounds)"
    return None


def _growing_noise(symptoms: Symptoms) -> str | None:
    low, middle, high = np.quantile(symptoms.column.values, [0.02, 0.5, 0.98])
    begins_near_zero = _NEAR_ZERO[0] * symptoms.sigma < low < _NEAR_ZERO[1] * symptoms.sigma
    truncated = _truncation(symptoms)
    if not (begins_near_zero and high - middle > _SKEW * (middle - low)) or (symptoms.check.passed and not truncated):
        return None
    return _GROWING + (f". Otherwise it is {truncated}" if truncated else "")


def _truncation(symptoms: Symptoms) -> str | None:
    check, column = symptoms.check, symptoms.column
    sides = ((check.low_tail, 1, "below", "detection_limit"), (check.high_tail, -1, "above", "ceiling"))
    for tail, inward, side, option in sides:
        if (tail and tail.observed < tail.expected) or _starts_sharply(inward * column.values, column):
            end = inward * np.min(inward * column.values)
            return (
                f"a truncated sample, since the readings end more sharply than the noise allows: if rows {side} "
                f"{end:.4g} were left out, put them back with any value {side} that, and give `recover` {option}= "
                f"(--{option.replace('_', '-')}). If none were, {UNITS_HINT}"
            )
    return None


def _starts_sharply(values: Array, column: Readings) -> bool:
    """Noise fades out over a σ or so. Here the first quarter of a σ is already nearly as full as the next three."""
    width = np.quantile(column.errors, _PRECISE_ROWS) / 4
    if column.censoring.any() or column.measurement.rounding > width / 2 or not width:
        return False
    first, *following = np.histogram(values, values.min() + width * np.arange(5))[0]
    return first > max(_EDGE_ROWS, _EDGE_FULLNESS * np.mean(following))


def _more_peaks(symptoms: Symptoms) -> str | None:
    if not symptoms.check.misplaced:
        return None
    alone = "`recover` on this column alone (`distshrink describe`) finds more. " if symptoms.smoothed else ""
    return f"more peaks than were fitted. {alone}If they are narrower than the noise, {UNITS_HINT}"


def _coarse_rounding(symptoms: Symptoms) -> str | None:
    rows, step = len(symptoms.column), symptoms.column.measurement.rounding
    share = symptoms.tally[1].max() / rows
    assured = share - 2 * np.sqrt(share / rows)
    if not symptoms.keeps_ties or assured <= (_TIED_IF_COARSE if step > 1.1 * symptoms.sigma else _TIED):
        return None
    return (
        f"that it is coarsely rounded: {share:.0%} of its readings share one value. Ties stay tied, so the result's "
        f"shares can be off by {share / 2:.0%}; `recover` on this column (`distshrink describe`) reads each value as "
        "an interval"
    )


def _spike(symptoms: Symptoms) -> str | None:
    """Where the fitted law has a large share within half a σ, little just outside that, and more beyond."""
    draws, sigma = np.sort(symptoms.recovered[:_MOST_DRAWS]), symptoms.sigma
    if not (symptoms.smoothed and sigma):
        return None
    inner, outer = (np.searchsorted(draws, draws + r) - np.searchsorted(draws, draws - r) for r in (sigma / 2, sigma))
    top = inner.argmax()
    at = draws[np.abs(draws - draws[top]) < sigma / 2].mean()
    at_zero = abs(at) < _AT_ZERO * sigma
    contrast = _ZERO_CONTRAST if at_zero else _SPIKE_CONTRAST
    if inner[top] < max(_SPIKE_SHARE * len(draws), contrast * (outer[top] - inner[top])):
        return None
    rows_near = len(symptoms.column) * outer[top] / len(draws)
    if inner[top] / outer[top] < _SMOOTH_CORE + _SPIKE_ERRORS * np.sqrt(_SMOOTH_CORE * (1 - _SMOOTH_CORE) / rows_near):
        return None
    if np.mean(np.abs(draws - at) > 2 * sigma) < _SLAB_SHARE:  # a law that is narrow as a whole has its own warning
        return None
    at = 0.0 if at_zero else np.round(at, 1 - int(np.floor(np.log10(sigma))))
    # Noise that is overstated for low readings piles them up too.
    piled = symptoms.column.values.min() >= 0 and np.mean(draws < at - sigma) < _HEAP_SHARE
    otherwise = f". Otherwise it is {_GROWING}" if piled else ""
    return (
        f"a spike near {at:.4g}, too narrow for the noise to resolve, which comes out as a bump; "
        f"if many true values are exactly equal, use `recover(y, sigma, spike={at:.4g})` (--spike){otherwise}"
    )


class _Cause(NamedTuple):
    find: Callable[[Symptoms], str | None]
    additive_only: bool
    explains_misfit: bool = True
    spoils_a_fit: bool = False  # even one that matches the readings


_CAUSES = (  # the plainest first
    _Cause(_counts, additive_only=True, spoils_a_fit=True),
    _Cause(_floor, additive_only=False, spoils_a_fit=True),
    _Cause(_ceiling, additive_only=False, spoils_a_fit=True),
    _Cause(_heap, additive_only=False),
    _Cause(_crossed_bound, additive_only=False),
    _Cause(_growing_noise, additive_only=True, spoils_a_fit=True),
    _Cause(_truncation, additive_only=True, spoils_a_fit=True),
    _Cause(_more_peaks, additive_only=True),
    _Cause(_coarse_rounding, additive_only=True, explains_misfit=False, spoils_a_fit=True),
    _Cause(_spike, additive_only=True, explains_misfit=False, spoils_a_fit=True),
)


def explain(symptoms: Symptoms, label: str) -> str | None:
    """The warning for one column, if it needs one."""
    column, passed = symptoms.column, symptoms.check.passed
    if column.measurement.is_discrete(column.levels) or (
        passed and len(column) < FEWEST_FOR_A_SHAPE
    ):  # counts and their like are heaped by nature
        causes = []
    elif passed:
        causes = [cause for cause in _CAUSES if cause.spoils_a_fit]
    else:
        causes = [cause for cause in _CAUSES if cause.explains_misfit]
    if not column.measurement.is_additive:
        causes = [cause for cause in causes if not cause.additive_only]
    found = next(filter(None, (cause.find(symptoms) for cause in causes)), None)
    if passed:
        return found and f"the result for {label} is in doubt. The likely cause is {found}"
    return (
        f"the model does not fit {label}: {symptoms.check.describe()}. The likely cause is {found or symptoms.misfit}"
    )
