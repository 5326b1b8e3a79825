"""What can be said of the data before anything is fitted."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtr

from distshrink.laws.dependence import predicted_by_precision
from distshrink.noise.readings import Readings
from distshrink.observations.design import effective_counts
from distshrink.observations.observations import Observations
from distshrink.observations.observe import WIDE_DIMENSION
from distshrink.observations.spread import Spread

FEWEST_ROWS = 5
FEWEST_FOR_A_SHAPE = 20
UNITS_HINT = "check that sigma is a standard deviation, in the data's units"
_ROWS_PER_COLUMN = 5
_LARGE_NOISE_SHARE = 0.6
_NOTABLE_PLACEHOLDERS = 0.03
_NAMED_COLUMNS = 2
_CHANCE = 4  # pure noise gives no singular value more than this over √n below its usual least (Davidson and Szarek)


class _Scatter(NamedTuple):
    """The rows' scatter about their mean over what their noise alone would give, and the chance of so little."""

    ratio: float
    chance: float

    def is_below(self, other: "_Scatter") -> bool:
        return self.ratio < other.ratio and self.chance < other.chance


_SUSPICIOUS = _Scatter(0.9, 1e-3)
_NO_SIGNAL = _Scatter(0.77, 1e-4)  # uneven errors can look too large by chance, so this is firm
_WRONG_UNITS = _Scatter(0.5, 1e-3)


def _scatter(column: Readings) -> _Scatter:
    column = column.select(column.informative)
    cut_off = column.censoring.any() or column.measurement.rounding > 2 * column.errors.max()
    if cut_off or not column.errors.all() or not column.measurement.is_additive:
        return _Scatter(np.inf, 1)
    mean = np.average(column.values, weights=(column.errors.min() / column.errors) ** 2)
    squares, df = np.sum(((column.values - mean) / column.errors) ** 2), len(column) - 1
    return _Scatter(np.sqrt(squares / df), chdtr(df, squares))


def first_few(messages: list[str], columns: int) -> list[str]:
    """Of warnings that are each about one column. Wide data could have hundreds, which would hide the rest."""
    if columns < WIDE_DIMENSION or (more := len(messages) - _NAMED_COLUMNS) <= 1:
        return messages
    *first, last = messages[:_NAMED_COLUMNS]
    return [*first, f"{last}. This check also doubts {more} more columns"]


def require_rows(observations: Observations, fewest: int) -> None:
    weights = observations.weights
    rows = len(observations) if weights is None else int(np.count_nonzero(weights))
    if rows < fewest:
        enough_for_recover = rows >= FEWEST_ROWS and fewest == FEWEST_FOR_A_SHAPE
        hint = f"; `recover` takes tables from {FEWEST_ROWS} rows" if enough_for_recover else ""
        labels = observations.layout.labels
        where = ", ".join(labels) if len(labels) < WIDE_DIMENSION else f"{len(labels)} columns"
        raise ValueError(f"too few rows: {rows} in {where}, and at least {fewest} are needed{hint}")
    if weights is not None and (effective := effective_counts(weights).sum()) < FEWEST_ROWS / 2:
        heaviest = observations.row_name(int(weights.argmax()))
        raise ValueError(
            f"the weights are so uneven that the rows count as {effective:.1f}; {heaviest} has the largest"
        )


def rows_for_a_map(observations: Observations, *, studies: bool) -> int:
    """Moved rows come with no interval to show how little is known, so they need more rows than estimates do."""
    fewest = FEWEST_ROWS if studies and observations.additive.by_row else FEWEST_FOR_A_SHAPE
    return max(fewest, _ROWS_PER_COLUMN * len(observations.columns))


def require_signal(observations: Observations, spread: Spread) -> None:
    """For the same reason, a map is refused where `recover` would answer that there is no spread."""
    for index, (column, label) in enumerate(zip(observations.columns, observations.layout.labels, strict=True)):
        _require_variation(column, label)
        noise, observed = spread.noise[index], spread.observed[index]
        if noise >= observed and (not observations.additive.by_row or _scatter(column).is_below(_NO_SIGNAL)):
            raise ValueError(
                f"the noise variance ({noise:.4g}) exceeds the observed variance of {label} ({observed:.4g}), "
                f"so no signal is left; {UNITS_HINT}"
            )


