"""A map that is built from a model of the score, together with the units that the model works in."""

from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.dependence import Dependence
from distshrink.laws.protocols import Simulated
from distshrink.noise.additive import Noise
from distshrink.noise.gaussian_mixture import noise_mixture
from distshrink.numerics.rounding import to_fixed_digits
from distshrink.observations.observations import Observations
from distshrink.shrinkage.steps import Step

_CHUNK_VALUES = 2**18
_FEWEST_CHUNK_ROWS = 4096  # each chunk inverts the noise's root
_FEW_COLUMNS = 32
_SNAP_BITS = 14


class ScoreModel(Protocol):
    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        """(n, d): how far the step moves each point, for errors (n, d) and correlations (n, d, d), in `Units`."""


@storable("units")
class Units(NamedTuple):
    """y = centre + u Lᵀ, where the noise in u has variance 1."""

    centre: Array  # (d,)
    root: Array  # L (d, d)

    def points(self, y: Array) -> Array:
        """From y to u, both (n, d)."""
        if np.count_nonzero(self.root) == len(self.root) > _FEW_COLUMNS:  # diagonal, which saves d operations a cell
            return (y - self.centre) / np.diag(self.root)
        return (y - self.centre) @ np.linalg.inv(self.root).T

    def values(self, u: Array) -> Array:
        return self.centre + u @ self.root.T


def snapped(values: Array) -> Array:
    """Rounding far below the noise makes a fit see the same numbers in any unit, and so take the same path."""
    return to_fixed_digits(values, _SNAP_BITS)


@storable("score map")
@dataclass(frozen=True, eq=False, kw_only=True)
class ScoreMap:
    """A `Map`:  y + displacement(u) Lᵀ."""

    reads_intervals: ClassVar[bool] = False

    method: str = "flow"
    families: dict[str, float] = field(default_factory=dict)
    unconverged: tuple[str, ...] = ()
    model: ScoreModel | None  # None moves nothing
    units: Units
    order: int = 0  # of the series

    @property
    def noise(self) -> str:
        return "additive"

    @property
    def dependences(self) -> tuple[Dependence | None, ...]:
        return ()

    def outlying(self, observations: Observations) -> np.ndarray:
        return np.zeros(len(observations), dtype=bool)

    def move(self, points: Array, noise: Noise, covariates: Array | None = None) -> Array:
        result = points.copy()
        if self.method == "identity" or self.model is None:
            return result
        size, step = max(_FEWEST_CHUNK_ROWS, _CHUNK_VALUES // points.shape[1]), Step(self.method, self.order)
        for start in range(0, len(points), size):
            rows = slice(start, start + size)
            with np.errstate(over="ignore", invalid="ignore"):
                whitened, own = self.units.points(points[rows]), noise.select(rows)
                errors = own.levels(self.units.root, len(whitened))
                result[rows] += self.model.displacement(whitened, errors, step, own.correlations) @ self.units.root.T
        return result

    def denoised(self, observations: Observations, rng: np.random.Generator) -> Array:
        return self.move(observations.points, observations.additive, observations.covariates)

    def simulate(self, observations: Observations, copies: int, rng: np.random.Generator) -> Simulated:
        """A score has no law to draw from, so the moved rows stand for it. Tweedie's are too narrow by design."""
        stand_in = replace(self, method="first") if self.method == "tweedie" else self
        return renoised(stand_in.denoised(observations, rng), observations, copies, rng)


def renoised(moved: Array, observations: Observations, copies: int, rng: np.random.Generator) -> Simulated:
    """Copies of the moved rows (n, d), shuffled so that none keeps its own errors, with fresh noise added."""
    count, kurtosis = copies * len(moved), observations.kurtosis
    if kurtosis is None:
        kurtosis = np.full(moved.shape[1], 3.0)
    unit_noise = np.hstack([noise_mixture(each).sample(count, rng) for each in kurtosis[:, None]])
    clean = moved[rng.permutation(count) % len(moved)].reshape(copies, *moved.shape)
    return Simulated(clean, clean + observations.additive.scaled(unit_noise.reshape(clean.shape)))
