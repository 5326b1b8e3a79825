"""What `recover` returns."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from distshrink.arrays import Array, as_floats, one_number
from distshrink.checks.diagnostics import Diagnostics
from distshrink.exceptions import warn
from distshrink.files import PathLike
from distshrink.memory import empty_array
from distshrink.observations.limits import limits_of_new_rows
from distshrink.observations.observations import Observations
from distshrink.observations.observe import MAX_FULL_DIMENSION, Facts, Learned, observe
from distshrink.results import estimates, overview
from distshrink.results.column import Column
from distshrink.results.estimates import Estimate, checked_probability
from distshrink.results.fitted import FittedResult
from distshrink.results.individuals import RowAnswers
from distshrink.results.result_file import SavedResult, save
from distshrink.results.slopes import SlopeEstimates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Name = int | str | None


class Individuals(NamedTuple):
    mean: Any
    sd: Any
    low: Any
    high: Any


class Recovered:
    """The law of X in the population behind the rows.

    Each estimate is `(value, low, high)`. With several columns, `column` is a name or a position, and an estimate
    comes from that column alone; `denoised`, `sample` and `density` come from the joint law. What is said of a row
    comes from all its columns.
    """

    def __init__(self, known: FittedResult | SavedResult) -> None:
        self._known, self._layout = known, known.layout

    @property
    def diagnostics(self) -> Diagnostics:
        return self._known.diagnostics

    def mean(self, level: float = 0.95, *, column: Name = None) -> Estimate:
        return estimates.mean(self._column(column).posterior, level)

    def sd(self, level: float = 0.95, *, column: Name = None) -> Estimate:
        return estimates.sd(self._column(column).posterior, level)

    def quantile(self, p: float, level: float = 0.95, *, column: Name = None) -> Estimate:
        return estimates.quantile(self._column(column).posterior, p, level)

    def share_below(self, t: float, level: float = 0.95, *, column: Name = None) -> Estimate:
        """P(X < t)."""
        return estimates.share(self._column(column).posterior, t, level, above=False)

    def share_above(self, t: float, level: float = 0.95, *, column: Name = None) -> Estimate:
        """P(X > t)."""
        return estimates.share(self._column(column).posterior, t, level, above=True)

    def slopes(self, level: float = 0.95, *, column: Name = None) -> SlopeEstimates:
        """The change in the mean of X for one unit of each covariate, with the others held fixed.

        A category is named like "sex=male", and is compared with the first, which the result's `baselines` names.
        """
        slopes, coding = self._column(column).slopes, self._layout.coding
        if slopes is None or coding is None:
            raise ValueError("there are no slopes, since the fit had no covariates=")
        return SlopeEstimates(slopes.estimates(checked_probability(level, "level")), coding.baselines)

    def correlation(self, a: Name, b: Name, level: float = 0.95) -> Estimate:
        """Of the true values in two columns."""
        first, second = sorted(map(self._position, (a, b)))
        if first == second:
            raise ValueError(f"a correlation needs two different columns, and {a!r} and {b!r} are the same")
        return self._known.moments(first, second).correlation(checked_probability(level, "level"))

    def sample(self, n: int, seed: int = 0) -> Array:
        """Draws from the recovered law: (n,) for data of one column without a second axis, and otherwise (n, d)."""
        _require_count(n, "n")
        draws = self._known.law.sample(n, np.random.default_rng(seed))
        if self._layout.flat and draws.shape[1] == 1:
            return draws[:, 0]
        return draws

    def density(self, x: Any) -> Any:
        """The recovered density at x. A declared spike is left out, so the rest integrates to less than 1."""
        points, dimension = as_floats(x, "x"), len(self._layout.labels)
        if dimension == 1:
            points = points[..., None]
        if points.shape[-1:] != (dimension,):
            raise ValueError(f"x must have {dimension} columns, like the data, and its shape is {points.shape}")
        return self._known.law.density(points.reshape(-1, dimension)).reshape(points.shape[:-1])[()]

    @property
    def denoised(self) -> Any:
        """The rows, moved so that together they follow the recovered law."""
        fit = self._known.fit
        return _shaped(fit.observations, fit.denoised.copy())

    def individuals(self, level: float = 0.95) -> Individuals:
        """Each row's posterior mean, sd and interval, each shaped like `denoised`."""
        return self._individuals(self._known.fit.observations, level)

    def individual_draws(self, m: int, seed: int = 0, column: Name = None) -> Array:
        """(m, n): draws of every row's true value in one column. Those in one draw share a law.

        Compute a rank, or any other figure of the rows, in each draw; its quantiles are then that figure's interval.
        """
        _require_count(m, "m")
        rows, index = self._known.fit.observations, self._position(column)
        advice = "ask for fewer at a time, each time with another seed"
        draws = empty_array((int(m), len(rows)), f"{m:,} draws of {len(rows):,} rows", advice)
        RowAnswers(self._known, rows).fill_with_draws(draws, index, np.random.default_rng(seed))
        return draws

    def predict(
        self,
        y: Any,
        noise: Any,
        covariates: Any = None,
        level: float = 0.95,
        *,
        detection_limit: Any = None,
        ceiling: Any = None,
    ) -> Individuals:
        """What `individuals` gives, for new rows with noise of the same kind. They do not change the fit.

        They keep the fit's `detection_limit` and `ceiling`, unless they are given their own.
        """
        posteriors = [column.posterior for _, column in self._named_columns()]
        learned = Learned(self._layout, [posterior.measurement for posterior in posteriors])
        limits, lacking = limits_of_new_rows(self._layout.limits, detection_limit, ceiling)
        rows = observe(y, noise, Facts(limits, covariates=covariates), learned=learned)
        warn(lacking)
        for readings, label, posterior in zip(rows.columns, rows.layout.labels, posteriors, strict=True):
            warn(readings.warnings)
            far = np.flatnonzero(posterior.unlike_the_fit(readings))
            if len(far):
                first = rows.row_name(far[0])
                warn([f"{len(far)} row(s) of {label} lie beyond those of the fit, the first at {first}"])
        return self._individuals(rows, level)

    def probability_above(self, t: float, *, column: Name = None) -> Any:
        """Each row's chance that its true value is above t."""
        return self._probabilities(t, column, above=True)

    def probability_below(self, t: float, *, column: Name = None) -> Any:
        """Each row's chance that its true value is below t."""
        return self._probabilities(t, column, above=False)

    def plot(self, *, below: Any = (), above: Any = (), level: float = 0.95) -> "Figure":
        """The data, the recovered density with its band, any thresholds, and the model check."""
        from distshrink.results.picture import draw

        if (columns := len(self._layout.labels)) > MAX_FULL_DIMENSION:
            raise ValueError(f"{columns} columns are too many to draw; recover and plot them one at a time")
        below, above = _thresholds(below), _thresholds(above)
        return draw(self._named_columns(), below, above, checked_probability(level, "level"))

    def save(self, path: PathLike) -> None:
        """Write the fit to one file, for `distshrink.load`. It holds no pickle, and none of the rows."""
        save(path, self._known.saved())

    def __repr__(self) -> str:
        return "\n\n".join(overview.as_text(name, column) for name, column in self._named_columns())

    def _repr_html_(self) -> str:
        return "".join(overview.as_html(name, column) for name, column in self._named_columns())

    def _individuals(self, rows: Observations, level: float) -> Individuals:
        level = checked_probability(level, "level")
        answers = RowAnswers(self._known, rows)
        columns = [answers.individuals(index, level) for index in range(len(rows.columns))]
        return Individuals(*(_shaped(rows, part) for part in np.stack(columns, axis=-1)))

    def _probabilities(self, t: float, column: Name, *, above: bool) -> Any:
        rows, index = self._known.fit.observations, self._position(column)
        threshold = one_number(t, "the threshold")
        chances = RowAnswers(self._known, rows).probabilities(index, threshold, above=above)
        return rows.container.wrap(chances[:, None], flat=True)

    def _named_columns(self) -> Sequence[tuple[str, Column]]:
        if self._layout.names:
            names = self._layout.names
        elif len(self._layout.labels) == 1:
            names = ["value"]
        else:
            names = self._layout.labels
        return [(name, self._known.column(index)) for index, name in enumerate(names)]

    def _column(self, name: Name) -> Column:
        return self._known.column(self._position(name))

    def _position(self, name: Name) -> int:
        names, dimension = self._layout.names or [], len(self._layout.labels)
        if name is None and dimension == 1:
            return 0
        if str(name) in names:
            return names.index(str(name))
        if isinstance(name, int | np.integer) and 0 <= name < dimension:
            return int(name)
        choices = f"a position from 0 to {dimension - 1}"
        if names:
            choices = f"{', '.join(map(repr, names))} or {choices}"
        raise ValueError(f"column must be {choices}, not {name!r}")


def _require_count(count: Any, name: str) -> None:
    if not isinstance(count, int | np.integer) or count < 0:
        raise ValueError(f"{name} must be a whole number, 0 or more, not {count!r}")


def _thresholds(given: Any) -> list[float]:
    """One number, several or none."""
    return as_floats(given, "a threshold").ravel().tolist() if np.size(given) else []


def _shaped(rows: Observations, points: Array) -> Any:
    return rows.container.wrap(points, flat=rows.layout.flat)
