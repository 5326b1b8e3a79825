"""Loads the signals of the config, the paper's and the user's alike."""

from pkgutil import resolve_name
from typing import Any

import numpy as np

from distshrink.arrays import Array, as_floats
from distshrink.distributions.paper import paper_signal
from distshrink.experiments.common.entries import BUILT_IN, Entry, blamed
from distshrink.shrinkage.scores.base import Score

DIMENSION = 2


class NamedSignal:
    """A function (n, rng) → (n, 2), or an object with such a `sample`. An object may also have `noisy_score`."""

    def __init__(self, name: str, entry: Entry, cell: str) -> None:
        self.name, self.entry, self.cell = name, entry, cell
        with blamed("signal", name, entry, cell):
            self.law: Any = paper_signal(name) if entry == BUILT_IN else resolve_name(entry["function"])

    @property
    def has_exact_score(self) -> bool:
        return hasattr(self.law, "noisy_score")

    def sample(self, n: int, rng: np.random.Generator, /) -> Array:
        with blamed("signal", self.name, self.entry, self.cell):
            points = as_floats(getattr(self.law, "sample", self.law)(n, rng), "its sample")
            if points.shape != (n, DIMENSION):
                raise ValueError(f"its sample must have shape {(n, DIMENSION)}, not {points.shape}")
        return points

    def noisy_score(self, sigma: float) -> Score:
        with blamed("signal", self.name, self.entry, self.cell):
            score = self.law.noisy_score(sigma)
            if not isinstance(score, Score):
                raise TypeError("its `noisy_score` must be that of a signal from distshrink.distributions")
        return score
