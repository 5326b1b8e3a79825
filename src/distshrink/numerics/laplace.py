"""The mode of a posterior whose prior is standard normal, and the Gaussian that approximates it there.

The parameters θ (p,) have the prior N(0, I). The rows come in groups: group j has counts nⱼ, and each of its rows the
log-likelihood ℓⱼ(θ). So, up to a constant,

    log posterior(θ) = Σⱼ nⱼ ℓⱼ(θ) − ‖θ‖²/2.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array

# From θ (batch, p) to ℓ (batch, groups).
LogLikelihoods = Callable[[Array], Array]

_DIFFERENCE = 1e-5
_MOST_STEPS = 200
_TOLERANCE = 0.02  # gain in log posterior, far below the 0.5 that one standard error costs
ROUGH_TOLERANCE = 0.15  # for a mode that is only drawn about, where the last small gains take most of the steps
_STEPS_BEFORE_GIVING_UP = 3
_GAINS_TO_COME = 15  # a generous forecast of all later gains, in multiples of the last
# Each step tries all of these at once: the damping, as a power of the largest curvature, and the length.
_DAMPINGS = np.array([0, 0, 0, 0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3])[:, None]
_LENGTHS = np.array([2.2, 1, 0.5, 0.2, 1, 1, 1, 1, 1, 1])[:, None]


class Mode(NamedTuple):
    at: Array  # θ̂ (p,)
    root: Array  # R (p, p), with RᵀR = H⁻¹: the approximation's draws are θ̂ + zR, for standard normal z
    log_likelihood: float
    log_marginal_likelihood: float
    converged: bool  # false if the search ran out of steps while it was still gaining

    @property
    def covariance(self) -> Array:
        return self.root.T @ self.root


def values_and_gradients(log_likelihoods: LogLikelihoods, theta: Array) -> tuple[Array, Array]:
    """ℓ(θ) of shape (groups,), and ∇ℓ(θ) of shape (p, groups) by forward differences."""
    steps = _DIFFERENCE * np.eye(len(theta) + 1, len(theta), -1)  # none, and then one along each parameter
    values = log_likelihoods(theta + steps)
    return values[0], (values[1:] - values[0]) / _DIFFERENCE


def find_mode(
    log_likelihoods: LogLikelihoods,
    counts: Array,
    starts: Array,
    to_beat: float = -np.inf,
    tolerance: float = _TOLERANCE,
) -> Mode:
    """Damped Newton steps from the best of the `starts` (tries, p), and Laplace's approximation where they end:

        H = I + Σⱼ nⱼ ∇ℓⱼ ∇ℓⱼᵀ
        log marginal likelihood ≈ log posterior(θ̂) − ½ log det H

    Outer products stand for the Hessian, as in Berndt, Hall, Hall and Hausman (1974). The search gives up early on a
    mode whose log marginal likelihood will stay below `to_beat`, and returns the point it has reached.
    """

    def log_posterior(batch: Array) -> Array:
        return np.nan_to_num(log_likelihoods(batch) @ counts - (batch**2).sum(1) / 2, nan=-np.inf)

    theta = starts[log_posterior(starts).argmax()] if len(starts) > 1 else starts[0]
    converged = True
    for step in range(_MOST_STEPS):
        by_group, gradients = values_and_gradients(log_likelihoods, theta)
        value = by_group @ counts - theta @ theta / 2
        information, axes = np.linalg.eigh(gradients * counts @ gradients.T)
        curvatures = np.maximum(information, 0) + 1  # the eigenvalues of H
        log_volume = -np.log(curvatures).sum() / 2
        slopes = (gradients @ counts - theta) @ axes
        expected_gain = slopes**2 @ (1 / curvatures) / 2
        if expected_gain < tolerance:
            break

        damped = curvatures + curvatures[-1] ** _DAMPINGS - 1
        trials = theta + _LENGTHS * slopes / damped @ axes.T
        values = log_posterior(trials)
        gain = values.max() - value
        if gain > 0:
            theta, value = trials[values.argmax()], values.max()
        hopeless = step >= _STEPS_BEFORE_GIVING_UP and value + _GAINS_TO_COME * gain + log_volume < to_beat
        if gain < tolerance or hopeless:
            break
    else:
        converged = False
    return Mode(
        at=theta,
        root=(axes / np.sqrt(curvatures)).T,
        log_likelihood=value + theta @ theta / 2,
        log_marginal_likelihood=value + log_volume,
        converged=converged,
    )
