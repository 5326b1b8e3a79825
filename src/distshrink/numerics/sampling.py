"""Few random draws that cover their law evenly."""

import math

import numpy as np

from distshrink.arrays import Array

PERTURBATIONS = 14  # enough to match the covariance of the dozen parameters that are ever perturbed together
_GOLDEN_RATIO = 0.6180339887


def systematic_choice(weights: Array, size: int, rng: np.random.Generator) -> np.ndarray:
    """`size` indices in rising order, by systematic resampling: each comes size · wᵢ / Σw times, rounded up or down.

    >>> systematic_choice(np.array([3.0, 1.0]), 4, np.random.default_rng(0)).tolist()
    [0, 0, 0, 1]
    """
    return np.searchsorted(np.cumsum(weights), (np.arange(size) + rng.random()) / size * weights.sum())


def balanced_scores(size: int, rng: np.random.Generator) -> Array:
    """(PERTURBATIONS, size): standard normal vectors, orthogonalised so that their mean is 0 and their covariance I."""
    scores = rng.standard_normal((PERTURBATIONS, size))
    left, _, right = np.linalg.svd(scores - scores.mean(0), full_matrices=False)
    return np.sqrt(PERTURBATIONS) * left @ right


def even_shares(count: int) -> Array:
    """The fractional parts of k times the golden ratio: numbers in (0, 1), of which any run is spread evenly."""
    return (np.arange(1, count + 1, dtype=float) * _GOLDEN_RATIO) % 1


def thinned(rows: np.ndarray, most: int) -> np.ndarray:
    """Every k-th row, for the least k that leaves no more than `most`. It depends on the rows' order."""
    return rows[:: math.ceil(len(rows) / most)]
