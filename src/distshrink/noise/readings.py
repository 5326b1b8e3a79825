"""What every kind of noise reduces one column to, so that one fitter serves them all."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from enum import Enum, IntEnum
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array, as_floats, as_points
from distshrink.containers import require_same_rows

Limit = float | Array  # for all the rows, or (n,) with an infinity where a row has none


class NoiseForm(Enum):
    """What a reading is, and so what a row's `level` means."""

    ADDITIVE = "x plus noise whose variance is the level"
    ESTIMATED_ADDITIVE = "x plus noise whose variance was estimated, and is roughly the level"
    PROPORTIONAL = "x plus noise whose standard deviation is x times the level"
    COUNTS = "a count over the level, which is its trials or exposure"
    REPLICATES = "the mean of as many readings as the level"


class NoiseLaw(ABC):
    """The law of a reading given X = x, and given the row's `level`, whose meaning follows from the `form`.

    Each is a frozen, `storable` dataclass, so that a fit can be saved.
    """

    form: ClassVar[NoiseForm]
    normal_odds: ClassVar[float] = 1.0  # multiplies the prior odds of a normal X, on any of its scales

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    def prior(self) -> float:
        """Its odds against the other laws that the readings may have."""
        return 1.0

    @abstractmethod
    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        """P(reading ≤ value | x), of shape (rows, len(x)). Readings on a lattice are asked halfway between points."""

    @abstractmethod
    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        """One reading for each x, before any rounding, detection limit or ceiling."""

    def steps(self, levels: Array) -> Array:
        """The spacing that the law itself gives to the readings."""
        return np.zeros_like(levels)

    def learned_errors(self, x: Array, level: float) -> Array | None:
        """The sd of a row's value at each x, if the law's shape was learned from the rows themselves."""
        return None

    def between(self, values: Array, reach: Array, levels: Array, x: Array) -> Array:
        """The probability of a reading within `reach` of each value, up to a factor for each row."""
        return self.cdf(values + reach, levels, x) - self.cdf(values - reach, levels, x)


class Censoring(IntEnum):
    """How much a row's value says."""

    NONE = 0
    BELOW = 1  # only that it is below the detection limit
    ABOVE = 2  # only that it is at the ceiling or above
    BLANK = 3  # nothing


@storable("measurement")
@dataclass(frozen=True, kw_only=True)
class Measurement:
    """How a column was measured and written down. It holds nothing of any one row, and serves new rows too."""

    laws: Sequence[NoiseLaw]  # candidates, to be weighed by the data
    uncertain_laws: Sequence[NoiseLaw] = ()  # draws that show how well an estimated law is known
    bounds: tuple[float, float] = (-np.inf, np.inf)  # of X
    spike: float | None = None
    rounding: float = 0.0
    replicate_rounding: float = 0.0  # where the rows' means are tied, but lie on no one lattice
    rounding_origin: float = 0.0  # a value that rounding leaves alone
    limit: float = -np.inf  # if all the rows share one: a reading below it, before rounding, says only that
    ceiling: float = np.inf  # and likewise one at or above this
    includes_limit: bool = False  # whether a value that equals its detection limit means "at or below"
    sides_without_errors: tuple[int, ...] = ()  # each a `Censoring` whose rows came with no standard error
    relative_errors: tuple[float, ...] = ()  # what theirs may be, at equal odds, over the typical one that they got

    @property
    def first_law(self) -> NoiseLaw:
        """The candidate to try first. They differ in shape alone, so their form and steps are the same."""
        return self.laws[0]

    @property
    def is_additive(self) -> bool:
        return self.first_law.form in (NoiseForm.ADDITIVE, NoiseForm.ESTIMATED_ADDITIVE)

    @property
    def has_estimated_errors(self) -> bool:
        return self.first_law.form is NoiseForm.ESTIMATED_ADDITIVE

    @property
    def is_replicated(self) -> bool:
        return self.first_law.form is NoiseForm.REPLICATES

    def is_discrete(self, levels: Array) -> bool:
        """Whether the readings lie on a lattice by their nature, as counts do, and not only by rounding."""
        return bool(self.first_law.steps(levels).any())

    def steps(self, levels: Array) -> Array:
        """(n,): the spacing of the readings that can occur at each level, or 0."""
        return np.maximum(self.first_law.steps(levels), self.rounding)

    def learned_errors(self, x: Array, level: float) -> Array | None:
        """The sd of a row's value at each x, if the noise was learned from the rows themselves."""
        return self.first_law.learned_errors(x, level)