def _require_variation(column: Readings, label: str) -> None:
    if not np.ptp(column.values):
        raise ValueError(f"{label} is constant ({column.values[0]:g}), so it has no distribution to recover")


def wide_warnings(observations: Observations, spread: Spread) -> list[str]:
    """Among many columns, some may hold nothing but noise, as the corners of an image do. All of them may not."""
    for column, label in zip(observations.columns, observations.layout.labels, strict=True):
        _require_variation(column, label)
    if np.mean(spread.observed / spread.noise) <= 1:
        require_signal(observations, spread)
    return first_few(list(map_warnings(observations, spread)), len(observations.columns))


def noise_warnings(observations: Observations) -> Iterator[str]:
    """Even with no spread in X, the rows would scatter as much as their errors say."""
    noise, messages = observations.noise, []
    for column, label in zip(observations.columns, observations.layout.labels, strict=True):
        scatter = _scatter(column)
        if noise and not noise.by_row and scatter.is_below(_WRONG_UNITS):
            raise ValueError(
                f"sigma ({column.errors[0]:.4g}) is far above the data's standard deviation "
                f"({column.values.std(ddof=1):.4g}) in {label}; {UNITS_HINT}"
            )
        if scatter.is_below(_SUSPICIOUS):
            messages.append(
                f"the rows of {label} scatter only {scatter.ratio:.0%} as much as their noise alone; {UNITS_HINT}"
            )
    yield from first_few(messages, len(observations.columns))
    if noise and not noise.by_row and len(observations.columns) > 1:
        points = observations.points[observations.informative.all(1)]
        rows, dimension = points.shape
        inverse = np.linalg.inv(noise.root(robust=False))
        variances = np.linalg.eigvalsh(inverse @ np.cov(points.T) @ inverse.T)
        if variances[0] + 1e-12 * variances[-1] < max(1 - (np.sqrt(dimension) + _CHANCE) / np.sqrt(rows), 0) ** 2:
            yield (
                "a combination of the columns varies less than its stated noise; "
                "if their errors are correlated, give sigma as a covariance matrix"
            )


def design_warnings(observations: Observations) -> Iterator[str]:
    if observations.design and (lone := observations.design.lone_strata):
        yield (
            f"{lone} of the strata have one cluster, which is compared with the mean of all the strata; "
            "that errs towards wide intervals"
        )


def map_warnings(observations: Observations, spread: Spread) -> Iterator[str]:
    """The uncertainty that an interval would show, for callers who get none."""
    for label, share in zip(observations.layout.labels, spread.noise_share, strict=True):
        if share > _LARGE_NOISE_SHARE:
            yield (
                f"noise is large: {share:.0%} of the variance of {label}. The shape of the result depends on "
                "assumptions, and the small-noise expansion is unreliable there"
            )
    if len(observations) < FEWEST_FOR_A_SHAPE:
        yield (
            f"{len(observations)} rows say little of a distribution, so the spread of the result is rough; "
            "`recover` (`distshrink describe`) gives it with an interval"
        )


def dependent_error_warnings(observations: Observations) -> Iterator[str]:
    for column, label in zip(observations.columns, observations.layout.labels, strict=True):
        if aspect := predicted_by_precision(column.select(column.informative)):
            yield (
                f"the standard errors of {label} are correlated with its {aspect}, but this method assumes that they "
                "are independent of the signal; `auto` with the default score adjusts for that"
            )


def placeholder_warnings(observations: Observations) -> Iterator[str]:
    for column, label in zip(observations.columns, observations.layout.labels, strict=True):
        if column.blank is not None and column.blank.mean() > _NOTABLE_PLACEHOLDERS:
            yield (
                f"{column.blank.mean():.0%} of the readings of {label} have errors too large to say anything, and seem "
                "to be placeholders; they come out heaped together, so leave them out or use `recover`"
            )
