"""What every family gives the driver."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.dependence import Dependence
from distshrink.noise.additive import Noise
from distshrink.observations.observations import Observations


class Simulated(NamedTuple):
    """Both are (copies, n, d)."""

    clean: Array
    noisy: Array  # before any rounding or censoring


@dataclass(frozen=True, eq=False, kw_only=True)
class Posterior(ABC):
    # Whether a rounded value is read as an interval, and a spike is resolved. A smooth map can do neither.
    reads_intervals: ClassVar[bool] = False

    method: str = "flow"  # or "series", or one of the paper's four maps
    families: dict[str, float] = field(default_factory=dict)  # their weights, the largest first
    unconverged: tuple[str, ...] = ()  # what was being fitted when an optimiser ran out of steps

    @abstractmethod
    def move(self, points: Array, noise: Noise, covariates: Array | None = None) -> Array:
        """The map under additive noise: a fixed function of a row and its errors. Its values may not be finite."""

    @abstractmethod
    def denoised(self, observations: Observations, rng: np.random.Generator) -> Array:
        """The fitted rows (n, d), moved. This is `move`, except that rows which are tied or blank are drawn apart."""

    @abstractmethod
    def simulate(self, observations: Observations, copies: int, rng: np.random.Generator) -> Simulated:
        """Rows with the same noise and covariates, as the fit would have them."""

    def outlying(self, observations: Observations) -> np.ndarray:
        """Rows that are left as they are, and count in no estimate."""
        return np.zeros(len(observations), dtype=bool)

    @property
    def dependences(self) -> tuple[Dependence | None, ...]:
        """For each column, unless the family ignores all dependence."""
        return ()

    @property
    def noise(self) -> str:
        """In words."""
        return "additive"
