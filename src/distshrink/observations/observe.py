"""From the caller's arguments to observations."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from distshrink.arrays import Array, as_points
from distshrink.containers import Container, column_names, require_same_rows
from distshrink.noise.additive import Noise, parse_kurtosis, parse_noise
from distshrink.noise.readings import Measurement, NoiseKind, Readings, Request
from distshrink.noise.replicates.kind import Replicates, occasions_differ
from distshrink.noise.standard_errors import StandardErrors
from distshrink.observations import new_rows
from distshrink.observations.covariates import Coding, require_identified, without_absent_categories
from distshrink.observations.design import Design
from distshrink.observations.limits import Limits, bounded, limits_of_rows
from distshrink.observations.lines_to_rows import LinesToRows
from distshrink.observations.missing_errors import allowing_for_unknown_errors, with_errors_at_limits
from distshrink.observations.notes import input_notes
from distshrink.observations.observations import Layout, Observations

WIDE_DIMENSION, MAX_DIMENSION = 10, 1024  # from the first, the default chooses among several families
MAX_FULL_DIMENSION = 32  # for the mixture with full covariances, and for the paper's network
RowName = Callable[[int], str]


class Facts(NamedTuple):
    """What is known besides the values and their noise, as the caller gave it."""

    limits: Limits = Limits()
    kurtosis: Any = None
    weights: Any = None
    strata: Any = None
    clusters: Any = None
    covariates: Any = None
    design: Design | None = None  # in place of the three above it, for rows that are a part of a survey
    independent_errors: Any = False


class Learned(NamedTuple):
    """What an earlier fit says of new rows."""

    layout: Layout
    measurements: Sequence[Measurement]


def require_dimension(dimension: int) -> None:
    if dimension > MAX_DIMENSION:
        raise ValueError(f"{dimension} columns are too many: the limit is {MAX_DIMENSION}")


def observe(
    y: Any,
    noise: Any,
    facts: Facts,
    seed: int = 0,
    *,
    names: list[str] | None = None,
    row_name: RowName = "position {}".format,
    learned: Learned | None = None,
    any_width: bool = False,
) -> Observations:
    """`names` and `row_name` say what messages call the columns and the lines of `y`."""
    if isinstance(noise, type) and issubclass(noise, NoiseKind):
        raise ValueError(f"noise must be made first: write {noise.__name__}(...), not {noise.__name__}")
    if not isinstance(y, Sequence) and np.ndim(y) == 0:
        as_points(y, "y")  # says what is wrong with it
    if isinstance(noise, StandardErrors) and noise.df is None and np.shape(y)[1:] > (1,):
        noise = noise.errors
    if not isinstance(facts.independent_errors, bool | np.bool_):
        raise ValueError(f"independent_errors must be True or False, not {facts.independent_errors!r}")
    row_limits = limits_of_rows(y, facts.limits, row_name, are_new=learned is not None)
    names, limits = names or column_names(y), row_limits.without_rows()
    given_noise = noise
    if not learned:  # a new row's answer must not depend on the others in its batch
        noise = with_errors_at_limits(y, noise, row_limits, facts.weights)
    require_same_rows(y, facts.kurtosis, "kurtosis")
    if isinstance(noise, NoiseKind):
        additive, units = None, noise.grouping(y)
        parts = [(_as_fitted(y, noise, learned), noise)]
        names, kurtosis = names and [new_rows.joined(names)], parse_kurtosis(facts.kurtosis, 1)
        form = new_rows.sigma_form(noise.errors, (len(y), 1)) if isinstance(noise, StandardErrors) else ""
    else:
        points = as_points(y, "y")
        if not any_width:
            require_dimension(points.shape[1])
        additive, units = _additive(y, noise, points.shape, row_name, learned), None
        form = new_rows.sigma_form(noise, points.shape)
        parts = list(zip(points.T, map(StandardErrors, additive.by_cell(len(points)).T), strict=True))
        kurtosis = parse_kurtosis(facts.kurtosis, len(parts))
    if len(parts) > 1 and limits != Limits():
        raise ValueError(f"bounds, a spike and limits are for one column, and there are {len(parts)}")

    rows = LinesToRows(y, units, row_name)
    design = facts.design or rows.design(facts.weights, facts.strata, facts.clusters)
    weights = design.weights if design and np.ptp(design.weights) else None
    coding, covariates = _covariates(rows, facts.covariates, weights, learned)
    request = Request(
        rng=np.random.default_rng([seed, 2]),
        row_name=row_name,
        detection_limit=row_limits.detection_limit,
        ceiling=row_limits.ceiling,
        spike=limits.spike,
        weights=weights,
    )
    labels = _column_labels(names, len(parts))
    layout = Layout(names, labels, np.shape(y)[1:] != (1,), type(parts[0][1]).__name__, limits, coding, form)
    if learned:
        _require_as_fitted(layout, learned.layout)

    columns = []
    for index, ((values, kind), own_kurtosis) in enumerate(zip(parts, _kurtoses(kurtosis, additive), strict=False)):
        measurement = learned.measurements[index] if learned else None
        readings = kind.readings(values, request._replace(kurtosis=own_kurtosis, learned=measurement))
        if np.abs(readings.values).max() > 1e100:
            raise ValueError(f"{labels[index]} has values beyond 1e100; rescale the data")
        readings = _with_weights(replace(readings, covariates=covariates), weights)
        if coding and not learned:
            require_identified(coding, readings.select(readings.informative).covariates)  # type: ignore[arg-type]
        readings = allowing_for_unknown_errors(readings, given_noise, labels[index])
        readings = replace(readings, measurement=measurement or readings.measurement)
        columns.append(bounded(readings, limits, rows.name))
    container = Container.of(y, units and units.labels)
    has_strata_or_clusters = facts.strata is not None or facts.clusters is not None
    return Observations(
        columns=columns,
        noise=additive,
        kurtosis=kurtosis,
        design=design,
        layout=layout,
        misfit=parts[0][1].misfit,
        container=container,
        row_name=rows.name,
        independent_errors=bool(facts.independent_errors),
        notes=input_notes(columns[0], coding, facts.weights, has_strata_or_clusters=has_strata_or_clusters),
    )


def design_of(y: Any, noise: Any, facts: Facts, row_name: RowName) -> Design | None:
    """The design alone, for fitting parts of the rows as its domains."""
    units = noise.grouping(y) if isinstance(noise, NoiseKind) else None
    return LinesToRows(y, units, row_name).design(facts.weights, facts.strata, facts.clusters)


def observe_additive(y: Any, sigma: Any, kurtosis: Any, *, any_width: bool = False) -> Observations:
    if isinstance(sigma, NoiseKind):
        raise ValueError(f"sigma must be numbers; for {type(sigma).__name__} noise, use recover(y, noise).denoised")
    return observe(y, sigma, Facts(kurtosis=kurtosis), any_width=any_width)


def _as_fitted(y: Any, kind: NoiseKind, learned: Learned | None) -> Any:
    if not (learned and isinstance(kind, Replicates) and learned.measurements[0].is_replicated):
        return y
    return new_rows.in_fitted_order(y, learned.layout, occasions_differ=occasions_differ(learned.measurements[0]))


def _additive(y: Any, sigma: Any, shape: tuple[int, ...], row_name: RowName, learned: Learned | None) -> Noise:
    if learned and (own := new_rows.square_errors(y, sigma, shape, learned.layout)):
        return own
    require_same_rows(y, sigma)
    return parse_noise(sigma, shape, row_name)


def _covariates(
    rows: LinesToRows, given: Any, weights: Array | None, learned: Learned | None
) -> tuple[Coding | None, Array | None]:
    coding = learned.layout.coding if learned else None
    if learned and (coding is None) != (given is None):
        had = f"the covariates {list(coding.categories)}, so new rows need them too" if coding else "no covariates"
        raise ValueError(f"the fit had {had}")
    if given is None:
        return None, None
    coding, matrix = rows.covariates(given, coding)
    if weights is None or weights.all():
        return coding, matrix
    return without_absent_categories(coding, matrix, weights)


def _column_labels(names: list[str] | None, count: int) -> list[str]:
    if names:
        return [f"column {name!r}" for name in names]
    if count > 1:
        return [f"column {index}" for index in range(count)]
    return ["the data"]


def _kurtoses(kurtosis: Array | None, noise: Noise | None) -> list[Any]:
    """Of each column. With R the root of the noise's correlation matrix, column i has 3 + Σⱼ Rᵢⱼ⁴ (κⱼ − 3)."""
    if kurtosis is None:
        return [None] * (1 if noise is None else len(noise.correlation_root))
    if noise is None:
        return kurtosis.tolist()
    return (3 + noise.correlation_root**4 @ (kurtosis - 3)).tolist()


def _with_weights(readings: Readings, weights: Array | None) -> Readings:
    if weights is None:
        return readings
    return replace(readings, weights=weights, useless=~readings.informative | (weights == 0))


def _require_as_fitted(new: Layout, fitted: Layout) -> None:
    if new.kind != fitted.kind:
        raise ValueError(f"the noise must be of the fit's kind, which is {fitted.kind}, not {new.kind}")
    if len(new.labels) != len(fitted.labels):
        raise ValueError(f"the data have {len(new.labels)} column(s), but the fit had {len(fitted.labels)}")
    if len(new.labels) > 1 and new.names and fitted.names and new.names != fitted.names:
        raise ValueError(f"the columns are {new.names}, but the fit had {fitted.names}")
