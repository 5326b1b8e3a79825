"""Any map, then the affine map to the mean and covariance that the data imply. Alone, that is linear rescaling."""

from dataclasses import dataclass

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.protocols import Law, Simulated
from distshrink.laws.score_map import ScoreMap, ScoreModel, renoised
from distshrink.noise.additive import Noise
from distshrink.numerics.principal import Principal, principal, transport
from distshrink.observations.observations import Observations
from distshrink.shrinkage.steps import Step

_LEAST_VARIANCE = 1e-4  # of the noise's; with none, the law would have no density
_ROWS_PER_COLUMN = 2  # with fewer, a covariance matrix is mostly chance


@storable("matched model")
@dataclass(frozen=True, eq=False)
class Matched:
    """u ↦ inner(u) · matrix + shift."""

    inner: ScoreModel | None
    matrix: Array
    shift: Array

    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        moved = points if self.inner is None else points + self.inner.displacement(points, errors, step)
        return moved @ self.matrix + self.shift - points


@storable("matched map")
@dataclass(frozen=True, eq=False, kw_only=True)
class MatchedMap(ScoreMap):
    box: Array  # (2, d); rows out there counted in no moment, and stay put
    law: Law | None = None  # a mixture, for draws and densities

    def move(self, points: Array, noise: Noise, covariates: Array | None = None) -> Array:
        moved, far = super().move(points, noise), outside(points, self.box)
        moved[far] = points[far]
        return moved

    def outlying(self, observations: Observations) -> np.ndarray:
        return outside(observations.points, self.box)

    def simulate(self, observations: Observations, copies: int, rng: np.random.Generator) -> Simulated:
        return renoised(self.denoised(observations, rng), observations, copies, rng)


def outside(points: Array, box: Array) -> np.ndarray:
    return np.asarray(((points < box[0]) | (points > box[1])).any(1))


def has_covariance(rows: int, dimension: int) -> bool:
    return rows > _ROWS_PER_COLUMN * dimension


def implied_signal(points: Array) -> Principal:
    """Cov Y − I, for rows (n, d) with unit noise.

    Chance takes some of its eigenvalues λ below 0. Raising them alone would add variance, so each becomes (λ − cut)₊,
    with the cut that keeps the trace. That is the projection of λ on a simplex.
    """
    noisy = _moments(points)
    variances = noisy.variances - 1
    ordered = np.sort(variances)[::-1]
    cut = np.max((np.cumsum(ordered) - max(ordered.sum(), 0)) / np.arange(1, len(ordered) + 1))
    return noisy._replace(variances=np.maximum(variances - cut, _LEAST_VARIANCE))


def matched(inner: ScoreMap, points: Array, noise: Noise, box: Array) -> MatchedMap | None:
    """`inner`, matched on `points`, which lie in the box. None if it diverges there."""
    moved = inner.units.points(ScoreMap.move(inner, points, noise))  # the model alone, as `Matched` applies it
    if not np.isfinite(moved).all():
        return None
    source, target = _moments(moved), implied_signal(inner.units.points(points))
    matrix = transport(source._replace(variances=np.maximum(source.variances, _LEAST_VARIANCE**2)), target)
    return MatchedMap(
        model=Matched(inner.model, matrix, target.mean - source.mean @ matrix),
        units=inner.units,
        method=inner.method,
        families=inner.families,
        unconverged=inner.unconverged,
        box=box,
    )


def _moments(points: Array) -> Principal:
    if has_covariance(*points.shape):
        return principal(points)
    return Principal(points.mean(0), np.eye(points.shape[1]), points.var(0, ddof=1))
