"""Clean samples with their noisy twins."""

from typing import Protocol

import numpy as np

from distshrink.arrays import Array


class Sampler(Protocol):
    def sample(self, n: int, rng: np.random.Generator, /) -> Array: ...


def clean_and_noisy(signal: Sampler, n: int, eta: float, rng: np.random.Generator) -> tuple[Array, Array]:
    clean = signal.sample(n, rng)
    return clean, clean + np.sqrt(2 * eta) * rng.standard_normal(clean.shape)
