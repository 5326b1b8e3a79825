"""Multivariate adaptive shrinkage, by the R package mashr: normals of many covariances about one centre. Tables."""

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.comparison.peers.in_r import fitted_law
from distshrink.experiments.comparison.peers.mixing import Errors


def peer_mashr(y: Array, errors: Errors, rng: np.random.Generator, draws: int) -> Array:
    """The package puts the centre at 0, so the rows are centred on their mean."""
    columns, centre = y.shape[1], y.mean(0)
    if columns == 1:
        return NotImplemented
    law = fitted_law("peer_mashr", y - centre, errors)
    weights, covariances = law[:, 0], law[:, 1:].reshape(-1, columns, columns)
    counts = rng.multinomial(draws, weights / weights.sum())
    return np.vstack([rng.multivariate_normal(centre, *each) for each in zip(covariances, counts, strict=True)])
