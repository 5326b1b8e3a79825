"""The exponential power law, with a density ∝ exp(−|z / a|^β) and variance 1.

It is Laplace's law at a kurtosis of 6, the normal at 3, and tends to the uniform at 1.8.
"""

from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import gamma, gammaincc, gammainccinv

from distshrink.arrays import Array

LOWEST_KURTOSIS = 1.8
_POWERS = (0.2, 100.0)  # their kurtoses are 1,959 and 1.801
_SMALLEST_TAIL, _TABLE_POINTS = 1e-100, 4000


def cdf(z: Array, kurtosis: float) -> Array:
    """From a table of the log of the tail, which is several times as fast as the incomplete gamma function."""
    tails = np.exp(np.interp(np.abs(z), *_log_tails(kurtosis)))
    return np.where(z < 0, tails, 1 - tails)


def draw(size: int, kurtosis: float, rng: np.random.Generator) -> Array:
    distances, log_tails = _log_tails(kurtosis)
    return rng.choice([-1, 1], size) * np.interp(np.log(2) + rng.standard_exponential(size), -log_tails, distances)


@cache
def _log_tails(kurtosis: float) -> tuple[Array, Array]:
    """Distances z from 0, and the log of  P(Z > z) = Q(1/β, (z/a)^β) / 2,  with a² = Γ(1/β) / Γ(3/β)."""
    power = _power_of(kurtosis)
    scale = np.sqrt(gamma(1 / power) / gamma(3 / power))
    farthest = scale * gammainccinv(1 / power, _SMALLEST_TAIL) ** (1 / power)
    distances = np.sinh(np.linspace(0, np.arcsinh(farthest), _TABLE_POINTS))
    # Near 0, a high power underflows, and the density is flat.
    arguments = (distances / scale) ** power
    beyond = np.where(arguments > 1e-20, gammaincc(1 / power, arguments), 1 - distances / scale / gamma(1 + 1 / power))
    return distances, np.log(beyond / 2)


def _power_of(kurtosis: float) -> float:
    """Solves  kurtosis = Γ(5/β) Γ(1/β) / Γ(3/β)²  for β, or comes as near as it can."""

    def kurtosis_of(power: float) -> float:
        return gamma(5 / power) * gamma(1 / power) / gamma(3 / power) ** 2

    reachable = np.clip(kurtosis, kurtosis_of(_POWERS[1]), kurtosis_of(_POWERS[0]))
    return brentq(lambda power: kurtosis_of(power) - reachable, *_POWERS)
