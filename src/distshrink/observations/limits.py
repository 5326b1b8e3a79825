"""Bounds, a spike, a detection limit and a ceiling, checked against each other and against the readings."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array, as_floats, one_number
from distshrink.containers import require_same_index
from distshrink.noise.readings import Censoring, Limit, Readings, refuse_rows

_SUSPECT_ERRORS = 5  # only rows so far beyond a bound need their probability worked out
_IMPOSSIBLE = 1e-12
_NO_LIMIT = {"detection_limit": -np.inf, "ceiling": np.inf}


@storable("limits")
class Limits(NamedTuple):
    low: float = -np.inf
    high: float = np.inf
    spike: float | None = None
    detection_limit: Any = None  # a number; or one for each row, until `without_rows`
    ceiling: Any = None
    by_row: tuple[str, ...] = ()  # which of those two differ by row

    @property
    def censor(self) -> bool:
        return self.detection_limit is not None or self.ceiling is not None or bool(self.by_row)

    def without_rows(self) -> "Limits":
        """What may be saved."""
        dropped: dict[str, Any] = dict.fromkeys(self.by_row)
        return self._replace(**dropped)


def parse_limits(bounds: Any, spike: Any, detection_limit: Any, ceiling: Any) -> Limits:
    if bounds is not None and (np.ndim(bounds) != 1 or len(bounds) != 2):
        raise ValueError(f"bounds must be a pair (low, high), with None for an open end, not {bounds!r}")
    low, high = (
        open_end if end is None or end == open_end else one_number(end, "a bound")
        for end, open_end in zip((None, None) if bounds is None else bounds, (-np.inf, np.inf), strict=True)
    )
    if low >= high:
        raise ValueError(f"the lower bound ({low:g}) must be below the upper bound ({high:g})")
    spike = None if spike is None else one_number(spike, "the spike")
    detection_limit, ceiling = (
        _number_or_rows(detection_limit, "the detection limit"),
        _number_or_rows(ceiling, "the ceiling"),
    )
    if isinstance(detection_limit, float) and isinstance(ceiling, float) and detection_limit >= ceiling:
        raise ValueError(f"the detection limit ({detection_limit:g}) must be below the ceiling ({ceiling:g})")
    return Limits(low, high, spike, detection_limit, ceiling)


def _number_or_rows(given: Any, name: str) -> Any:
    """Limits by row are left as they came, until `limits_of_rows` can set them beside the data."""
    if given is None or as_floats(given, name, gaps=True, infinite=True).ndim:
        return given
    return one_number(given, name)


def limits_of_rows(y: Any, limits: Limits, row_name: Callable[[int], str], *, are_new: bool) -> Limits:
    """Each limit as None, a number or an array (n,).

    Equal limits become one number, unless the rows `are_new`: for those, a number stands for the fit's own limit.
    """
    by_row = []
    for name, none in _NO_LIMIT.items():
        given = getattr(limits, name)
        if given is None or isinstance(given, float):
            continue
        found: Limit | None
        found = each = _one_for_each_row(y, given, name, row_name)
        if are_new or (each != each[0]).any():
            by_row.append(name)
        else:
            found = None if each[0] == none else float(each[0])
        changed: dict[str, Any] = {name: found}
        limits = limits._replace(**changed)
    if limits.detection_limit is not None and limits.ceiling is not None:
        crossed = np.atleast_1d(limits.detection_limit >= limits.ceiling)
        refuse_rows(crossed, row_name, lambda _: "the detection limit must be below the ceiling")
    return limits._replace(by_row=tuple(by_row))


def _one_for_each_row(y: Any, given: Any, name: str, row_name: Callable[[int], str]) -> Array:
    values, rows, none = as_floats(given, name, gaps=True, infinite=True), len(y), _NO_LIMIT[name]
    if values.shape not in ((), (rows,), (rows, 1)):
        raise ValueError(f"{name} has shape {values.shape}; give one number, or one for each of the {rows} rows")
    require_same_index(y, given, name)
    values = np.broadcast_to(values.ravel(), rows)
    refuse_rows(values == -none, row_name, lambda _: f"{name} is {-none}; a row without one takes NaN or {none}")
    return np.where(np.isnan(values), none, values)


def limits_of_new_rows(fitted: Limits, detection_limit: Any, ceiling: Any) -> tuple[Limits, list[str]]:
    """The fit's limits, with any that the new rows bring in their place; and a warning for each that they lack."""
    given = {"detection_limit": detection_limit, "ceiling": ceiling}
    own: dict[str, Any] = {
        name: np.array(each) if isinstance(each, float) else each for name, each in given.items() if each is not None
    }
    warnings = [
        f"the fit had a {name.replace('_', ' ')} for each row, and these rows have none, so none of them counts as "
        f"censored there; give {name}=, with NaN for a row that has none"
        for name in fitted.by_row
        if name not in own
    ]
    return fitted._replace(**own), warnings


def bounded(readings: Readings, limits: Limits, row_name: Callable[[int], str]) -> Readings:
    """The readings with both the caller's bounds and spike, and those that their kind of noise implies."""
    measurement = readings.measurement
    low, high = max(limits.low, measurement.bounds[0]), min(limits.high, measurement.bounds[1])
    if low >= high:
        raise ValueError(
            f"the bounds ({limits.low:g} to {limits.high:g}) leave no room: with this kind of noise, "
            f"the true values lie from {measurement.bounds[0]:g} to {measurement.bounds[1]:g}"
        )
    if limits.spike is not None and not low <= limits.spike <= high:
        raise ValueError(f"the spike ({limits.spike:g}) lies outside the bounds ({low:g} to {high:g})")
    if limits.detection_limit is not None and limits.detection_limit >= high:
        raise ValueError(f"the detection limit ({limits.detection_limit:g}) is not below the upper bound ({high:g})")
    if limits.ceiling is not None and limits.ceiling <= low:
        raise ValueError(f"the ceiling ({limits.ceiling:g}) is not above the lower bound ({low:g})")
    refuse_rows(
        _impossible(readings, limits.low, 1) | _impossible(readings, limits.high, -1),
        row_name,
        lambda row: f"{readings.values[row]:g} lies farther outside the bounds ({low:g} to {high:g}) than noise can",
    )
    implied = measurement.spike if measurement.spike is not None and low <= measurement.spike <= high else None
    spike = implied if limits.spike is None else limits.spike
    return replace(readings, measurement=replace(measurement, bounds=(low, high), spike=spike))


def _impossible(readings: Readings, bound: float, inward: int) -> np.ndarray:
    """Rows that no true value within the bound could have given, under any candidate law."""
    if np.isinf(bound):
        return np.zeros(len(readings), dtype=bool)
    reaches_inward = readings.censoring == (Censoring.ABOVE if inward > 0 else Censoring.BELOW)
    suspect = readings.informative & (inward * (bound - readings.clipped) > _SUSPECT_ERRORS * readings.errors)
    suspect &= ~reaches_inward
    if suspect.any():
        own = readings.select(suspect)
        nearest = own.clipped + inward * own.steps / 2
        below = np.array([law.cdf(nearest, own.levels, np.array([bound]))[:, 0] for law in own.measurement.laws])
        suspect[suspect] = (below if inward > 0 else 1 - below).max(0) < _IMPOSSIBLE
    return suspect
