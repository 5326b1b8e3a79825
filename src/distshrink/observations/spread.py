"""How much of each column's variance is noise, when some errors may be far larger than the rest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.normal_normal import fit_normal
from distshrink.noise.readings import Readings


class Spread(NamedTuple):
    """Each column's figures, over the cells that carry information."""

    informative: np.ndarray  # (n, d)
    weights: Array | None
    observed: Array  # the variance of the readings
    noise: Array  # the mean variance of their noise
    signal: Array  # what is left for X, never negative

    @property
    def noise_share(self) -> Array:
        return np.where(self.signal > 0, self.noise / np.maximum(self.noise + self.signal, 1e-300), 1.0)

    def variance_of(self, values: Array) -> Array:
        return _variances(values, self.informative, self.weights)


def measure_spread(
    columns: Sequence[Readings], points: Array, informative: np.ndarray, *, errors_by_row: bool
) -> Spread:
    """Var X = Var Y − Var noise, over the `informative` cells (n, d) of the columns' values `points`."""
    weights = columns[0].weights
    observed = _variances(points, informative, weights)
    noise, signal = np.empty((2, len(observed)))
    for index, (column, cells) in enumerate(zip(columns, informative.T, strict=True)):
        column = column.select(cells)
        noise[index] = np.average(column.noise_variances, weights=column.weights)
        signal[index] = max(observed[index] - noise[index], 0)
        if not signal[index] and errors_by_row:
            # A few imprecise rows can make the plain difference negative by chance, so the precise ones get the say.
            signal[index] = fit_normal(column.values, column.errors).variance
    return Spread(informative, weights, observed, noise, signal)


def _variances(values: Array, cells: np.ndarray, weights: Array | None) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        if weights is None:
            return values.var(0, ddof=1, where=cells)
        return np.array([np.cov(each[own], aweights=weights[own]) for each, own in zip(values.T, cells.T, strict=True)])
