"""From a law on the grid to the probability of the readings, under one law of the noise and one form of dependence."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.conditional import Conditional
from distshrink.laws.grid.families import ShapeFamily
from distshrink.laws.grid.grid import Grid
from distshrink.laws.grid.groups import Groups
from distshrink.noise.readings import Measurement, NoiseLaw
from distshrink.numerics.laplace import LogLikelihoods

_LEAST_RATIO = 1e-15  # its product with a stray mass must not underflow, which is slow


class Strata(NamedTuple):
    """Rows with nearly the same predictors, and so the same law."""

    predictors: Array  # (strata, 2)
    counts: Array  # (strata,)
    of_groups: np.ndarray  # (groups,): each one's stratum, in rising order

    @property
    def groups(self) -> list[slice]:
        ends = np.searchsorted(self.of_groups, np.arange(len(self.counts) + 1))
        return list(map(slice, ends[:-1], ends[1:]))


@dataclass(frozen=True, eq=False)
class Likelihood:
    noise: NoiseLaw
    conditional: Conditional
    measurement: Measurement
    grid: Grid
    groups: Groups
    strata: Strata

    @cached_property
    def matrix(self) -> Array:
        """L (groups, cells): the probability of each group's reading, given a cell of the common law."""
        return self.pulled_back(self.groups.likelihood(self.noise, self.grid, self.measurement))

    def pulled_back(self, matrix: Array) -> Array:
        """In place, from the cells of each group's own law to those of the common law."""
        for predictors, groups in zip(self.strata.predictors, self.strata.groups, strict=True):
            matrix[groups] = self.conditional.pulled_back(matrix[groups], predictors)
        return np.maximum(matrix, 1e-150, out=matrix)

    @cached_property
    def _totals(self) -> Array:
        """(strata, cells): how much of each cell's mass reaches the stratum."""
        ones = np.ones(len(self.grid.widths))
        return np.array([self.conditional.pulled_back(ones, predictors) for predictors in self.strata.predictors])

    def probabilities(self, masses: Array) -> Array:
        """pⱼ(g) = Σ_c L_jc g_c,  from laws g (batch, cells) to (batch, groups)."""
        return self._normalised(masses @ self.matrix.T, masses)

    def relative_to(self, law: Array) -> Callable[[Array], Array]:
        """`probabilities` over those under one law (1, cells). Ratios bear single precision, which is twice as fast."""
        scaled = np.maximum(self.matrix / self.probabilities(law).T, _LEAST_RATIO).T.astype(np.float32)
        return lambda masses: self._normalised(np.asarray(masses.astype(np.float32) @ scaled), masses)

    def _normalised(self, products: Array, masses: Array) -> Array:
        if not self.conditional.keeps_mass:
            products /= (masses @ self._totals.T).astype(products.dtype)[:, self.strata.of_groups]
        return products

    def of(self, family: ShapeFamily) -> LogLikelihoods:
        """ℓⱼ(θ) = log pⱼ(g(θ)),  from θ (batch, size) to (batch, groups)."""
        return lambda theta: np.log(self.probabilities(family.masses(theta)))
