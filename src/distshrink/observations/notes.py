"""Valid input that is often meant in another way. The data cannot tell, so these are notes and not warnings."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from distshrink.arrays import Array, as_floats
from distshrink.noise.readings import Readings
from distshrink.observations.covariates import Coding

_FEWEST_CODES, _MOST_CODES = 3, 12  # two values give the same fit as numbers and as categories
_SMALL_FREQUENCY = 5  # a table of frequencies has rare rows, where a survey's row stands for many people


def input_notes(
    readings: Readings, coding: Coding | None, weights: Any, *, has_strata_or_clusters: bool
) -> tuple[str, ...]:
    """`weights` are as the caller gave them."""
    notes = list(_code_notes(coding, readings.covariates))
    if weights is not None and not has_strata_or_clusters:
        notes += _frequency_notes(as_floats(weights, "weights", gaps=True).ravel(), readings.values)
    return tuple(notes)


def _code_notes(coding: Coding | None, covariates: Array | None) -> Iterator[str]:
    """`covariates` is (n, terms)."""
    if coding is None or covariates is None:
        return
    for name, values in zip(coding.terms, covariates.T, strict=True):
        is_number = name in coding.categories and coding.categories[name] is None
        if is_number and _are_whole(values) and _FEWEST_CODES <= len(np.unique(values)) <= _MOST_CODES:
            yield (
                f"the covariate {name!r} has a few whole numbers, and is taken as a quantity with one slope. "
                f"If they are codes, declare it a category: pandas.Categorical (--categories {name})"
            )


def _frequency_notes(weights: Array, values: Array) -> Iterator[str]:
    """Frequencies are whole numbers, and either some are small or each value (n,) is listed once, in even steps."""
    if not _are_whole(weights) or weights.max() == 1:
        return
    gaps = np.diff(np.sort(values))
    is_tabulated = len(gaps) > 0 and np.median(gaps) > 0 and np.isclose(gaps.min(), np.median(gaps))
    if weights[weights > 0].min() <= _SMALL_FREQUENCY or is_tabulated:
        yield (
            "the weights look like frequencies, but are taken as a survey's: each row is one observation, whatever its "
            "weight. If a weight counts identical rows, the intervals are too wide; repeat each row that many times "
            "instead, as numpy.repeat does, and give no weights"
        )


def _are_whole(values: Array) -> bool:
    return np.array_equal(values, np.round(values))
