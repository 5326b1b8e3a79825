"""An average of fitted mixtures, and the maps that follow from it."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.mixture import format_1
from distshrink.laws.mixture.cell_flow import CellFlow
from distshrink.laws.mixture.classes import Classes, nearest_classes, noise_classes
from distshrink.laws.mixture.components import Components, SignalMixture
from distshrink.laws.mixture.flow import Flow
from distshrink.laws.mixture.sample import Rows, Sample, needs_cells
from distshrink.laws.mixture.selection import Member, fit_members
from distshrink.noise.gaussian_mixture import MAX_SHAPED_DIMENSION, noise_mixture
from distshrink.numerics.lattice import Lattice
from distshrink.shrinkage.maps import excess_moments
from distshrink.shrinkage.scores.mixture import MixtureScore
from distshrink.shrinkage.steps import Step

_CLASSES = 32
_FEWEST_ROWS = 200
_MAX_MISFIT = 0.25  # log(a cell's error / its class's), beyond which the row is moved by itself
_LARGE_ERROR = 2  # times the signal's sd
_TABLE_SPACING = 0.25


@storable("mixture")
@dataclass
class MixtureModel:
    members: list[Member]
    background: float  # the log of a flat density that claims outliers
    tabulated: bool  # whether rows outnumber lattice nodes, so that interpolating the flow pays
    kurtosis: Array | None
    # In high dimension the joint fit takes the noise as Gaussian, and these one-column fits make it so.
    columns: list["MixtureModel"] = field(default_factory=list)
    classes_only: bool = False  # true only if it was saved in format 1
    levels: Array | None = None  # of the classes of rows that share a flow; if None, the rows being moved decide

    @classmethod
    def fit(cls, rows: Rows, kurtosis: Array | None, rng: np.random.Generator) -> "MixtureModel":
        by_cell, columns = needs_cells(rows), []
        if _needs_gaussian_noise_first(rows, kurtosis, by_cell=by_cell):
            for index in range(rows.points.shape[1]):
                columns.append(cls.fit(rows.column(index), None if kurtosis is None else kurtosis[[index]], rng))
            rows = rows._replace(points=rows.points + _gaussian_noise_shift(columns, rows.points, rows.errors))
        model = cls._fit_sample(Sample(rows, rng, by_cell=by_cell), kurtosis, rng)
        return replace(model, columns=columns, levels=_shared_levels(rows.errors))

    @classmethod
    def fit_for_score(cls, rows: Rows, kurtosis: Array | None, rng: np.random.Generator) -> "MixtureModel":
        """The paper's maps need the score of the rows as they are, so their noise is not made Gaussian first."""
        return cls._fit_sample(Sample(rows, rng, by_cell=needs_cells(rows)), kurtosis, rng)

    @classmethod
    def _fit_sample(cls, sample: Sample, kurtosis: Array | None, rng: np.random.Generator) -> "MixtureModel":
        tabulated = sample.binned and sample.dimension <= 2 and len(sample.groups) == 1
        return cls(fit_members(sample, kurtosis, rng), sample.background, tabulated, kurtosis)

    @property
    def signal(self) -> SignalMixture:
        """The recovered law: all the members as one mixture."""
        parts = [each.signal._replace(weights=each.weight * each.signal.weights) for each in self.members]
        return SignalMixture(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def every_member(self) -> list[Member]:
        return [member for model in (self, *self.columns) for member in model.members]

    @property
    def families(self) -> dict[str, float]:
        weights: Counter[str] = Counter()
        for member in self.members:
            weights.update({member.family: float(member.weight)})
        return dict(weights.most_common())

    @cached_property
    def _scale(self) -> Array:
        return self.signal.bulk().moments()[1]

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        return rng.permutation(self.signal.sample(count, rng))

    def density(self, points: Array) -> Array:
        return self.signal.density(points)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Values of X, and unit noise from the law that was fitted with each."""
        sizes = rng.multinomial(count, [member.weight for member in self.members])
        pairs = [
            (member.signal.sample(size, rng), member.noise.sample(size, rng))
            for size, member in zip(sizes, self.members, strict=True)
        ]
        order = rng.permutation(count)
        clean, noise = (np.vstack(parts)[order] for parts in zip(*pairs, strict=True))
        if self.columns:  # only their own fits know the noise's shape
            noise = np.hstack([column.draw(count, rng)[1] for column in self.columns])
        return clean, noise

    def displacement(self, points: Array, errors: Array, step: Step, correlations: Array | None = None) -> Array:
        moved = _gaussian_noise_shift(self.columns, points, errors) if self.columns else np.zeros_like(points)
        if correlations is not None:
            return self._add_own_flows(moved, points, errors, step, correlations)
        if self.classes_only:
            return moved + format_1.displacement(points + moved, errors, step, self._class_displacement)

        classes = noise_classes(errors, _CLASSES) if self.levels is None else nearest_classes(errors, self.levels)
        alone = self._moves_alone(errors, classes, step)
        for label, level in enumerate(classes.levels):
            if (rows := (classes.labels == label) & ~alone).any():
                shared = self._class_displacement(points[rows] + moved[rows], level, step)
                moved[rows] += shared * self._own_share(errors[rows], level, step)
        if alone.any():
            moved[alone] = self._add_own_flows(moved[alone], points[alone], errors[alone], step, None)
        return moved

    def _add_own_flows(
        self, moved: Array, points: Array, errors: Array, step: Step, correlations: Array | None
    ) -> Array:
        """From `points + moved`, each row flows under its own errors."""
        start = points + moved
        for member in self.members:
            flow = CellFlow(member.signal, member.noise, self.background)
            moved = moved + member.weight * flow.displacement(start, errors, step.method, correlations)
        return moved

    def _moves_alone(self, errors: Array, classes: Classes, step: Step) -> np.ndarray:
        """Rows unlike their class, in a class too small to pay, or with errors so large that `Flow` would overshoot."""
        one_sigma = np.array_equal(classes.levels, np.ones((1, errors.shape[1]))) and (errors == 1).all()
        if one_sigma or step.method in ("second", "series"):
            return np.zeros(len(errors), dtype=bool)
        if not len(classes.levels):
            return np.ones(len(errors), dtype=bool)
        large = errors > _LARGE_ERROR * np.maximum(self._scale, 1)
        alone = np.asarray((large | (classes.misfit(errors) > _MAX_MISFIT)).any(1))
        if self.levels is None:  # or else the fit has already dropped the small classes
            alone |= np.bincount(classes.labels)[classes.labels] < _FEWEST_ROWS
        return alone

    def _own_share(self, errors: Array, level: Array, step: Step) -> Array:
        """How far rows move beside their class, as it would be for a Gaussian signal of sd s.

        There a row with error e moves in proportion to (1 + e²/s²)^power − 1.
        """
        power = -1 if step.method in ("tweedie", "first") else -0.5
        own, shared = (np.expm1(power * np.log1p((each / self._scale) ** 2)) for each in (errors, level))
        return own / shared

    def _class_displacement(self, points: Array, level: Array, step: Step) -> Array:
        """For rows (n, d) that all have the errors `level` (d,)."""
        if step.method not in ("flow", "reshape"):
            excess = None if self.kurtosis is None or self.columns else excess_moments(self.kurtosis)
            return step.apply(points / level, 1.0, self._noisy_score(level), excess) * level - points
        if not self.tabulated:
            return self._flow(points, level, step.method)
        lattice = Lattice(points, _TABLE_SPACING)
        return lattice.interpolate(self._flow(lattice.nodes, level, step.method))

    def _flow(self, points: Array, level: Array, method: str) -> Array:
        total = np.zeros_like(points)
        for member in self.members:
            moved = Flow(member.signal, member.noise.scaled(level), self.background)(points)
            if method == "reshape":
                gaussian = noise_mixture(np.full(len(level), 3.0)).scaled(level)
                moved += Flow(member.signal, gaussian, self.background, reverse=True)(points + moved)
            total += member.weight * moved
        return total

    def _noisy_score(self, level: Array) -> MixtureScore:
        """The score of the fitted noisy density, in units of `level`."""
        dimension = len(level)
        # The flat background, as a Gaussian too wide to bend.
        width = 1e6 * np.sqrt(self.members[0].signal.covariances.max())
        log_weights = [np.array([self.background + dimension * np.log(width)])]
        means, covariances = [np.zeros((1, dimension))], [width**2 * np.eye(dimension)[None]]
        for member in self.members:
            components = Components(member.signal, member.noise.scaled(level))
            log_weights.append(np.log(member.weight * components.weights.ravel()))
            means.append(components.means.reshape(-1, dimension))
            covariances.append(components.covariances.reshape(-1, dimension, dimension))
        return MixtureScore(
            np.concatenate(log_weights),
            np.concatenate(means) / level,
            np.concatenate(covariances) / np.outer(level, level),
        )


def _needs_gaussian_noise_first(rows: Rows, kurtosis: Array | None, *, by_cell: bool) -> bool:
    """Whether the noise may have a shape that the joint fit cannot follow: in many columns, or with errors by cell."""
    too_wide = rows.points.shape[1] > MAX_SHAPED_DIMENSION
    if kurtosis is None:  # errors by cell are then taken as Gaussian
        return too_wide and not by_cell
    if (kurtosis == 3).all():
        return False
    return too_wide or by_cell


def _shared_levels(errors: Array) -> Array:
    """(classes, d): the errors of the classes that have rows enough to share a flow."""
    labels, levels = noise_classes(errors, _CLASSES)
    return levels if len(levels) == 1 else levels[np.bincount(labels) >= _FEWEST_ROWS]


def _gaussian_noise_shift(columns: list[MixtureModel], points: Array, errors: Array) -> Array:
    """(n, d): moves each column to how it would look under Gaussian noise, by a flow to X and another back."""
    return np.hstack(
        [
            model.displacement(points[:, [index]], errors[:, [index]], Step("reshape"))
            for index, model in enumerate(columns)
        ]
    )
