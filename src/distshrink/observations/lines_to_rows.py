"""A design and covariates, from what is given for each line of the data or for each unit."""

from collections.abc import Callable
from typing import Any

import numpy as np

from distshrink.arrays import Array, as_floats
from distshrink.containers import positions_of_units, require_same_index
from distshrink.noise.labels import label_codes
from distshrink.noise.readings import Grouping
from distshrink.observations.covariates import Coding, encode
from distshrink.observations.design import Design, make_design


class LinesToRows:
    """In long form, a unit's lines must agree, and become one row."""

    def __init__(self, y: Any, units: Grouping | None, line_name: Callable[[int], str]) -> None:
        self.y, self.units, self.line_name = y, units, line_name
        self.name = line_name if units is None else units.name

    def design(self, weights: Any, strata: Any, clusters: Any) -> Design | None:
        if weights is not None:
            numbers = as_floats(weights, "weights", gaps=True)
            if numbers.shape[1:] not in ((), (1,)) or not numbers.ndim:
                raise ValueError(f"weights has shape {numbers.shape}; give one for each row")
            weights = self._by_row(weights, numbers.ravel(), "weights")
        rows = len(self.units.labels) if self.units else len(self.y)
        return make_design(rows, weights, self._codes(strata, "strata"), self._codes(clusters, "clusters"), self.name)

    def covariates(self, given: Any, coding: Coding | None) -> tuple[Coding, Array]:
        coding, matrix = encode(given, self.line_name, coding)
        return coding, self._by_row(given, matrix, "covariates")

    def _codes(self, given: Any, name: str) -> np.ndarray | None:
        return None if given is None else self._by_row(given, label_codes(given, name, self.line_name)[0], name)

    def _by_row(self, given: Any, values: np.ndarray, name: str) -> np.ndarray:
        if self.units and len(values) == len(self.units.labels):
            return values[positions_of_units(self.y, given, self.units.labels, self.units.of_lines, name)]
        if len(values) != len(self.y):
            raise ValueError(f"{name} has {len(values)} rows, but the data have {len(self.y)}")
        require_same_index(self.y, given, name)
        return values if self.units is None else self.units.one_each(values, name, self.line_name)
