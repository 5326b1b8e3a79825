"""What a family's fit gives: always a map of the rows, and a law of X if the family has one."""

from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.dependence import Dependence
from distshrink.noise.additive import Noise
from distshrink.observations.observations import Observations


class Simulated(NamedTuple):
    """Both are (copies, n, d)."""

    clean: Array
    noisy: Array  # before any rounding or censoring


class Map(Protocol):
    """Moves noisy rows so that together they follow the law of X. A score of Y is enough for that."""

    # Whether a rounded value is read as an interval, and a spike is resolved. A smooth map can do neither.
    reads_intervals: ClassVar[bool]

    @property
    def method(self) -> str:
        """One of the paper's four maps, "series", "flow" or "linear"."""

    @property
    def families(self) -> dict[str, float]:
        """Those that were averaged, with their weights, the largest first."""

    @property
    def unconverged(self) -> tuple[str, ...]:
        """What was being fitted when an optimiser ran out of steps."""

    @property
    def noise(self) -> str:
        """The fitted noise, in words."""

    @property
    def dependences(self) -> tuple[Dependence | None, ...]:
        """How each column depends on the covariates. Empty if the family ignores them."""

    def move(self, points: Array, noise: Noise, covariates: Array | None = None) -> Array:
        """(n, d): a fixed function of each row and its additive noise. Its values may not be finite."""

    def denoised(self, observations: Observations, rng: np.random.Generator) -> Array:
        """(n, d): the fitted rows, moved. This is `move`, except that rows which are tied or blank are drawn apart."""

    def simulate(self, observations: Observations, copies: int, rng: np.random.Generator) -> Simulated:
        """Rows with the same noise and covariates, as the fit would have them."""

    def outlying(self, observations: Observations) -> np.ndarray:
        """(n,): the rows that are left as they are, and to which the fit gives next to no weight."""


class Law(Map, Protocol):
    """A fitted law of X. Each is a map too: the transport to it from the law of the readings."""

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        """(count, d)."""

    def density(self, points: Array) -> Array:
        """From (m, d) to (m,), without any spike."""

    def without_rows(self) -> Self:
        """The same law, less any reading that only its map needs, for a file that must hold none."""
