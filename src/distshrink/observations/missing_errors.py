"""Standard errors for censored rows that come with none, as top-coded rows in official tables do."""

from dataclasses import replace
from typing import Any

import numpy as np

from distshrink.arrays import Array, as_floats, as_points
from distshrink.containers import require_same_rows
from distshrink.noise.non_detects import is_at
from distshrink.noise.readings import Censoring, NoiseKind, Readings
from distshrink.noise.standard_errors import StandardErrors
from distshrink.numerics.ranks import midranks
from distshrink.numerics.rounding import to_significant_digits
from distshrink.observations.limits import Limits

_MOST_BINS, _ROWS_PER_BIN = 10, 20
_ERROR_CLASSES = 8  # the mean over so many stands for that over all the errors
_NOTABLE_SHARE = 0.01
_CLEAR = 3.5  # standard errors of a rank correlation
_SMALLEST_CORRELATION = 0.1  # below it, the errors at a limit are much like any others


def at_or_beyond(values: Array, limits: Limits) -> np.ndarray:
    """(n,): the rows that may do without a standard error."""
    found = np.zeros(len(values), dtype=bool)
    if limits.detection_limit is not None:
        found |= (values < limits.detection_limit) | is_at(values, limits.detection_limit)
    if limits.ceiling is not None:
        found |= (values > limits.ceiling) | is_at(values, limits.ceiling)
    return found


def with_errors_at_limits(y: Any, noise: Any, limits: Limits, weights: Any) -> Any:
    """`noise`, in which each censored row with a gap has the typical error, and df, of a reading at its limit.

    Any other gap is left for the usual checks to refuse.
    """
    if not limits.censor or (isinstance(noise, NoiseKind) and not isinstance(noise, StandardErrors)):
        return noise
    points = as_points(y, "y")
    if points.shape[1] > 1:
        return noise
    censored = at_or_beyond(points[:, 0], limits)
    low = -np.inf if limits.detection_limit is None else limits.detection_limit
    clipped = np.clip(points[:, 0], low, limits.ceiling)
    donors = ~censored
    if np.size(weights) == len(points) and weights is not None:
        donors &= as_floats(weights, "weights", gaps=True).ravel() > 0

    def filled(given: Any, name: str) -> Any:
        if np.shape(given) not in ((len(points),), (len(points), 1)):
            return given
        known = as_floats(given, name, gaps=True).flatten()
        gaps = np.isnan(known)
        if not (gaps & censored).any() or not (own_donors := donors & ~gaps).any():
            return given
        require_same_rows(y, given, name)
        known[gaps & censored] = _typical_at(clipped[gaps & censored], clipped[own_donors], known[own_donors])
        return known

    if isinstance(noise, StandardErrors):
        return replace(noise, errors=filled(noise.errors, "the standard errors"), df=filled(noise.df, "df"))
    return filled(noise, "sigma")


def allowing_for_unknown_errors(readings: Readings, given_noise: Any, label: str) -> Readings:
    """Where most rows beyond a limit had a gap in `given_noise`, their likelihood is a mean over the others' errors.

    With the typical error alone, very many rows would take the misfit for another shape of the noise.
    """
    if not readings.measurement.is_additive or not readings.censoring.any():
        return readings
    errors = given_noise.errors if isinstance(given_noise, StandardErrors) else given_noise
    if np.size(errors) != len(readings) or not (gaps := np.isnan(as_floats(errors, "sigma", gaps=True)).ravel()).any():
        return readings
    counted = readings.informative
    by_side = {int(side): gaps[counted & (readings.censoring == side)] for side in (Censoring.BELOW, Censoring.ABOVE)}
    sides = tuple(side for side, own in by_side.items() if 2 * own.sum() > len(own))
    seen = readings.select(counted & (readings.censoring == Censoring.NONE))
    typical = _typical_at(seen.values, seen.values, seen.errors)
    if not sides or not np.all(typical):
        return readings
    classes = np.array_split(np.sort(seen.errors / typical), min(_ERROR_CLASSES, len(seen)))
    relative = to_significant_digits(np.array([each.mean() for each in classes]))
    measurement = replace(readings.measurement, sides_without_errors=sides, relative_errors=tuple(relative.tolist()))
    warnings = readings.warnings
    if gaps[counted].mean() > _NOTABLE_SHARE and _errors_follow_values(seen.values, seen.errors):
        warnings += (
            f"the standard errors of {label} follow its values, but the rows beyond a limit have none of their own. "
            "The fit keeps those too near the limit, so the mean, the sd and any figure beyond it are in doubt",
        )
    return replace(readings, measurement=measurement, warnings=warnings)


def _typical_at(wanted: Array, values: Array, errors: Array) -> Array | float:
    """The median error: of the readings near each wanted value if errors clearly follow the values, or else of all.

    A local median that strayed by chance would make the errors seem to predict the values.
    """
    if not _errors_follow_values(values, errors):
        return float(np.median(errors))
    bins = min(len(values) // _ROWS_PER_BIN, _MOST_BINS)
    parts = np.array_split(np.lexsort((errors, values)), bins)
    centres, medians = ([np.median(each[part]) for part in parts] for each in (values, errors))
    return np.interp(wanted, centres, medians)


def _errors_follow_values(values: Array, errors: Array) -> bool:
    if len(values) < 2 * _ROWS_PER_BIN or not np.ptp(errors) or not np.ptp(values):
        return False
    correlation = abs(np.corrcoef(midranks(values), midranks(errors))[0, 1])
    return bool(correlation > max(_CLEAR / np.sqrt(len(values)), _SMALLEST_CORRELATION))
