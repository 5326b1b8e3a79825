"""A rough fit with no shape imposed, which gives the families their units and starts, and a mark to reach."""

from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.grid import Grid

_STEPS = 200
_MOST_SMOOTH_STEPS, _ROOT_ROWS_PER_STEP = 80, 1.5  # EM stopped this early has not yet grown spikes
# What chance may add to the log-likelihood: a margin, and this much for each part of the law that can be resolved.
_CHANCE, _CHANCE_PER_PART, _CHANCE_PER_CELL = 6, 1.5, 0.6
_SHARES = np.linspace(0.005, 0.995, 101)
_PEAK_SPAN = 10  # the peak is the middle of the shortest tenth
_ROWS_BEYOND_SPAN = 0.3


class RoughFit(NamedTuple):
    masses: Array  # stopped early, and so smooth
    log_likelihood: float  # near the most that any law can reach
    overfit: float  # a generous guess at how much of that is chance


class Outline(NamedTuple):
    """The rough fit on one scale, centred and in units of its spread."""

    scale: str
    edges: Array
    quantiles: Array  # at equal steps
    span: Array  # where the rows are

    def quantile(self, shares: Array | float) -> Array:
        return np.asarray(np.interp(shares, _SHARES, self.quantiles))

    @property
    def peak(self) -> float:
        lengths = self.quantiles[_PEAK_SPAN:] - self.quantiles[:-_PEAK_SPAN]
        return self.quantiles[_PEAK_SPAN // 2 + lengths.argmin()]

    @property
    def skewness(self) -> float:
        return float(np.mean(self.quantiles**3))


def rough_fit(likelihood: Array, counts: Array) -> RoughFit:
    """EM from equal masses, towards the nonparametric maximum likelihood."""
    shares, smooth_steps = counts / counts.sum(), min(np.sqrt(counts.sum()) / _ROOT_ROWS_PER_STEP, _MOST_SMOOTH_STEPS)
    masses = smooth = np.full(likelihood.shape[1], 1 / likelihood.shape[1])
    for step in range(_STEPS):
        masses = np.maximum(masses * (shares / (likelihood @ masses) @ likelihood), 1e-30)
        if step < smooth_steps:
            smooth = masses
    probabilities = likelihood @ masses
    resolved_parts = shares / probabilities**2 @ (likelihood**2 @ masses)
    overfit = _CHANCE + min(_CHANCE_PER_PART * resolved_parts, _CHANCE_PER_CELL * len(masses))
    return RoughFit(smooth, float(counts @ np.log(probabilities)), overfit)


def outlines(grid: Grid, masses: Array, rows: float) -> list[Outline]:
    """One for each of the grid's scales, that of the data first."""
    masses = np.where(grid.widths > 0, masses, 0)
    cumulative = np.r_[0, np.cumsum(masses)] / masses.sum()
    tail, found = _ROWS_BEYOND_SPAN / rows, []
    for scale, edges in grid.scales().items():
        quantiles = np.interp(_SHARES, cumulative, edges)
        centre, spread = quantiles.mean(), quantiles.std()
        t = (edges - centre) / spread
        found.append(Outline(scale, t, (quantiles - centre) / spread, np.interp([tail, 1 - tail], cumulative, t)))
    return found
