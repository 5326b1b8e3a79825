"""A signal that is independent along some perpendicular axes: a mixture for each.

With k components on each of d axes, one mixture would need kᵈ. The flow of a product is that of each axis by itself.
"""

from dataclasses import dataclass

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.mixture.model import MixtureModel
from distshrink.laws.mixture.product.axes import independent_axes
from distshrink.laws.mixture.product.kurtosis import common_kurtosis
from distshrink.laws.mixture.sample import Rows, dithering
from distshrink.laws.mixture.selection import Member
from distshrink.noise.gaussian_mixture import MAX_SHAPED_DIMENSION
from distshrink.shrinkage.steps import Step

FEWEST_COLUMNS = MAX_SHAPED_DIMENSION + 1  # in fewer, one mixture does about as well, and follows the noise's shape
FEWEST_ROWS = 2000  # with half as many, the dependence in real tables often goes unseen
_NEARLY_A_COLUMN = 0.8  # Σ w⁴ of an axis; only its own fit can then tell the noise's shape
_SEED = 0  # of the rows' order; the caller's random numbers are left for the mixture


@storable("product of mixtures")
@dataclass(frozen=True, eq=False)
class ProductModel:
    axes: Array  # in columns
    factors: list[MixtureModel]

    @property
    def families(self) -> dict[str, float]:
        return {"normals on independent axes": 1.0}

    @property
    def every_member(self) -> list[Member]:
        return [member for factor in self.factors for member in factor.members]

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        return np.hstack([factor.sample(count, rng) for factor in self.factors]) @ self.axes.T

    def density(self, points: Array) -> Array:
        return np.prod([factor.density(u) for factor, u in self._by_axis(points)], axis=0)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        clean, noise = zip(*(factor.draw(count, rng) for factor in self.factors), strict=True)
        return np.hstack(clean) @ self.axes.T, np.hstack(noise) @ self.axes.T

    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        moves = [factor.displacement(u, errors[:, :1], step) for factor, u in self._by_axis(points)]
        return np.hstack(moves) @ self.axes.T

    def _by_axis(self, points: Array) -> list[tuple[MixtureModel, Array]]:
        return list(zip(self.factors, (self.axes.T @ points.T)[..., None], strict=True))


def fit(rows: Rows, kurtosis: Array | None, rng: np.random.Generator) -> ProductModel | None:
    """None unless the rows are such a product. They have noise of variance 1, and no weights.

    Along an axis w, the noise has the kurtosis  3 + Σᵢ wᵢ⁴ (κᵢ − 3).
    """
    count, dimension = rows.points.shape
    shuffled = rows.points[np.random.default_rng(_SEED).permutation(count)]
    axes = independent_axes(shuffled)
    if axes is None or dithering(shuffled).any():
        return None
    by_column = np.full(dimension, common_kurtosis(shuffled, axes)) if kurtosis is None else kurtosis
    turned, factors = rows._replace(points=rows.points @ axes), []
    for index, shares in enumerate(axes.T**4):
        if kurtosis is None and shares.sum() > _NEARLY_A_COLUMN:
            own = None
        else:
            own = np.array([3 + (by_column - 3) @ shares])
        factors.append(MixtureModel.fit(turned.column(index), own, rng))
    return ProductModel(axes, factors)
