"""Efron's log-spline g-model, by the R package deconvolveR. One column, and one σ for all rows."""

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.comparison.peers.in_r import fitted_law
from distshrink.experiments.comparison.peers.mixing import draw_indices


def peer_deconvolver(y: Array, sigma: float, rng: np.random.Generator, draws: int) -> Array:
    """Each mass is spread over its cell of the grid, or W₁ would charge the method for the grid's step."""
    if y.shape[1] > 1:
        return NotImplemented
    masses, lows, highs = fitted_law("peer_deconvolver", y, sigma).T
    chosen = draw_indices(masses, draws, rng)
    return rng.uniform(lows[chosen], highs[chosen])[:, None]
