"""Stephens' adaptive shrinkage, by the R package ashr. One column."""

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.comparison.peers.in_r import fitted_law
from distshrink.experiments.comparison.peers.mixing import Errors, draw_indices


def peer_ashr(y: Array, errors: Errors, rng: np.random.Generator, draws: int, max_rows: int | None = None) -> Array:
    if y.shape[1] > 1 or (max_rows is not None and len(y) > max_rows):
        return NotImplemented
    weights, lows, highs = fitted_law("peer_ashr", y, errors).T
    chosen = draw_indices(weights, draws, rng)
    return rng.uniform(lows[chosen], highs[chosen])[:, None]
