"""How readings were written down: rounded, and cut off at a detection limit or a ceiling."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.non_detects import is_at, is_heaped_at
from distshrink.noise.readings import Censoring, Limit, Measurement, Readings, Request

_FEWEST_VALUES = 3  # fewer may be real clusters
_LEAST_TIED = 0.1  # share of the readings
_LATTICE_TOLERANCE = 0.02  # of a step: single precision, or a change of units, leaves the gaps slightly uneven
_STRAY_GAPS = 0.1
_ROWS_PER_HEAVY_TIE = 4


def rounding_step(values: Array, *, uneven: bool = False) -> float:
    """The spacing of the lattice that tied values lie on, or 0.

    With `uneven`, heavy ties on no lattice, such as the logs of rounded values, give their median gap.
    """
    gaps = np.diff(np.unique(values))
    if not _FEWEST_VALUES <= len(gaps) + 1 < (1 - _LEAST_TIED) * len(values):
        return 0.0
    step = np.quantile(gaps, 0.25, method="lower")
    on_lattice = (np.abs(gaps / step - np.round(gaps / step)) < _LATTICE_TOLERANCE) & (gaps > step / 2)
    if on_lattice.mean() > 1 - _STRAY_GAPS:
        return float(step)
    heavily_tied = _FEWEST_VALUES < len(gaps) < len(values) / _ROWS_PER_HEAVY_TIE
    return float(np.median(gaps)) if uneven and heavily_tied else 0.0


def as_recorded(readings: Readings, request: Request) -> Readings:
    """With the rounding that the values show, and with the rows beyond the caller's limits marked as censored."""
    values, (limit, ceiling) = readings.values, _declared(request)
    if request.learned:
        measurement = request.learned
    else:
        counted = readings.informative if request.weights is None else readings.informative & (request.weights > 0)
        measurement = _learn(
            readings.measurement, values[counted], _of_rows(limit, counted), _of_rows(ceiling, counted)
        )
    if request.detection_limit is None and request.ceiling is None:
        return replace(readings, measurement=measurement)

    below, above = _beyond(values, limit, ceiling, includes_limit=measurement.includes_limit)
    lower = _lower_cutoff(limit, measurement) if np.ndim(limit) else measurement.limit
    upper = _upper_cutoff(ceiling, measurement) if np.ndim(ceiling) else measurement.ceiling
    cutoffs = np.select([below, above], [lower, upper], np.nan)
    if not request.learned:
        cutoffs = _within_reach(cutoffs, below, above, np.where(below | above, cutoffs, values), counted)
    sides = np.select([below, above], [Censoring.BELOW, Censoring.ABOVE], Censoring.NONE).astype(np.int8)
    by_row = bool(np.ndim(limit) or np.ndim(ceiling))
    return replace(readings, measurement=measurement, sides=sides, cutoffs=cutoffs, has_limits_by_row=by_row)


class Recorded(NamedTuple):
    """The limits are those of the reading before it was rounded."""

    rounding: float
    limit: float
    ceiling: float


def recorded(values: Array, request: Request) -> Recorded:
    """For readings on one scale, whose limits must then part the censored values from the others by themselves."""
    if learned := request.learned:
        return Recorded(learned.rounding, learned.limit, learned.ceiling)
    limit, ceiling = _declared(request)
    found = _learn(Measurement(laws=()), values, limit, ceiling)
    below, above = _beyond(values, limit, ceiling, includes_limit=found.includes_limit)
    past_the_non_detects = np.nextafter(values[below].max(), np.inf) if below.any() else -np.inf
    return Recorded(
        found.rounding,
        float(max(found.limit, past_the_non_detects)),
        float(values[above].min(initial=found.ceiling)),
    )


def _declared(request: Request) -> tuple[Limit, Limit]:
    limit = -np.inf if request.detection_limit is None else request.detection_limit
    ceiling = np.inf if request.ceiling is None else request.ceiling
    return limit, ceiling


def _of_rows(limit: Limit, rows: np.ndarray) -> Limit:
    return limit[rows] if isinstance(limit, np.ndarray) else limit


def _beyond(values: Array, limit: Limit, ceiling: Limit, *, includes_limit: bool) -> tuple[np.ndarray, np.ndarray]:
    """Masks of the values that say only "below the limit", and only "at the ceiling or above"."""
    below = np.where(is_at(values, limit), includes_limit, values < limit)
    return below, is_at(values, ceiling) | (values > ceiling)


def _learn(measurement: Measurement, values: Array, limit: Limit, ceiling: Limit) -> Measurement:
    """Adds the rounding, what a value at the limit means, and the cutoffs that all the rows share."""
    includes_limit = is_heaped_at(values, limit)
    below, above = _beyond(values, limit, ceiling, includes_limit=includes_limit)
    inside = values[~(below | above)]
    if len(inside) < min(_FEWEST_VALUES, len(values)):
        conditions = []
        if np.isfinite(limit).any():
            conditions.append(f"{'exceed' if includes_limit else 'reach'} {_named('detection limit', limit)}")
        if np.isfinite(ceiling).any():
            conditions.append(f"stay below {_named('ceiling', ceiling)}")
        raise ValueError(f"only {len(inside)} value(s) {' and '.join(conditions)}; {_FEWEST_VALUES} are needed")
    measurement = replace(measurement, rounding=rounding_step(inside), includes_limit=includes_limit)
    if measurement.rounding:
        distinct, counts = np.unique(inside, return_counts=True)
        measurement = replace(measurement, rounding_origin=float(distinct[counts.argmax()]))
    return replace(
        measurement,
        limit=-np.inf if np.ndim(limit) else float(_lower_cutoff(limit, measurement)),
        ceiling=np.inf if np.ndim(ceiling) else float(_upper_cutoff(ceiling, measurement)),
    )


def _named(name: str, limit: Limit) -> str:
    return f"their own {name}" if np.ndim(limit) else f"the {name} of {limit:g}"


def _lower_cutoff(limit: Limit, measurement: Measurement) -> Limit:
    """Halfway between the first point of the lattice that counts as detected, and the one before."""
    if not (step := measurement.rounding):
        return limit
    position = (limit - measurement.rounding_origin) / step
    if measurement.includes_limit:
        first_detected = np.floor(position + _LATTICE_TOLERANCE) + 1
    else:
        first_detected = np.ceil(position - _LATTICE_TOLERANCE)
    return measurement.rounding_origin + step * (first_detected - 0.5)


def _upper_cutoff(ceiling: Limit, measurement: Measurement) -> Limit:
    """Halfway between the first point of the lattice that reaches the ceiling, and the one before."""
    if not (step := measurement.rounding):
        return ceiling
    first_capped = np.ceil((ceiling - measurement.rounding_origin) / step - _LATTICE_TOLERANCE)
    return np.minimum(measurement.rounding_origin + step * (first_capped - 0.5), ceiling)


def _within_reach(cutoffs: Array, below: np.ndarray, above: np.ndarray, clipped: Array, counted: np.ndarray) -> Array:
    """A detection limit far above every reading says nothing, and must not stretch the grid out to itself.

    It is brought in to one range beyond the readings, where it says as little. So is a ceiling far below them.
    """
    highest, lowest = clipped[counted & ~below].max(), clipped[counted & ~above].min()
    reach = highest - lowest
    if reach <= 0:
        return cutoffs
    return np.where(below, np.minimum(cutoffs, highest + reach), np.maximum(cutoffs, lowest - reach))
