"""Each reading's limits: from the flags, from columns that they name, and from cells such as <0.2."""

from argparse import Namespace
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.readings import Limit
from distshrink.noise.recording import rounding_step
from distshrink.tables import Relation

_LISTED = 3


class Limited(NamedTuple):
    """As `recover` takes them: a censored reading has a value beyond its limit."""

    readings: Array  # (rows, readings of a row)
    detection_limit: Limit | None
    ceiling: Limit | None


def with_limits_in_cells(
    given: Limited, relations: np.ndarray, options: Namespace, place: Callable[[int, int], str]
) -> tuple[Limited, list[str]]:
    """With a note of what was found. `relations` is shaped like the readings, and `place` names a cell of those."""
    if not relations.any():
        return given, []
    _require_a_use(options, place(*np.argwhere(relations)[0]))
    numbers, is_repeated = given.readings, bool(options.replicates or options.unit)
    step = rounding_step(numbers[(relations == Relation.EQUAL) & ~np.isnan(numbers)])
    # Among rounded readings, ≤5 takes in those that round to 5, and >35 leaves out those that round to 35.
    stated = numbers + step / 2 * np.isin(relations, [Relation.AT_MOST, Relation.ABOVE])
    below = np.isin(relations, [Relation.BELOW, Relation.AT_MOST])
    above = np.isin(relations, [Relation.ABOVE, Relation.AT_LEAST])

    limits = np.fmax(np.where(below, stated, np.nan), _by_cell(given.detection_limit))
    ceilings = np.fmin(np.where(above, stated, np.nan), _by_cell(given.ceiling))
    for cells, own, flag in ((below, limits, "--detection-limit"), (above, ceilings, "--ceiling")):
        if len(unknown := np.argwhere(cells & np.isnan(own))):
            raise ValueError(f"{place(*unknown[0])} names a limit, but not its value; give that with {flag}")
    non_detects = np.nextafter(np.where(np.isnan(stated), limits, stated), -np.inf)
    if is_repeated:  # they are read on one scale, so a non-detect must lie a whole step down
        non_detects = np.maximum(non_detects - step, np.where(limits > 0, 0, -np.inf))
    readings = np.select([below, above], [non_detects, np.fmax(stated, ceilings)], numbers)

    limit, ceiling = given.detection_limit, given.ceiling
    if below.any():
        highest = float(np.nanmax(limits))
        serves_all = not isinstance(limit, np.ndarray) and (limits[readings < highest] == highest).all()
        limit = highest if serves_all else _by_row(limits, is_repeated, f"--detection-limit {highest:.12g}")
    if above.any():
        lowest = float(np.nanmin(ceilings))
        serves_all = not isinstance(ceiling, np.ndarray) and (ceilings[readings >= lowest] == lowest).all()
        ceiling = lowest if serves_all else _by_row(ceilings, is_repeated, f"--ceiling {lowest:.12g}")
    return Limited(readings, limit, ceiling), [_note(numbers, below, above)]


def _require_a_use(options: Namespace, first: str) -> None:
    if len(options.columns or []) > 1:
        raise ValueError(f"{first} gives a limit, and limits are for one column; take the columns one at a time")
    if options.poisson or options.trials is not None or options.exposure is not None:
        raise ValueError(
            f"{first} gives a limit, and counts take none. Each is needed in full, since leaving those rows out "
            "would bias the result"
        )


def _by_cell(declared: Limit | None) -> Array:
    return np.reshape(np.nan if declared is None else declared, (-1, 1))


def _by_row(limits: Array, is_repeated: bool, remedy: str) -> Array:
    if is_repeated:
        raise ValueError(
            f"replicates take one limit for all their readings, and these have no common one. Give {remedy}: "
            "every reading beyond that then says only so, which loses some precision and biases nothing"
        )
    return limits[:, 0]


def _note(numbers: Array, below: np.ndarray, above: np.ndarray) -> str:
    parts = []
    for cells, side in ((below, "below"), (above, "above")):
        if cells.any():
            stated = np.unique(numbers[cells & ~np.isnan(numbers)])
            listed = ", ".join(f"{each:.12g}" for each in stated[:_LISTED]) + ", …" * (len(stated) > _LISTED)
            parts.append(f"{cells.sum():,} cell(s) say only that the reading is {side} a limit")
            if listed:
                parts[-1] += f" ({listed})"
    return f"{', and '.join(parts)}. They are fitted as that; the measured figures count them at their limits"


def missing_error_notes(values: Array, has_error: np.ndarray, kept: np.ndarray) -> list[str]:
    """For rows that are left out for want of an error, if they lie at an end of the others. Each array is (rows,)."""
    present = ~np.isnan(values)
    left_out, others = values[present & ~kept], values[present & has_error]
    notes = []
    for sign, end, flag in ((1, "highest", "--ceiling"), (-1, "lowest", "--detection-limit")):
        if len(others) and len(beyond := left_out[sign * left_out >= (sign * others).max()]) > 1:
            at = sign * (sign * beyond).min()
            notes.append(
                f"{len(beyond):,} row(s) with no error have the {end} values, and to leave them out biases the result. "
                f"If they stand for anything beyond a limit, give {flag} {at:.15g}, which keeps them"
            )
    return notes
