"""What binomial and Poisson counts share."""

from abc import abstractmethod
from typing import Any

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.readings import NoiseForm, NoiseLaw, Request, one_for_each_row, refuse_rows

_FEWEST_ROWS = 3


class CountLaw(NoiseLaw):
    """A reading is a count over its level. Pooled rows have counts that need not be whole."""

    form = NoiseForm.COUNTS

    @abstractmethod
    def log_likelihood(self, counts: Array, levels: Array, x: Array) -> Array:
        """(rows, len(x)), up to a term for each row. `counts` and `levels` are columns (rows, 1)."""

    def steps(self, levels: Array) -> Array:
        return 1 / levels

    def between(self, values: Array, reach: Array, levels: Array, x: Array) -> Array:
        logs = self.log_likelihood((values * levels)[:, None], levels[:, None], x)
        result = np.exp(logs - logs.max(1, keepdims=True))
        wide = reach * levels > 0.501  # spans more than one count
        result[wide] = super().between(values[wide], reach[wide], levels[wide], x)
        return result


def checked_sizes(y: Any, counts: Array, sizes: Any, name: str, request: Request) -> tuple[Array, np.ndarray]:
    """The trials or exposure of each row, and which rows had none.

    Those say nothing. They are given the smallest size there is, so that no formula divides by 0.
    """
    options = {"kurtosis": request.kurtosis, "detection limit": request.detection_limit, "ceiling": request.ceiling}
    for option, value in options.items():
        if value is not None:
            raise ValueError(f"counts have a known law and are read exactly, so they take no {option}")
    refuse_rows(counts < 0, request.row_name, lambda row: f"the count {counts[row]:g} is negative")
    refuse_fractions(counts, "count", request)
    values = one_for_each_row(y, sizes, name)
    refuse_rows(values < 0, request.row_name, lambda row: f"{name} must be above 0, not {values[row]:g}")
    blank = values == 0
    refuse_rows(blank & (counts > 0), request.row_name, lambda row: f"the count is {counts[row]:g} with {name} of 0")
    if blank.any() and (~blank).sum() < _FEWEST_ROWS and not request.learned:
        raise ValueError(f"only {(~blank).sum()} row(s) have {name} above 0; {_FEWEST_ROWS} are needed")
    smallest = 1 if blank.all() else values[~blank].min()
    return np.where(blank, smallest, values), blank


def refuse_fractions(values: Array, name: str, request: Request) -> None:
    fractional = np.abs(values - np.round(values)) > 1e-6
    refuse_rows(fractional, request.row_name, lambda row: f"the {name} {values[row]:g} is not a whole number")
