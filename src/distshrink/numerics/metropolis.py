"""Short parallel Metropolis chains, started from Laplace's approximation to a posterior."""

import numpy as np

from distshrink.arrays import Array
from distshrink.numerics.laplace import Mode
from distshrink.numerics.ridge import LikelihoodRatios, RidgeCorrection
from distshrink.numerics.sampling import systematic_choice

_STEPS = 8
_CORRECTIONS = 3
_WEIGHT_CAP = 0.75  # a quantile; capped weights drop the impossible starts, and still leave many different ones
_FIRST_STRIDE, _LONGEST_STRIDE = 0.7, 0.9
_ACCEPTANCE, _ADAPTATION = 0.3, 1.5  # the usual aim for a random walk, and how fast the stride follows it


def metropolis_draws(
    ratios: LikelihoodRatios, gradients: Array, counts: Array, mode: Mode, size: int, rng: np.random.Generator
) -> Array:
    """Draws (size, p) of θ, each the end of its own chain. `gradients` (p, groups) are those of log r at the mode.

    A chain's state is a vector z, standard normal under the approximation, which stands for θ = T(z), its ridge
    correction. The chains start from importance resampling, and then take preconditioned Crank–Nicolson steps
    (Cotter, Roberts, Stuart and White, 2013):

        log w(z) = log posterior(T(z)) + ‖z‖²/2
        z′ = √(1 − β²) z + β ε,  accepted with probability min(1, w(z′) / w(z))

    The draws are approximate. The chains are short, and T is nearly a shear, so its Jacobian is taken as constant.
    """
    correction = RidgeCorrection(ratios, gradients, counts, mode, _CORRECTIONS, np.float32)

    def parameters_and_log_weights(z: Array) -> tuple[Array, Array]:
        theta, log_posterior = correction(z)
        return theta, log_posterior + (z**2).sum(1) / 2

    z = rng.standard_normal((2 * size, len(mode.at)))
    theta, log_weights = parameters_and_log_weights(z)
    capped = np.exp(np.minimum(log_weights - np.quantile(log_weights, _WEIGHT_CAP), 0))
    chosen = systematic_choice(capped, size, rng)
    z, theta, log_weights = z[chosen], theta[chosen], log_weights[chosen]

    stride = _FIRST_STRIDE  # β
    for _ in range(_STEPS):
        new_z = np.sqrt(1 - stride**2) * z + stride * rng.standard_normal(z.shape)
        new_theta, new_log_weights = parameters_and_log_weights(new_z)
        log_uniforms = -rng.standard_exponential(size)
        taken = log_uniforms < new_log_weights - log_weights
        z[taken], theta[taken], log_weights[taken] = new_z[taken], new_theta[taken], new_log_weights[taken]
        stride = min(stride * np.exp(_ADAPTATION * (taken.mean() - _ACCEPTANCE)), _LONGEST_STRIDE)
    return theta
