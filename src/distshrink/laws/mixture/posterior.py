"""The mixture in the data's units, with any dependence on covariates or on the rows' precision."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from threadpoolctl import threadpool_limits

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.dependence import Dependence, fit_dependence
from distshrink.laws.mixture.model import MixtureModel
from distshrink.laws.mixture.product.model import ProductModel
from distshrink.laws.mixture.sample import Rows
from distshrink.laws.protocols import Simulated
from distshrink.laws.score_map import ScoreMap, Units, snapped
from distshrink.noise.additive import Noise
from distshrink.numerics.sampling import systematic_choice, thinned
from distshrink.observations.observations import Observations

_USELESS_ERROR = 30  # times the column's spread
_KEPT_ROWS, _DENSITY_ROWS = 4000, 200  # whose centres and scales stand for all
_DRAWS_FOR_RANGE, _ERRORS_BEYOND_LAW, _RANGES_BEYOND_LAW = 20_000, 10, 0.5

# From the rows in the noise's units and their kurtosis.
FitModel = Callable[[Rows, Array | None, np.random.Generator], MixtureModel | ProductModel]


@storable("mixture posterior")
@dataclass(frozen=True, eq=False, kw_only=True)
class MixturePosterior(ScoreMap):
    """A `Law`, with no uncertainty about it:  X = centre + scale · W,  where W follows the fitted mixture.

    Without dependence, the centre is 0 and the scale 1.
    """

    model: MixtureModel | ProductModel
    by_column: tuple[Dependence | None, ...] = ()
    centres_and_scales: Array | None = None  # (2, some rows, d)
    extremes: Array | None = None  # (2, d) of the readings; the map takes no row farther out than these, or itself

    @property
    def dependences(self) -> tuple[Dependence | None, ...]:
        return self.by_column

    def move(self, points: Array, noise: Noise, covariates: Array | None = None) -> Array:
        if any(self.by_column):
            centres, scales = _centres_and_scales(self.by_column, noise.by_cell(len(points)), covariates)
            moved = centres + scales * super().move((points - centres) / scales, noise.divided(scales))
        else:
            moved = super().move(points, noise)
        if self.extremes is not None:
            for column, own, low, high in zip(moved.T, points.T, *self.extremes, strict=True):
                np.clip(column, np.minimum(own, low), np.maximum(own, high), out=column)
        return moved

    def denoised(self, observations: Observations, rng: np.random.Generator) -> Array:
        points, noise = observations.points, observations.additive
        for index, column in enumerate(observations.columns):
            if column.blank is not None and self.method == "flow":
                # A fresh reading says as little as a placeholder, and lands where the row's other cells suggest.
                points = points.copy()
                points[column.blank, index] = rng.normal(self.units.centre[index], column.errors[column.blank])
        return self.move(points, noise, observations.covariates)

    def outlying(self, observations: Observations) -> np.ndarray:
        """Rows with a cell far beyond all of many draws from the law. The flat background has claimed those."""
        if self.method != "flow":
            return np.zeros(len(observations), dtype=bool)
        points, errors = observations.points, observations.additive.by_cell(len(observations))
        if any(self.by_column):
            centres, scales = _centres_and_scales(self.by_column, errors, observations.covariates)
            points, errors = (points - centres) / scales, errors / scales
        draws = self.units.values(self.model.sample(_DRAWS_FOR_RANGE, np.random.default_rng(0)))
        beyond = np.maximum(draws.min(0) - points, points - draws.max(0))
        far = beyond > _ERRORS_BEYOND_LAW * errors + _RANGES_BEYOND_LAW * np.ptp(draws, axis=0)
        return np.asarray((far & observations.informative).any(1))

    def simulate(self, observations: Observations, copies: int, rng: np.random.Generator) -> Simulated:
        noise, shape = observations.additive, (copies, *observations.points.shape)
        clean, unit_noise = self.model.draw(copies * len(observations), rng)
        clean = self.units.values(clean).reshape(shape)
        if any(self.by_column):
            centres, scales = _centres_and_scales(self.by_column, noise.by_cell(shape[1]), observations.covariates)
            clean = centres + scales * clean
        return Simulated(clean, clean + noise.scaled(unit_noise.reshape(shape)))

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        draws = self.units.values(self.model.sample(count, rng))
        if self.centres_and_scales is None:
            return draws
        centres, scales = rng.choice(self.centres_and_scales, count, axis=1)
        return centres + scales * draws

    def density(self, points: Array) -> Array:
        model, volume = self.model, abs(np.linalg.det(self.units.root))
        if self.centres_and_scales is None:
            return model.density(self.units.points(points)) / volume
        rows = thinned(self.centres_and_scales.swapaxes(0, 1), _DENSITY_ROWS)
        parts = (model.density(self.units.points((points - centre) / scale)) / scale.prod() for centre, scale in rows)
        return sum(parts, np.zeros(len(points))) / len(rows) / volume

    def without_rows(self) -> Self:
        return replace(self, extremes=None)


def fit(
    observations: Observations, rng: np.random.Generator, fit_model: FitModel = MixtureModel.fit
) -> MixturePosterior:
    """Takes out any dependence on covariates or on the precision, and fits the mixture to what is left."""
    points, noise = observations.points, observations.additive
    counted = True if observations.weights is None else observations.weights[:, None] > 0
    extremes = np.array([points.min(0, initial=np.inf, where=counted), points.max(0, initial=-np.inf, where=counted)])
    independent = observations.independent_errors
    by_column = tuple(fit_dependence(column, independent_errors=independent) for column in observations.columns)
    kept = None
    if any(by_column):
        centres, scales = _centres_and_scales(by_column, noise.by_cell(len(points)), observations.covariates)
        points, noise = (points - centres) / scales, noise.divided(scales)
        first_dependent = next(index for index, dependence in enumerate(by_column) if dependence)
        chosen = _representative_rows(centres[:, first_dependent], observations.weights, rng)
        kept = np.array([centres[chosen], scales[chosen]])
    fitted = _fit_plain(points, noise, observations, rng, fit_model)
    unconverged = fitted.unconverged
    if any(dependence and not dependence.converged for dependence in by_column):
        unconverged += ("the dependence of X on the predictors",)
    return replace(fitted, by_column=by_column, centres_and_scales=kept, extremes=extremes, unconverged=unconverged)


def fit_for_score(observations: Observations, rng: np.random.Generator) -> MixturePosterior:
    """The plain mixture whose score the paper's maps use, with none of our additions."""
    return _fit_plain(observations.points, observations.additive, observations, rng, MixtureModel.fit_for_score)


