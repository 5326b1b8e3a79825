"""From the caller's arguments to observations."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from distshrink.arrays import Array, as_floats, as_points
from distshrink.containers import Container, column_names, require_same_index, require_same_rows
from distshrink.noise.additive import Noise, parse_kurtosis, parse_noise
from distshrink.noise.labels import label_codes
from distshrink.noise.readings import Grouping, Measurement, NoiseKind, Readings, Request
from distshrink.noise.standard_errors import StandardErrors
from distshrink.observations.covariates import Coding, encode, require_identified
from distshrink.observations.design import Design, make_design
from distshrink.observations.limits import Limits, bounded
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
    names, limits = names or column_names(y), facts.limits
    require_same_rows(y, facts.kurtosis, "kurtosis")
    if isinstance(noise, NoiseKind):
        additive, parts, units = None, [(y, noise)], noise.grouping(y)
        names, kurtosis = names and [", ".join(names)], parse_kurtosis(facts.kurtosis, 1)
    else:
        points = as_points(y, "y")
        if not any_width:
            require_dimension(points.shape[1])
        require_same_rows(y, noise)
        additive, units = parse_noise(noise, points.shape, row_name), None
        parts = list(zip(points.T, map(StandardErrors, additive.by_cell(len(points)).T), strict=True))
        kurtosis = parse_kurtosis(facts.kurtosis, len(parts))
    if len(parts) > 1 and limits != Limits():
        raise ValueError(f"bounds, a spike and limits are for one column, and there are {len(parts)}")

    rows = _LinesToRows(y, units, row_name)
    design = facts.design or rows.design(facts)
    coding, covariates = rows.covariates(facts.covariates, learned)
    weights = design.weights if design and np.ptp(design.weights) else None
    request = Request(
        rng=np.random.default_rng([seed, 2]),
        row_name=row_name,
        detection_limit=limits.detection_limit,
        ceiling=limits.ceiling,
        spike=limits.spike,
        weights=weights,
    )
    labels = _column_labels(names, len(parts))
    layout = Layout(names, labels, np.shape(y)[1:] != (1,), type(parts[0][1]).__name__, limits, coding)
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
        readings = replace(readings, measurement=measurement or readings.measurement)
        columns.append(bounded(readings, limits, rows.name))
    container = Container.of(y, units and units.labels)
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
    )


def design_of(y: Any, noise: Any, facts: Facts, row_name: RowName) -> Design | None:
    """The design alone, for fitting parts of the rows as its domains."""
    units = noise.grouping(y) if isinstance(noise, NoiseKind) else None
    return _LinesToRows(y, units, row_name).design(facts)


def observe_additive(y: Any, sigma: Any, kurtosis: Any, *, any_width: bool = False) -> Observations:
    if isinstance(sigma, NoiseKind):
        raise ValueError(f"sigma must be numbers; for {type(sigma).__name__} noise, use recover(y, noise).denoised")
    return observe(y, sigma, Facts(kurtosis=kurtosis), any_width=any_width)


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


class _LinesToRows:
    """Reads what is given for each line of `y`. In long form, a unit's lines must agree, and become one row."""

    def __init__(self, y: Any, units: Grouping | None, line_name: RowName) -> None:
        self.y, self.units, self.line_name = y, units, line_name
        self.name = line_name if units is None else units.name

    def design(self, facts: Facts) -> Design | None:
        weights = strata = clusters = None
        if facts.weights is not None:
            weights = as_floats(facts.weights, "weights", gaps=True)
            if weights.shape[1:] not in ((), (1,)) or not weights.ndim:
                raise ValueError(f"weights has shape {weights.shape}; give one for each row")
            weights = self._by_row(facts.weights, weights.ravel(), "weights")
        if facts.strata is not None:
            strata = self._by_row(facts.strata, label_codes(facts.strata, "strata", self.line_name)[0], "strata")
        if facts.clusters is not None:
            codes = label_codes(facts.clusters, "clusters", self.line_name)[0]
            clusters = self._by_row(facts.clusters, codes, "clusters")
        rows = len(self.units.labels) if self.units else len(self.y)
        return make_design(rows, weights, strata, clusters, self.name)

    def covariates(self, given: Any, learned: Learned | None) -> tuple[Coding | None, Array | None]:
        coding = learned.layout.coding if learned else None
        if learned and (coding is None) != (given is None):
            had = f"the covariates {list(coding.categories)}, so new rows need them too" if coding else "no covariates"
            raise ValueError(f"the fit had {had}")
        if given is None:
            return None, None
        coding, matrix = encode(given, self.line_name, coding)
        return coding, self._by_row(given, matrix, "covariates")

    def _by_row(self, given: Any, values: np.ndarray, name: str) -> np.ndarray:
        if self.units and len(values) == len(self.units.labels) < len(self.y):
            return values
        if len(values) != len(self.y):
            raise ValueError(f"{name} has {len(values)} rows, but the data have {len(self.y)}")
        require_same_index(self.y, given, name)
        return values if self.units is None else self.units.one_each(values, name, self.line_name)
