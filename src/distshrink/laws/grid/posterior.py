"""The posterior of one column's law: draws of it, a map for the rows, and each row's own posterior."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from scipy.special import ndtr, ndtri

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.dependence import Dependence, extrapolated, predictors_of
from distshrink.laws.grid import outliers, rows, summaries
from distshrink.laws.grid.blended_knots import BlendedKnots
from distshrink.laws.grid.design_effect import DesignEffect
from distshrink.laws.grid.grid import Grid
from distshrink.laws.grid.knots import PREDICTOR_STEPS, Knots, Ladder
from distshrink.laws.grid.rows import Model
from distshrink.laws.grid.shape_uncertainty import largest_share_at
from distshrink.laws.protocols import Simulated
from distshrink.noise.additive import Noise
from distshrink.noise.readings import Censoring, Measurement, Readings
from distshrink.numerics.rounding import to_fixed_digits
from distshrink.numerics.threads import one_thread
from distshrink.observations.observations import Observations

_ROWS_BEYOND_MAP = 0.1  # farther out, the law holds only the stray mass that is spread over the whole grid
_STEP_IN_WIDTHS, _CENTRE_STEPS, _STEP_BITS = 0.3, (0.05, 0.25), 6  # the rounding keeps it the same in any units
_MOST_WIDENING = 4


@storable("grid posterior")
@dataclass(frozen=True, eq=False, kw_only=True)
class GridPosterior:
    """A `Law`, and so a `Map`. It alone has draws of the law, from which every interval comes."""

    reads_intervals: ClassVar[bool] = True

    method: str = "flow"  # which in one column is matching quantiles
    families: dict[str, float] = field(default_factory=dict)
    unconverged: tuple[str, ...] = ()
    grid: Grid
    measurement: Measurement
    draws: Array  # (draws, cells) of the population's law
    models: list[Model]  # the likeliest first
    dependence: Dependence | None
    ladder: Ladder
    fitted_rows: int
    design_effect: DesignEffect | None
    contradicted: bool = False  # whether replicates' own moments clearly disagreed, and the draws were corrected
    shape_doubt: Array | None = None  # the files' name for `shape_uncertainty`
    centre_step: float = 0.0  # of `BlendedKnots`, or 0 for `Knots`
    row_margin: float = 1.0  # stretches each row's interval
    earlier_intervals: bool = True  # in files up to 0.3.0, a displacement moves a spike too, and a design scales it

    @property
    def shape_uncertainty(self) -> Array | None:
        """At the grid's edges."""
        return self.shape_doubt

    @cached_property
    def central_masses(self) -> Array:
        """(cells,): the one law that stands for all the draws."""
        return summaries.central_law(self.draws)

    @property
    def dependences(self) -> tuple[Dependence | None, ...]:
        return (self.dependence,)

    @property
    def noise(self) -> str:
        law, measurement = self.models[0].noise, self.measurement
        parts = [law.name]
        if len(measurement.laws) > 1:
            weight = sum(model.weight for model in self.models if model.noise.name == law.name)
            parts = [f"{law.name} (weight {weight:.0%})"]
        if measurement.rounding:
            parts.append(f"rounded to steps of {measurement.rounding:.6g}")
        if self.dependence and self.dependence.precision:
            parts.append("a row's precision predicts its value, which is allowed for")
        return "; ".join(parts)

    def blended(self) -> Self:
        """The same posterior, for many rows with covariates. A step moves the law by a part of its own width."""
        assert self.dependence
        width = summaries.deviations(self.grid, self.models[0].central_masses[None])[0]
        step = np.clip(_STEP_IN_WIDTHS * width / max(self.dependence.spreads[0], 1e-150 * width), *_CENTRE_STEPS)
        if self.measurement.is_additive:  # interpolation misses by about step² · error / width of a row's own sd
            step *= np.clip(np.sqrt(width / np.exp(self.ladder.origin / 2)), 1, _MOST_WIDENING)
        return replace(self, centre_step=float(to_fixed_digits(step, _STEP_BITS)))

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        # One draw from each of so many equal slices: each follows the law, and together they follow it closely.
        shares = (np.arange(count) + rng.random(count)) / max(count, 1)
        return rng.permutation(summaries.values_at(self.grid, self.central_masses, shares))[:, None]

    def density(self, points: Array) -> Array:
        return summaries.density_at(self.grid, self.central_masses, points[:, 0])

    def without_rows(self) -> Self:
        return self

    def outlying(self, observations: Observations) -> np.ndarray:
        (readings,) = observations.columns
        return outliers.isolated(readings) | self._unexplained(readings)

    def unlike_the_fit(self, readings: Readings) -> np.ndarray:
        """New rows that the fit has little to say of."""
        return self._unexplained(readings) | extrapolated(self.dependence, readings)

    def simulate(self, observations: Observations, copies: int, rng: np.random.Generator) -> Simulated:
        """Under the likeliest law of the noise and form of dependence."""
        (readings,), model = observations.columns, self.models[0]
        steps = np.round(predictors_of(self.dependence, readings) / PREDICTOR_STEPS)
        distinct, labels = np.unique(steps, axis=0, return_inverse=True)
        clean = rng.random((copies, len(readings)))
        for label, predictors in enumerate(distinct * PREDICTOR_STEPS):
            own, law = labels.ravel() == label, model.conditional.law(model.central_masses, predictors)
            clean[:, own] = summaries.values_at(self.grid, law, clean[:, own])
        noisy = model.noise.draw(clean.ravel(), np.tile(readings.levels, copies), rng)
        return Simulated(clean[..., None], noisy.reshape(copies, -1, 1))

    def move(self, points: Array, noise: Noise, covariates: Array | None = None) -> Array:
        errors = noise.by_cell(len(points))[:, 0]
        unrounded = replace(self.measurement, rounding=0.0)
        return self._transported(Readings(points[:, 0], errors, errors**2, errors**2, unrounded), None)

    def denoised(self, observations: Observations, rng: np.random.Generator) -> Array:
        return self._transported(observations.columns[0], rng)

    @one_thread
    def _transported(self, readings: Readings, rng: np.random.Generator | None) -> Array:
        """F⁻¹(G(y)), for F the law of X and G that of the row's reading. With `rng`, ties are broken at random."""
        result = np.clip(readings.values, *self.grid.bounds)
        if (moving := self._blurred(readings)).any():
            own = readings.select(moving)
            predictors = np.round(predictors_of(self.dependence, own) / PREDICTOR_STEPS) * PREDICTOR_STEPS
            knots = self._knots(own, predictors)
            lower, upper = rows.reading_ranks(knots, self.models, self.grid, readings.measurement)
            ranks = lower + (upper - lower) * (0.5 if rng is None else rng.random(len(lower)))
            edge = _ROWS_BEYOND_MAP / self.fitted_rows
            result[moving] = rows.true_values(predictors, self.models, self.grid, np.clip(ranks, edge, 1 - edge))
        return result[:, None]

    def individuals(self, readings: Readings, level: float) -> Array:
        """(4, n): each row's mean, standard deviation, and the ends of its interval."""
        grid, sd = self.grid, _own_sd(readings)
        reach = ndtri(0.5 + level / 2) * sd
        mean, low, high = (np.clip(readings.values + offset, *grid.bounds) for offset in (0, -reach, reach))

        def figures(masses: Array) -> list[Array]:
            low, high = (summaries.quantiles(grid, masses, 0.5 + side * level / 2) for side in (-1, 1))
            means = summaries.means(grid, masses)
            # On a spike both ends may lie to one side of the mean.
            low = low - (self.row_margin - 1) * np.maximum(means - low, 0)
            high = high + (self.row_margin - 1) * np.maximum(high - means, 0)
            # The cell at a bound cannot tell a value on the bound from one just inside.
            low = np.where(low < grid.edges[1], grid.edges[0], low)
            high = np.where(high > grid.edges[-2], grid.edges[-1], high)
            return [means, summaries.deviations(grid, masses), low, high]

        found = self._of_rows(readings, np.array([mean, sd, low, high]), figures)
        # A unit that gave only the end of the scale may never give anything else.
        if self.measurement.is_replicated and self.shape_uncertainty is not None:
            for ends, bound in zip(found[2:], grid.bounds, strict=True):
                if largest_share_at(bound, grid, self.central_masses) > (1 - level) / 2:
                    ends[readings.values == bound] = bound
        return found

    def moments(self, readings: Readings) -> Array:
        """(2, n): the first two rows of `individuals`, which cost less."""

        def figures(masses: Array) -> list[Array]:
            return [summaries.means(self.grid, masses), summaries.deviations(self.grid, masses)]

        as_measured = np.array([np.clip(readings.values, *self.grid.bounds), _own_sd(readings)])
        return self._of_rows(readings, as_measured, figures)

    def probabilities(self, readings: Readings, threshold: float, *, above: bool) -> Array:
        """(n,): each row's chance of lying strictly above the threshold, or strictly below it."""
        sign = 1 if above else -1
        low, high = self.grid.bounds
        if low < threshold < high:
            margin, sd = sign * (readings.values - threshold), _own_sd(readings)
            as_measured = np.where(sd > 0, ndtr(margin / np.maximum(sd, 1e-300)), margin > 0)
        else:
            as_measured = (sign * (np.clip(readings.values, low, high) - threshold) > 0).astype(float)

        def figures(masses: Array) -> list[Array]:
            return [summaries.shares_beyond(self.grid, masses, threshold, above=above)]

        return self._of_rows(readings, as_measured[None], figures)[0]

    @one_thread
    def _of_rows(self, readings: Readings, as_measured: Array, figures: Callable[[Array], list[Array]]) -> Array:
        """The figures of each row's posterior, in place of those as measured, wherever the other rows add something."""
        if (blurred := self._blurred(readings)).any():
            own = readings.select(blurred)
            knots = self._knots(own, predictors_of(self.dependence, own))
            del own  # a copy of nearly all the rows
            models = rows.with_fewer_draws(self.models) if self.centre_step else self.models
            centre_error = self.dependence.centre_error if self.dependence else 0.0
            at_knots = np.empty((len(as_measured), rows.knot_count(knots)))
            for some, masses in rows.own_posteriors(knots, models, self.grid, self.measurement, centre_error):
                at_knots[:, some] = figures(masses)
            as_measured[:, blurred] = knots.interpolated(at_knots)
        return as_measured

    def _knots(self, readings: Readings, predictors: Array) -> rows.AnyKnots:
        if self.centre_step:
            return BlendedKnots(readings, predictors, self.grid, self.ladder, self.centre_step)
        return Knots(readings, predictors, self.grid, self.ladder)

    def _unexplained(self, readings: Readings) -> np.ndarray:
        return outliers.unexplained(readings, self.grid, self.central_masses, self.fitted_rows)

    def _blurred(self, readings: Readings) -> np.ndarray:
        """Rows that the law can say more of: not those with noise finer than the grid, nor those far beyond it."""
        precise = np.maximum(readings.errors, readings.steps / 3) < self.grid.width_at(readings.values) / 2
        return ~(precise & (readings.censoring == Censoring.NONE)) & ~self._unexplained(readings)


def _own_sd(readings: Readings) -> Array:
    """Of a reading's noise and its rounding together."""
    return np.hypot(readings.errors, readings.steps / np.sqrt(12))
