"""Directions along which whitened data are farthest from normal: Hyvärinen's FastICA, with two contrasts.

One is odd and sees tails or peaks; the other is even and sees skew. Each direction weighs them by how much it shows of
each, so that those which have found nothing yet do not disturb the rest. scikit-learn's takes one contrast, and in
single precision its directions can cease to be orthogonal.
"""

import numpy as np

from distshrink.arrays import Array

# Of tanh u and tanh² u for a standard normal u, once their linear part is taken out.
_ODD_VARIANCE, _EVEN_VARIANCE = 0.0274, 0.0975
_SETTLED = 1e-4  # 1 − the cosine of a step


def independent_directions(whitened: Array, steps: int) -> Array:
    """From rows z (n, d) with covariance I, an orthogonal matrix (d, d) with a direction w in each column.

    Each step is  w ← E z g(w·z) − w E g′(w·z),  for g = a tanh + b tanh², and then the nearest orthogonal matrix.
    Normal directions never settle, hence `steps`.
    """
    z, directions = whitened.astype(np.float32), np.eye(whitened.shape[1])
    for _ in range(steps):
        u = z @ directions.astype(np.float32)
        odd = np.tanh(u)
        even = odd * odd
        odd_slope, even_slope = 1 - _mean_product(odd, odd), 2 * _mean_product(odd, 1 - even)
        # By Stein's identity, E u g(u) − E g'(u) is 0 for a normal u.
        odd_weight = (_mean_product(u, odd) - odd_slope) / _ODD_VARIANCE
        even_weight = (_mean_product(u, even) - even_slope) / _EVEN_VARIANCE
        pull = z.T @ (odd_weight * odd + even_weight * even) / len(z)
        previous = directions
        directions = nearest_orthogonal(pull - directions * (odd_weight * odd_slope + even_weight * even_slope))
        if np.abs((previous * directions).sum(0)).min() > 1 - _SETTLED:
            break
    return directions


def nearest_orthogonal(matrix: Array) -> Array:
    """U Vᵀ, for the singular value decomposition U S Vᵀ."""
    left, _, right = np.linalg.svd(matrix)
    return left @ right


def _mean_product(a: np.ndarray, b: np.ndarray) -> Array:
    return np.einsum("ij,ij->j", a, b) / len(a)