@dataclass(frozen=True)
class Readings:
    """One column. Every array has an entry for each row."""

    values: Array  # the row's raw estimate of X
    errors: Array  # its rough standard deviation
    levels: Array  # see `NoiseForm`
    noise_variances: Array  # their mean estimates the noise's variance without bias
    measurement: Measurement
    _: KW_ONLY
    useless: np.ndarray | None = None  # rows too imprecise to be worth fitting
    blank: np.ndarray | None = None  # those of them whose value is no reading at all
    sides: np.ndarray | None = None  # each row's `Censoring`; without it, the measurement's limits decide
    cutoffs: Array | None = None  # with `sides`: what a censored row lies beyond, before rounding
    has_limits_by_row: bool = False
    weights: Array | None = None
    covariates: Array | None = None  # (n, p)
    warnings: tuple[str, ...] = ()
    unconverged: tuple[str, ...] = ()  # what was being fitted when an optimiser ran out of steps

    def __len__(self) -> int:
        return len(self.values)

    @property
    def informative(self) -> np.ndarray:
        """The rows that are worth fitting."""
        return np.ones(len(self), dtype=bool) if self.useless is None else ~self.useless

    @cached_property
    def censoring(self) -> np.ndarray:
        if self.sides is None:
            codes = np.zeros(len(self), dtype=np.int8)
            codes[self.values < self.measurement.limit] = Censoring.BELOW
            codes[self.values >= self.measurement.ceiling] = Censoring.ABOVE
        else:
            codes = self.sides.copy()
        if self.blank is not None:
            codes[self.blank] = Censoring.BLANK
        return codes

    @property
    def clipped(self) -> Array:
        """The values, with the censored ones at their limit."""
        if self.cutoffs is not None:
            return np.where(self.sides == Censoring.NONE, self.values, self.cutoffs)
        return np.clip(self.values, self.measurement.limit, self.measurement.ceiling)

    @property
    def steps(self) -> Array:
        return self.measurement.steps(self.levels)

    def select(self, rows: np.ndarray) -> "Readings":
        """By a mask or by positions."""
        if rows.dtype == bool and rows.all():
            return self
        by_row = {field.name: getattr(self, field.name) for field in fields(self)}
        selected: dict[str, Any] = {name: each[rows] for name, each in by_row.items() if isinstance(each, np.ndarray)}
        return replace(self, **selected)


class Request(NamedTuple):
    """What the caller said besides the data and the kind of noise."""

    rng: np.random.Generator
    row_name: Callable[[int], str] = "position {}".format
    kurtosis: float | None = None
    detection_limit: Limit | None = None
    ceiling: Limit | None = None
    spike: float | None = None
    weights: Array | None = None  # of the rows of the result, in any unit
    learned: Measurement | None = None  # from an earlier fit: nothing is then learned, and one row is enough


class Grouping(NamedTuple):
    """For data with one reading a line: the unit that each line belongs to, in order of first appearance."""

    labels: list[Any]
    of_lines: np.ndarray

    def name(self, row: int) -> str:
        return f"unit {self.labels[row]!r}"

    def one_each(self, by_line: np.ndarray, what: str, line_name: Callable[[int], str]) -> np.ndarray:
        """A value, or a row of values, that all of a unit's lines share."""
        by_unit = by_line[np.unique(self.of_lines, return_index=True)[1]]
        same = np.isclose(by_unit[self.of_lines], by_line, rtol=1e-9, atol=0, equal_nan=True)
        differs = ~same.reshape(len(by_line), -1).all(1)
        refuse_rows(
            differs, line_name, lambda line: f"{what} must be the same throughout {self.name(self.of_lines[line])}"
        )
        return by_unit


Units = Grouping  # only for pickles from release 0.3.0


class NoiseKind(ABC):
    misfit: ClassVar[str]  # the likely cause when the model check fails for no plainer reason

    @abstractmethod
    def readings(self, y: Any, request: Request) -> Readings:
        """Check the data against this kind of noise, and reduce each row to one value. Nothing is left shared."""

    def grouping(self, y: Any) -> Grouping | None:
        """None if each line of `y` is a row of the result."""
        return None

    def one_column(self, y: Any) -> Array:
        points = as_points(y, "y")
        if points.shape[1] > 1:
            raise ValueError(f"{type(self).__name__} noise is for one column, and the data have {points.shape[1]}")
        return points[:, 0].copy()


def one_for_each_row(y: Any, given: Any, name: str) -> Array:
    """A copy (n,) of a parameter that is one number, or one for each row of `y`."""
    require_same_rows(y, given, name)
    values, rows = as_floats(given, name), len(y)
    if values.shape not in ((), (rows,), (rows, 1)):
        raise ValueError(f"{name} has shape {values.shape}; give one number, or one for each of the {rows} rows")
    values = values.ravel()
    if not np.ptp(values):  # one number then stands for all, and takes no memory
        values = values[:1]
    return np.broadcast_to(values.copy(), rows)


class ImpossibleRowError(ValueError):
    """A fault in the data themselves, where other errors may only mean too few of them."""


def refuse_rows(bad: np.ndarray, row_name: Callable[[int], str], fault: Callable[[int], str]) -> None:
    if len(rows := np.flatnonzero(bad)):
        others = f" ({len(rows):,} such rows)" if len(rows) > 1 else ""
        raise ImpossibleRowError(f"{row_name(int(rows[0]))}: {fault(int(rows[0]))}{others}")