def _fit_plain(
    points: Array, noise: Noise, observations: Observations, rng: np.random.Generator, fit_model: FitModel
) -> MixturePosterior:
    units, rows = _whitened(points, noise, observations.informative, observations.weights)
    with threadpool_limits(1):  # SciPy's own BLAS is loaded late, so the limit is set here
        model = fit_model(rows, observations.kurtosis, rng)
    unconverged = [f"the mixture of {member.family}" for member in model.every_member if not member.converged]
    return MixturePosterior(
        model=model, units=units, families=model.families, unconverged=tuple(dict.fromkeys(unconverged))
    )


def _representative_rows(centres: Array, weights: Array | None, rng: np.random.Generator) -> np.ndarray:
    """Positions of rows that cover the weighted law of the centres (n,) evenly."""
    order = np.argsort(centres)
    shares = np.ones(len(order)) if weights is None else weights[order]
    return order[systematic_choice(shares, _KEPT_ROWS, rng)]


def _centres_and_scales(
    by_column: Sequence[Dependence | None], errors: Array, covariates: Array | None
) -> tuple[Array, Array]:
    centres, scales = np.zeros(errors.shape), np.ones(errors.shape)
    for index, dependence in enumerate(by_column):
        if dependence:
            centres[:, index], scales[:, index] = dependence.centres_and_scales(errors[:, index] ** 2, covariates)
    return centres, scales


def _whitened(points: Array, noise: Noise, cells: np.ndarray, weights: Array | None) -> tuple[Units, Rows]:
    """The rows in units where a typical one's noise has variance 1. `cells` (n, d) are the informative ones."""
    centre = np.array([np.median(column[own]) for column, own in zip(points.T, cells.T, strict=True)])
    units = Units(centre, noise.root(robust=True, cells=cells))
    whitened, errors, correlations = units.points(points), noise.levels(units.root, len(points)), noise.correlations
    if cells.all():
        return units, Rows(snapped(whitened), snapped(errors), correlations, weights)
    # The others are put at the centre with one large error, where no component can chase their noise.
    variances = np.maximum(whitened.var(0, ddof=1, where=cells), np.mean(errors**2, 0, where=cells))
    whitened, errors = np.where(cells, whitened, 0), np.where(cells, errors, _USELESS_ERROR * np.sqrt(variances))
    if correlations is not None:
        correlations = np.where(cells[:, None] & cells[:, :, None], correlations, np.eye(len(centre)))
    return units, Rows(snapped(whitened), snapped(errors), correlations, weights).select(np.flatnonzero(cells.any(1)))
