"""How readings were written down: rounded, and cut off at a detection limit or a ceiling."""

from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.readings import Request

_MOST_ROWS = 100_000
_FEWEST_VALUES = 3  # fewer may be real clusters
_LEAST_TIED = 0.1  # share of the readings
_LATTICE_TOLERANCE = 0.02  # of a step: single precision, or a change of units, leaves the gaps slightly uneven
_STRAY_GAPS = 0.1
_ROWS_PER_HEAVY_TIE = 4


class Recorded(NamedTuple):
    """The limits are those of the reading before it was rounded."""

    rounding: float
    limit: float
    ceiling: float


def rounding_step(values: Array, *, uneven: bool = False) -> float:
    """The spacing of the lattice that tied values lie on, or 0.

    With `uneven`, heavy ties on no lattice, such as the logs of rounded values, give their median gap.
    """
    values = values[:_MOST_ROWS]
    gaps = np.diff(np.unique(values))
    if not _FEWEST_VALUES <= len(gaps) + 1 < (1 - _LEAST_TIED) * len(values):
        return 0.0
    step = np.quantile(gaps, 0.25, method="lower")
    on_lattice = (np.abs(gaps / step - np.round(gaps / step)) < _LATTICE_TOLERANCE) & (gaps > step / 2)
    if on_lattice.mean() > 1 - _STRAY_GAPS:
        return float(step)
    heavily_tied = _FEWEST_VALUES < len(gaps) < len(values) / _ROWS_PER_HEAVY_TIE
    return float(np.median(gaps)) if uneven and heavily_tied else 0.0


def recorded(values: Array, request: Request) -> Recorded:
    """Any rounding is found from the values, and the declared limits are moved to where rounding changes."""
    if learned := request.learned:
        return Recorded(learned.rounding, learned.limit, learned.ceiling)
    limit = -np.inf if request.detection_limit is None else request.detection_limit
    ceiling = np.inf if request.ceiling is None else request.ceiling
    inside = values[(values >= limit) & (values < ceiling)]
    if len(inside) < min(_FEWEST_VALUES, len(values)):
        ends = (f"reach the detection limit of {limit:g}", f"stay below the ceiling of {ceiling:g}")
        said = " and ".join(end for end, at in zip(ends, (limit, ceiling), strict=True) if np.isfinite(at))
        raise ValueError(f"only {len(inside)} value(s) {said}; {_FEWEST_VALUES} are needed")
    if not (step := rounding_step(inside)):
        return Recorded(0.0, limit, ceiling)

    def halfway_below(cut: float, nearest: float) -> float:
        """Halfway between the first point of the lattice that reaches `cut`, and the one before."""
        return min(nearest + step * (np.ceil((cut - nearest) / step - _LATTICE_TOLERANCE) - 0.5), cut)

    return Recorded(step, halfway_below(limit, inside.min()), halfway_below(ceiling, inside.max()))
