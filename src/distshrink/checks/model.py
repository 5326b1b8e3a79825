"""Puts the noise back on the fitted law, and checks each column against the data."""

from collections.abc import Iterator

import numpy as np

from distshrink.arrays import Array
from distshrink.checks.causes import Symptoms, explain
from distshrink.checks.censored import completed
from distshrink.checks.comparison import ModelCheck, check_model, rows_to_check
from distshrink.checks.data import first_few
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.laws.protocols import Map
from distshrink.noise.readings import Readings
from distshrink.observations.observations import Observations

_RESOLUTION = 0.25  # of the noise; finer detail does not affect the fit
_FAVOURED_SHARE, _FAVOURED_ROWS = 0.03, 5
_NAMED_ROWS = 3
_MOST_CELLS, _FEWEST_ROWS = 320_000, 1000  # beyond 32 columns, fewer rows are checked


def check_fit(
    fitted: Map, observations: Observations, used: np.ndarray, rng: np.random.Generator, *, keeps_ties: bool
) -> tuple[tuple[ModelCheck, ...], list[str]]:
    """A check for each column, and a warning for each column whose result is in doubt. `used` are the fitted rows."""
    weights = observations.weights
    rows, copies = rows_to_check(len(used), rng, None if weights is None else weights[used])
    if len(rows) > (most := max(_MOST_CELLS // len(observations.columns), _FEWEST_ROWS)):
        rows = rng.choice(rows, most, replace=False)
    sample = observations.select(used[rows])
    clean, noisy = fitted.simulate(sample, copies, rng)
    checks, messages = [], []
    for index, (column, label) in enumerate(zip(sample.columns, sample.layout.labels, strict=True)):
        cells = column.informative
        simulated = noisy[:, cells, index]
        column = completed(column.select(cells), simulated, rng)
        checks.append(_compare(column, simulated.ravel(), rng, rounded=fitted.reads_intervals))
        recovered, smoothed = clean[:, cells, index].ravel(), not fitted.reads_intervals
        symptoms = Symptoms(column, checks[-1], recovered, sample.layout.limits, sample.misfit, smoothed, keeps_ties)
        if column.errors.any() and (message := explain(symptoms, label)):
            messages.append(message)
    return tuple(checks), first_few(messages, len(checks))


def _compare(column: Readings, simulated: Array, rng: np.random.Generator, *, rounded: bool) -> ModelCheck:
    """The simulated readings are `rounded` like the real ones, or else the rounding is blurred away."""
    measurement, step = column.measurement, column.measurement.rounding
    resolution = _RESOLUTION * float(np.quantile(column.errors, 0.25))
    if measurement.is_additive and (favoured := _favoured_step(column.values)) > 1.5 * step:
        resolution = max(resolution, favoured / 2)
    if step and rounded:
        origin = column.values[np.argmin(column.censoring)]
        simulated = origin + step * np.round((simulated - origin) / step)
    elif step:
        resolution = max(resolution, step / 2)
    observed, simulated = (
        np.clip(each, measurement.limit, measurement.ceiling) + measurement.replicate_rounding * rng.random(len(each))
        for each in (column.clipped, simulated)
    )
    return check_model(observed, simulated, resolution)


def _favoured_step(readings: Array) -> float:
    """The gap between round numbers that the readings favour, as blood pressures favour tens, or else 0."""
    values, counts = np.unique(readings, return_counts=True)
    commonest = 1 + np.sort(np.argsort(counts[1:-1])[-3:])  # a heap at either end is a limit, not a habit
    if len(commonest) < 3 or counts[commonest].min() < max(_FAVOURED_SHARE * len(readings), _FAVOURED_ROWS):
        return 0.0
    first, second = np.diff(values[commonest])
    return float(first) if np.isclose(first, second, rtol=1e-3, atol=0) else 0.0


def outlier_warnings(observations: Observations, outlying: np.ndarray) -> Iterator[str]:
    if len(rows := np.flatnonzero(outlying & observations.informative.any(1))):
        distances = np.abs(observations.points[rows[0]] - np.median(observations.points, axis=0))
        index = int(np.argmax(distances / [column.errors.max() + 1e-300 for column in observations.columns]))
        values = observations.columns[index].values
        others = " or another column" if len(distances) > 1 else ""
        named = [f"{observations.row_name(row)} has {values[row]:g}" for row in rows[:_NAMED_ROWS]]
        if len(rows) > _NAMED_ROWS:
            named.append("…")
        yield (
            f"{len(rows)} row(s) of {observations.layout.labels[index]}{others} lie far beyond all the others "
            f"({'; '.join(named)}). They are left as they are, and the recovered law gives them next to no weight; "
            "if they are real, the mean and sd miss them"
        )


def columns_with_dependent_errors(fitted: Map, observations: Observations) -> list[str]:
    """Those whose standard errors were taken to predict their values. They may only have been made from them."""
    triples = zip(fitted.dependences, observations.columns, observations.layout.labels, strict=False)
    return [
        label
        for dependence, column, label in triples
        if dependence and dependence.precision and column.measurement.is_additive
    ]


def fit_warnings(fitted: Map, posterior: GridPosterior | None, observations: Observations) -> Iterator[str]:
    for label in columns_with_dependent_errors(fitted, observations):
        yield (
            f"the standard errors of {label} predict its values, and the fit relies on that link; each row's interval "
            "is widened in case it is false. It is false if the errors were worked out from the estimates themselves. "
            "In place of √(p(1−p)/n), pass the counts with noise.Binomial (--trials); of 1/√count, with noise.Poisson "
            "(--exposure); of a share of the value, use noise.Proportional (--cv); and for correlations, pass atanh(r) "
            "with errors 1/√(n−3). If each comes from a few readings, use noise.StandardErrors(errors, df=) (--df)"
        )
    if posterior and posterior.contradicted:
        yield (
            f"the fit contradicts the mean of {observations.layout.labels[0]}, or the covariance of two readings. "
            "The estimates are corrected to agree with both, as far as any bounds allow, but the law's shape and "
            "each row's own figures are in doubt"
        )
    if unconverged := failures(fitted, observations):
        yield f"the search for the best fit did not converge for {', '.join(unconverged)}, so the result may be off"


def failures(fitted: Map, observations: Observations) -> list[str]:
    return [*fitted.unconverged, *(what for column in observations.columns for what in column.unconverged)]
