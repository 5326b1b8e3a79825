"""Parallel Metropolis chains, started from Laplace's approximation to a posterior."""

import numpy as np

from distshrink.arrays import Array
from distshrink.numerics.laplace import Mode
from distshrink.numerics.ridge import LikelihoodRatios, RidgeCorrection
from distshrink.numerics.sampling import systematic_choice

_STEPS = 40  # with these, a 95% interval holds 94% of the draws of a long chain
_CORRECTIONS = 3
_WEIGHT_CAP = 0.75  # a quantile; capped weights drop the impossible starts, and still leave many different ones
# A stride is log-normal, in the approximation's sds. Short ones follow a ridge, and long ones cross a plateau.
_MEDIAN_STRIDE, _LOG_STRIDE_SD = 1.2, 0.8


def metropolis_draws(
    ratios: LikelihoodRatios, gradients: Array, counts: Array, mode: Mode, size: int, rng: np.random.Generator
) -> Array:
    """Draws (size, p) of θ, each the end of its own chain. `gradients` (p, groups) are those of log r at the mode.

    Let u be θ along the approximation's principal axes, and s (p,) its sds there. A step is preconditioned
    Crank–Nicolson (Cotter, Roberts, Stuart and White, 2013), with a size for each axis:

        u′ = √(1 − β²) u + β ε,    β = tanh(stride · s),    ε ~ N(0, I)

    That leaves the prior N(0, I) as it is. So accepting it with probability min(1, likelihood(u′) / likelihood(u))
    leaves the posterior exactly as it is, and the only error is what the chains remember of their starts.
    """
    sds = np.linalg.norm(mode.root, axis=1)
    axes, single_counts = mode.root / sds[:, None], counts.astype(np.float32)

    def log_likelihoods_at(u: Array) -> Array:
        return np.log(ratios(u @ axes)) @ single_counts

    u = _starts(ratios, gradients, counts, mode, size, rng) @ axes.T
    log_likelihoods = log_likelihoods_at(u)
    for strides in rng.lognormal(np.log(_MEDIAN_STRIDE), _LOG_STRIDE_SD, (_STEPS, size, 1)):
        beta = np.tanh(strides * sds)
        proposed = np.sqrt(1 - beta**2) * u + beta * rng.standard_normal(u.shape)
        proposed_log_likelihoods = log_likelihoods_at(proposed)
        log_uniforms = -rng.standard_exponential(size)
        taken = log_uniforms < proposed_log_likelihoods - log_likelihoods
        u[taken], log_likelihoods[taken] = proposed[taken], proposed_log_likelihoods[taken]
    return u @ axes


def _starts(
    ratios: LikelihoodRatios, gradients: Array, counts: Array, mode: Mode, size: int, rng: np.random.Generator
) -> Array:
    """(size, p), already spread along any curved ridge, which a chain would be slow to follow.

    They are ridge corrections T(z) of standard normal z, resampled by  w(z) = posterior(T(z)) · exp(‖z‖²/2).
    That leaves out the Jacobian of T, which the chains then make up for.
    """
    z = rng.standard_normal((2 * size, len(mode.at)))
    theta, log_posteriors = RidgeCorrection(ratios, gradients, counts, mode, _CORRECTIONS, np.float32)(z)
    log_weights = log_posteriors + (z**2).sum(1) / 2
    capped = np.exp(np.minimum(log_weights - np.quantile(log_weights, _WEIGHT_CAP), 0))
    return theta[systematic_choice(capped, size, rng)]
