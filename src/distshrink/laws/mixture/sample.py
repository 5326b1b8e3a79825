"""The training data, condensed so that a likelihood is cheap and safe to evaluate."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from distshrink.arrays import Array
from distshrink.laws.mixture.cells import CellLikelihood, noise_covariances
from distshrink.laws.mixture.classes import LOWEST_LEVEL, noise_classes
from distshrink.laws.mixture.components import quadratic_features
from distshrink.noise.recording import rounding_step
from distshrink.numerics import lattice
from distshrink.numerics.order import content_order
from distshrink.numerics.robust import robust_spread
from distshrink.observations.design import effective_counts

_SPACING = 0.6
_MAX_BINNED_ROWS = 200_000
_MAX_LOOSE_ROWS = 20_000
_OUTLIER_PROBABILITY = 1e-8
_CLASSES = 12
_MAX_MISFIT = 0.15  # the root mean square of log(a cell's error / its class's)
_COARSE_STEP = 0.4  # finer rounding leaves no trace once the noise has blurred it
_WIDEST_BINNED = 1000  # wider data would have more bins than rows
_CELL_OPERATIONS, _FEWEST_ROWS = 500_000, 2500  # rows × d³, for one pass over one component


class LevelGroup(NamedTuple):
    """Rows that share a noise level."""

    features: Array  # the `quadratic_features` of the rows, or of their bins
    counts: Array
    level: Array  # the noise's standard deviation in each column
    blur: Array  # variance that binning and dithering have added


class Rows(NamedTuple):
    points: Array  # (n, d)
    errors: Array  # (n, d)
    correlations: Array | None = None  # (n, d, d) of the errors
    weights: Array | None = None

    def select(self, rows: np.ndarray | slice) -> "Rows":
        return Rows(*(None if each is None else each[rows] for each in self))  # type: ignore[arg-type]

    def column(self, index: int) -> "Rows":
        return Rows(self.points[:, [index]], self.errors[:, [index]], None, self.weights)

    @property
    def counts(self) -> Array:
        return np.ones(len(self.points)) if self.weights is None else effective_counts(self.weights)


def needs_cells(rows: Rows) -> bool:
    """Whether the errors differ in too many ways for a few classes of rows to stand for them."""
    if rows.correlations is not None:
        return True
    if rows.errors.shape[1] == 1 or not np.ptp(rows.errors, axis=0).any():
        return False
    errors = rows.errors[content_order(rows.errors)[:_MAX_LOOSE_ROWS]]
    return bool(np.mean(noise_classes(errors, _CLASSES).misfit(errors) ** 2) > _MAX_MISFIT**2)


def dithering(points: Array) -> Array:
    """The variance that hides each column's rounding. Without it, the fit would put a spike on each value."""
    steps = np.array([rounding_step(column, uneven=True) for column in points.T])
    return np.where(steps > _COARSE_STEP, (steps / 2) ** 2, 0)


class Sample:
    """The rows, shuffled and dithered, as a likelihood needs them.

    `evened` (n, d) and its `spread` (d,) serve the starts. `size` is the effective number of rows that are fitted.
    `background` is the log of a flat density: that of a normal with that spread, where it leaves 10⁻⁸ outside.
    That is `reach` spreads from the centre.
    """

    def __init__(self, rows: Rows, rng: np.random.Generator, *, by_cell: bool = False) -> None:
        """The likelihood comes from `groups`, or with `by_cell` from `cells`, which knows only Gaussian noise."""
        rows = rows.select(rng.permutation(len(rows.points))[:_MAX_BINNED_ROWS])
        blur = dithering(rows.points)
        points = rows.points + np.sqrt(blur) * rng.standard_normal(rows.points.shape)
        rows = rows._replace(points=points, errors=np.maximum(rows.errors, LOWEST_LEVEL))
        self.dimension = points.shape[1]
        self.typical_error = np.median(rows.errors, axis=0)
        self.evened = _evened(points, rows.errors, self.typical_error)
        self.spread = robust_spread(self.evened)
        squared_reach = chdtri(self.dimension, _OUTLIER_PROBABILITY)
        self.reach, self.background = np.sqrt(squared_reach), float(-squared_reach / 2 - np.log(self.spread).sum())
        self.size, self.binned = float(rows.counts.sum()), False
        self.groups: list[LevelGroup] = []
        self.cells: CellLikelihood | None = None
        if by_cell:
            self._keep_cells(rows, blur)
        else:
            self._group(rows, blur)

    def _keep_cells(self, rows: Rows, blur: Array) -> None:
        affordable = int(np.clip(_CELL_OPERATIONS // self.dimension**3, _FEWEST_ROWS, _MAX_LOOSE_ROWS))
        rows = rows.select(slice(affordable))
        self.size = rows.counts.sum()
        widening = np.log(np.maximum((rows.errors**2 + blur) / self.spread**2, 1)).sum(1) / 2
        noise = noise_covariances(rows.errors, rows.correlations) + np.diag(blur)[..., None]
        self.cells = CellLikelihood(rows.points, noise, self.background - widening, rows.counts)

    def _group(self, rows: Rows, blur: Array) -> None:
        """The rows of each class are binned if that leaves fewer points, and otherwise a sample of them is kept."""
        labels, levels = noise_classes(rows.errors, _CLASSES)
        largest = lattice.MAX_DIMENSION if len(levels) == 1 else 1
        if self.dimension <= largest and self.spread.max() < _WIDEST_BINNED:
            points, counts = rows.points, rows.counts
            members = (labels == label for label in range(len(levels)))
            self.groups = [
                _binned(points[own], counts[own], level, blur) for own, level in zip(members, levels, strict=True)
            ]
            self.binned = sum(len(group.counts) for group in self.groups) < min(len(points), _MAX_LOOSE_ROWS)
        if self.binned:
            return
        rows, labels = rows.select(slice(_MAX_LOOSE_ROWS)), labels[:_MAX_LOOSE_ROWS]
        self.size = rows.counts.sum()
        self.groups = []
        for label in np.unique(labels):
            own = labels == label
            self.groups.append(LevelGroup(quadratic_features(rows.points[own]), rows.counts[own], levels[label], blur))


def _binned(points: Array, counts: Array, level: Array, blur: Array) -> LevelGroup:
    spacing = _SPACING * min(level.min(), 1)
    bins = lattice.Lattice(points, spacing)
    return LevelGroup(quadratic_features(bins.nodes), bins.counts(counts), level, blur + spacing**2 / 6)


def _evened(points: Array, errors: Array, typical: Array) -> Array:
    """The points, with the imprecise ones drawn in to the spread of the rest, so that they mislead no start."""
    if (errors <= typical).all():
        return points
    spread = np.array(
        [robust_spread(column[precise]) for column, precise in zip(points.T, (errors <= typical).T, strict=True)]
    )
    return points * spread / np.sqrt(spread**2 + np.maximum(errors**2 - typical**2, 0))
