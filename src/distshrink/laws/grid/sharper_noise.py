"""A kurtosis does not fix the shape of the noise, and under heavy noise that shape is most of what the readings show.

A mixture of normals lacks the peak of Laplace's law and the edges of the uniform. Given such readings, it can only
explain them by too narrow a law of X. So a sharp law with the same kurtosis competes with it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.likelihood import Likelihood
from distshrink.noise.readings import Censoring, NoiseForm, Readings
from distshrink.noise.standard_errors import AdditiveLaw
from distshrink.numerics.exponential_power import LOWEST_KURTOSIS

# Of the log of the two likelihoods' ratio. Below it, no figure moves by more than a standard error.
_LEAST_VARIANCE = 1.0
_NARROWEST_REACH = 0.01  # of the error


class Bins(NamedTuple):
    """Each field is (groups,): the range of a group's readings, and their level before Sheppard's correction."""

    lowest: Array
    highest: Array
    levels: Array

    @classmethod
    def of(cls, readings: Readings, row_groups: np.ndarray) -> "Bins":
        sizes = np.bincount(row_groups)
        lowest, highest = np.full(len(sizes), np.inf), np.full(len(sizes), -np.inf)
        np.minimum.at(lowest, row_groups, readings.clipped)
        np.maximum.at(highest, row_groups, readings.clipped)
        return cls(lowest, highest, np.bincount(row_groups, readings.levels) / sizes)


@dataclass(frozen=True, eq=False)
class _BinnedLikelihood(Likelihood):
    """Reads a group as its whole bin. Read as one point, it would look like the noise's peak on a spike of X."""

    bins: Bins
    factors: Array  # (groups,)

    @cached_property
    def matrix(self) -> Array:
        groups, (lowest, highest, levels) = self.groups, self.bins
        half_cells = self.grid.width_at(groups.values) / 2
        least_reach = np.where(groups.errors < half_cells, half_cells, _NARROWEST_REACH * groups.errors)
        reach = np.maximum((highest - lowest + self.measurement.rounding) / 2, least_reach)
        at_nodes = self.noise.between((lowest + highest) / 2, reach, levels, self.grid.nodes)
        matrix = np.maximum(at_nodes[:, ::2] + at_nodes[:, 1::2], 1e-100) / 2
        if (censored := groups.censoring != Censoring.NONE).any():
            matrix[censored] = groups.likelihood(self.noise, self.grid, self.measurement)[censored]
        return self.pulled_back(matrix * self.factors[:, None])


def sharper_likelihood(smooth: Likelihood, law: Array, bins: Bins) -> Likelihood | None:
    """None unless the noise has a sharp form, and the rows could tell the two apart if X had this law (1, cells):

        Σⱼ nⱼ (log pⱼ(sharp) − log pⱼ(smooth))² > 1.

    So that the odds compare, each group gets the factor by which the smooth law's pⱼ as a point exceeds that as a bin.
    """
    if smooth.noise.form is not NoiseForm.ADDITIVE:
        return None
    noise = cast(AdditiveLaw, smooth.noise)
    if noise.shape.kurtosis == 3 or noise.shape.kurtosis < LOWEST_KURTOSIS:
        return None
    shared = smooth.conditional, smooth.measurement, smooth.grid, smooth.groups, smooth.strata
    binned = _BinnedLikelihood(noise, *shared, bins, np.ones(len(bins.levels)))
    (as_points,), (as_bins,) = smooth.probabilities(law), binned.probabilities(law)
    sharp = replace(binned, noise=AdditiveLaw(replace(noise.shape, sharp=True)), factors=as_points / as_bins)
    log_ratios = np.log(sharp.probabilities(law)[0] / as_points)
    return sharp if smooth.groups.counts @ log_ratios**2 > _LEAST_VARIANCE else None
