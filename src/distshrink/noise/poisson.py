"""Events counted over a known exposure."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaincc

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.counts import CountLaw, checked_sizes
from distshrink.noise.readings import Measurement, NoiseKind, Readings, Request


@dataclass(frozen=True, eq=False)
class Poisson(NoiseKind):
    """Y counts events over `exposure`, one number or one for each row, and X is their rate."""

    misfit = (
        "counts that vary less than Poisson counts, because they have a maximum (use noise.Binomial, --trials) "
        "or because rows with no event are missing"
    )

    exposure: Any = 1

    def readings(self, y: Any, request: Request) -> Readings:
        counts = self.one_column(y)
        exposure, blank = checked_sizes(y, counts, self.exposure, "exposure", request)
        errors, variances = np.sqrt(counts + 0.5) / exposure, counts / exposure**2
        measurement = Measurement(laws=[_PoissonLaw()], bounds=(0, np.inf))
        return Readings(counts / exposure, errors, exposure, variances, measurement, useless=blank, blank=blank)


@storable("Poisson noise")
@dataclass(frozen=True)
class _PoissonLaw(CountLaw):
    name = "Poisson"

    def log_likelihood(self, counts: Array, levels: Array, x: Array) -> Array:
        """k log x − m x,  for k events over an exposure m."""
        return counts * np.log(np.maximum(x, 1e-300)) - levels * x

    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        """P(count ≤ k) = Q(k + 1, m x),  the regularised upper incomplete gamma function."""
        next_count = (values * levels + 0.5)[:, None]
        return np.where(next_count > 1e-9, gammaincc(np.maximum(next_count, 1e-9), levels[:, None] * x), 0)

    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        return rng.poisson(x * levels) / levels
