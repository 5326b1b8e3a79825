"""A pilot estimate with no shape imposed. It gives the families their units and starts, and a likelihood to reach."""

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


class PilotFit(NamedTuple):
    masses: Array  # (cells,): stopped early, and so smooth
    log_likelihood: float  # at the last step, and so near the most that any law can reach
    overfit: float  # a generous guess at how much of that is chance


class PilotLaw(NamedTuple):
    """The pilot estimate on one scale t, where its `quantiles` have mean 0 and standard deviation 1."""

    scale: str  # in words, if it is not that of the data
    edges: Array  # of the cells, in t
    quantiles: Array  # at equal steps
    span: Array  # (2,): where the rows are

    def quantile(self, shares: Array | float) -> Array:
        return np.asarray(np.interp(shares, _SHARES, self.quantiles))

    @property
    def peak(self) -> float:
        lengths = self.quantiles[_PEAK_SPAN:] - self.quantiles[:-_PEAK_SPAN]
        return self.quantiles[_PEAK_SPAN // 2 + lengths.argmin()]

    @property
    def skewness(self) -> float:
        return float(np.mean(self.quantiles**3))


def pilot_fit(likelihood: Array, counts: Array) -> PilotFit:
    """EM from equal masses, towards the nonparametric maximum likelihood. For L (groups, cells) and counts n,

    g_c ← g_c Σⱼ (nⱼ / Σn) L_jc / (Lg)ⱼ.
    """
    shares = counts / counts.sum()
    smooth_steps = min(np.sqrt(counts.sum()) / _ROOT_ROWS_PER_STEP, _MOST_SMOOTH_STEPS)
    masses = smooth = np.full(likelihood.shape[1], 1 / likelihood.shape[1])
    for step in range(_STEPS):
        masses = np.maximum(masses * (shares / (likelihood @ masses) @ likelihood), 1e-30)
        if step < smooth_steps:
            smooth = masses
    probabilities = likelihood @ masses
    # The trace of the kernel from X to its posterior: 1 if the noise hides all, and the number of cells if nothing.
    resolved_parts = shares / probabilities**2 @ (likelihood**2 @ masses)
    overfit = _CHANCE + min(_CHANCE_PER_PART * resolved_parts, _CHANCE_PER_CELL * len(masses))
    return PilotFit(smooth, float(counts @ np.log(probabilities)), overfit)


def pilot_laws(grid: Grid, masses: Array, rows: float) -> list[PilotLaw]:
    """One for each of the grid's scales, that of the data first. A declared spike is left out."""
    masses = np.where(grid.widths > 0, masses, 0)
    cumulative = np.r_[0, np.cumsum(masses)] / masses.sum()
    tail = _ROWS_BEYOND_SPAN / rows
    laws = []
    for scale, edges in grid.scales().items():
        quantiles = np.interp(_SHARES, cumulative, edges)
        centre, spread = quantiles.mean(), quantiles.std()
        t = (edges - centre) / spread
        laws.append(PilotLaw(scale, t, (quantiles - centre) / spread, np.interp([tail, 1 - tail], cumulative, t)))
    return laws
