"""A rough score for each axis, which is quick enough to be fitted again at every turn of the axes."""

from collections.abc import Callable

import numpy as np

from distshrink.arrays import Array


def fit_scores(u: Array) -> Callable[[Array], Array]:
    """ψ = −(log q)′ for each row of u (d, n), by score matching on 1, u, tanh u and tanh² u.

    For those terms b, ψ = β·b with  β = (E bbᵀ)⁻¹ E b′  (Hyvärinen, 2005).
    """
    scales = u.std(1, keepdims=True) + 1e-12

    def basis(values: Array) -> Array:
        bent = np.tanh(values / scales)
        return np.stack([np.ones_like(values), values / scales, bent, bent**2], axis=1)

    terms = basis(u)
    bent, steepness = terms[:, 2], 1 - terms[:, 3]
    slopes = np.column_stack([np.zeros(len(u)), np.ones(len(u)), steepness.mean(1), 2 * (bent * steepness).mean(1)])
    coefficients = slopes[:, None] @ np.linalg.pinv(terms @ terms.mT / u.shape[1])
    return lambda values: (coefficients @ basis(values))[:, 0] / scales
