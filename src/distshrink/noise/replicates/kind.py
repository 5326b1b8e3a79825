"""Repeated readings of each unit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from distshrink.arrays import Array, as_points
from distshrink.containers import require_same_rows
from distshrink.noise.labels import label_codes
from distshrink.noise.readings import Grouping, Measurement, NoiseKind, Readings, Request, refuse_rows
from distshrink.noise.replicates.learning import learn
from distshrink.noise.replicates.lines import Lines
from distshrink.noise.replicates.mean_law import MeanLaw
from distshrink.noise.replicates.mistyped import TypoRule, learn_typo_rule, mistyped_lines, name_mistyped
from distshrink.noise.replicates.occasions import chosen_for_repeats

RowName = Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Replicates(NoiseKind):
    """Y is (n, k) readings, with NaN for a gap, and X is each row's long-run mean.

    With `units`, Y is (m,) readings and `units` says whose each is. Results then have one row for each unit, in order
    of first appearance.

    A unit's errors are independent. Their size and shape, and how both change with X, are learned.
    """

    misfit = "readings that are not independent and alike: check that they measure one thing in one way"

    units: Any = None

    def grouping(self, y: Any) -> Grouping | None:
        return self._grouping(y, "position {}".format)

    def _grouping(self, y: Any, line_name: RowName) -> Grouping | None:
        if self.units is None:
            return None
        codes, labels = label_codes(self.units, "units", line_name)
        if len(codes) != len(y):
            raise ValueError(f"units has {len(codes)} rows, but the data have {len(y)}")
        require_same_rows(y, self.units, "units")
        return Grouping(labels, codes)

    def readings(self, y: Any, request: Request) -> Readings:
        if request.kurtosis is not None:
            raise ValueError("replicates show the noise's kurtosis themselves, so it cannot be given")
        if isinstance(request.detection_limit, np.ndarray) or isinstance(request.ceiling, np.ndarray):
            raise ValueError(
                "replicates take one detection limit and one ceiling for all their readings, and new rows keep the "
                "fit's. Where limits differ, give the highest detection limit and the lowest ceiling"
            )
        table, units = as_points(y, "y", gaps=True), self._grouping(y, request.row_name)
        row_name = units.name if units else request.row_name
        lines = _lines(table, units, row_name)
        counted = np.ones(len(lines.counts), dtype=bool) if request.weights is None else request.weights > 0
        selection = [] if request.learned else chosen_for_repeats(lines.of_units(counted))
        lines = lines.sorted_within_units(lines.values)  # their order has no further meaning
        if request.learned:
            law = _law_of(request.learned)
            _require_as_fitted(law, table.shape[1])
            lines, typos = _without_typos(lines, law.typo_rule, row_name)
            return replace(_reduced(lines, request.learned, None), warnings=(*typos, *_beyond_ends(lines, law)))
        rule = learn_typo_rule(lines.in_content_order(counted.astype(float))[0])
        lines, typos = _without_typos(lines, rule, row_name)
        measurement, heaps, converged = learn(lines, table.shape[1], rule, request)
        return replace(
            _reduced(lines, measurement, request.weights),
            warnings=(*selection, *typos, *heaps),
            unconverged=() if converged else ("the law of the replicates' noise",),
        )


def _lines(table: Array, units: Grouping | None, row_name: RowName) -> Lines:
    if units is None:
        lines, rows = Lines.from_wide(table), len(table)
    elif table.shape[1] > 1:
        raise ValueError(f"with units, y must be one column of readings, and it has {table.shape[1]}")
    else:
        lines, rows = Lines.from_long(table[:, 0], units.of_lines), len(units.labels)
    refuse_rows(np.bincount(lines.units, minlength=rows) == 0, row_name, lambda _: "it has no reading")
    return lines


def _law_of(measurement: Measurement) -> MeanLaw:
    """Replicates have one candidate, and new rows have been checked to be of the fit's kind."""
    return cast(MeanLaw, measurement.first_law)


def occasions_differ(measurement: Measurement) -> bool:
    return bool(_law_of(measurement).shifts.sizes)


def _require_as_fitted(law: MeanLaw, columns: int) -> None:
    if (occasions := len(law.shifts.sizes)) and occasions != columns:
        raise ValueError(
            f"the fit's {occasions} occasions differ, so new rows need the same {occasions} columns, with NaN for a gap"
        )


def _beyond_ends(lines: Lines, law: MeanLaw) -> list[str]:
    scale = law.reading.scale.uncensored()
    if not (count := np.sum((lines.values < scale.floor.value) | (lines.values > scale.ceiling.value))):
        return []
    ends = f"{scale.floor.value:g} to {scale.ceiling.value:g}"
    return [f"{count} reading(s) lie beyond the scale of the fit's readings ({ends}), and are taken as at its end"]


def _without_typos(lines: Lines, rule: TypoRule | None, row_name: RowName) -> tuple[Lines, list[str]]:
    """With a warning if there were any."""
    mistyped = mistyped_lines(lines, rule)
    if not mistyped.any():
        return lines, []
    return lines.select(~mistyped), [name_mistyped(lines, mistyped, row_name)]


def _reduced(lines: Lines, measurement: Measurement, weights: Array | None) -> Readings:
    """Each unit's mean. Its value, error and level depend on no other unit."""
    law, counts = _law_of(measurement), lines.counts.astype(float)
    scale = law.reading.scale
    lines = lines.with_values(scale.within_ends(lines.values))
    at_an_end = (lines.means < measurement.limit) | (lines.means >= measurement.ceiling)
    means = np.clip(np.where(at_an_end, lines.means, law.shifts.means(lines)), scale.floor.value, scale.ceiling.value)
    errors = law.errors(means, counts)

    levelled = lines.with_values(law.shifts.removed(lines.values, lines.occasions))
    repeated = (counts > 1) * (1 if weights is None else weights)
    if repeated.any():
        within = np.average(levelled.variances, weights=repeated)
    else:  # new rows may each have one reading
        within = np.mean(errors**2 * counts)
    variances = np.where(counts > 1, levelled.variances, within)
    return Readings(means, errors, counts, variances / counts, measurement)
