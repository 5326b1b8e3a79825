"""Bends draws from Laplace's approximation onto the curved ridge of parameters that fit equally well."""

from collections.abc import Callable

import numpy as np

from distshrink.arrays import Array
from distshrink.numerics.laplace import Mode

# From θ (batch, p) to r(θ) (batch, groups): each group's likelihood over that at the mode.
LikelihoodRatios = Callable[[Array], Array]


class RidgeCorrection:
    """Moves a draw θ₀ = θ̂ + zR until the likelihoods change as the approximation predicted for it.

    In the notation of `laplace.py`, with G = ∇ℓ(θ̂) of shape (p, groups), it takes Gauss–Newton steps on

        Σⱼ nⱼ eⱼ(θ)² + ‖θ − θ₀‖²,    eⱼ(θ) = 2 (√rⱼ(θ) − 1) − Gⱼ·(θ₀ − θ̂),

    which are  θ ← θ − H⁻¹ (Σⱼ nⱼ Gⱼ eⱼ(θ) + θ − θ₀).  To first order 2(√r − 1) is log r, but it keeps rare readings
    from dominating. The sums over groups are in `dtype`, which should be that of the ratios.
    """

    def __init__(
        self, ratios: LikelihoodRatios, gradients: Array, counts: Array, mode: Mode, steps: int, dtype: type = float
    ) -> None:
        self.ratios, self.mode, self.steps, self.covariance = ratios, mode, steps, mode.covariance
        pull_of_groups = (gradients * counts).T @ self.covariance
        self.pull_of_moves = gradients @ pull_of_groups
        self.pull_of_groups: Array = pull_of_groups.astype(dtype)
        self.counts: Array = counts.astype(dtype)

    def __call__(self, z: Array) -> tuple[Array, Array]:
        """For z (batch, p): the step with the highest posterior (batch, p), and its  Σⱼ nⱼ log rⱼ − ‖θ‖²/2."""
        move = z @ self.mode.root
        start, intended = self.mode.at + move, move @ self.pull_of_moves
        theta, best, best_value = start, start, np.full(len(z), -np.inf)
        for _ in range(1 + self.steps):
            ratios = self.ratios(theta)
            value = np.log(ratios) @ self.counts - (theta**2).sum(1) / 2
            best = np.where((value > best_value)[:, None], theta, best)
            best_value = np.fmax(value, best_value)
            achieved = 2 * ((np.sqrt(ratios) - 1) @ self.pull_of_groups)
            theta = theta - (achieved - intended) - (theta - start) @ self.covariance
        return best, best_value
