"""Symmetric noise of variance 1, with a kurtosis that is given or is left to the data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.gaussian_mixture import NoiseMixture, noise_mixture
from distshrink.numerics import exponential_power

# A signal can mimic the shape of the noise, so the data must speak clearly against the Gaussian.
_KURTOSIS_ODDS = {3.0: 1.0, 6.0: 0.1, 1.8: 0.03}


@storable("symmetric noise")
@dataclass(frozen=True)
class Symmetric:
    kurtosis: float
    prior: float = 1.0
    sharp: bool = False  # an exponential power law, such as Laplace's or the uniform, and not a mixture of normals

    @property
    def name(self) -> str:
        return "Gaussian" if self.kurtosis == 3 else f"symmetric with kurtosis {self.kurtosis:g}"

    @cached_property
    def _mixture(self) -> NoiseMixture:
        return noise_mixture(np.array([self.kurtosis]))

    def cdf(self, z: Array) -> Array:
        """Σ_m w_m Φ((z − shift_m) / sd_m),  over one normal for a kurtosis of 3, and otherwise two or three."""
        if self.sharp:
            return exponential_power.cdf(z, self.kurtosis)
        parts = zip(*self._mixture, strict=True)
        return np.asarray(sum(weight * ndtr((z - shift) / np.sqrt(variance)) for weight, shift, variance in parts))

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        if self.sharp:
            return exponential_power.draw(size, self.kurtosis, rng)
        return self._mixture.sample(size, rng)[:, 0]


def symmetric_shapes(kurtosis: float | None) -> list[Symmetric]:
    return [Symmetric(*each) for each in _KURTOSIS_ODDS.items()] if kurtosis is None else [Symmetric(kurtosis)]
