"""Additive noise in one column, with a standard deviation for each row that is known or was estimated."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtr

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.normal_normal import fit_normal
from distshrink.noise.readings import (
    Measurement,
    NoiseForm,
    NoiseKind,
    NoiseLaw,
    Readings,
    Request,
    one_for_each_row,
    refuse_rows,
)
from distshrink.noise.recording import as_recorded
from distshrink.noise.student import moderated
from distshrink.noise.symmetric import Symmetric, symmetric_shapes

_HUGE = 10  # times the spread of a typical reading, which leaves a row under 1% of its weight
_FEWEST_USEFUL = 3
_FARTHEST_MEDIAN = 2.5  # in their own errors; readings that lie farther out than that do say something
# Placeholders scatter far less than their errors say: under half the variance, at this level of significance.
_FEWEST_PLACEHOLDERS, _PLACEHOLDER_VARIANCE, _PLACEHOLDER_LEVEL = 5, 0.5, 0.01


@dataclass(frozen=True, eq=False)
class StandardErrors(NoiseKind):
    """Y = X + errors·Z, with one standard error or one for each row.

    If the errors are estimates, as from a few readings, `df` is their degrees of freedom: one number, or one a row.
    """

    misfit = (
        "noise of another size or shape than stated: check that sigma is a standard deviation in the data's units, "
        "give kurtosis= (--kurtosis), or learn the noise with noise.Replicates (--replicates)"
    )

    errors: Any
    df: Any = None

    def readings(self, y: Any, request: Request) -> Readings:
        values = self.one_column(y)
        errors = one_for_each_row(y, self.errors, "the standard errors")
        refuse_rows(errors < 0, request.row_name, lambda row: f"the standard error {errors[row]:g} is negative")
        if errors.max() > 1e100 or 0 < errors.max() < 1e-100:
            raise ValueError("the standard errors are beyond the range from 1e-100 to 1e100; rescale the data")
        variances = errors**2 if np.ptp(errors) else np.broadcast_to(errors[0] ** 2, len(errors))
        counted = np.ones(len(values), dtype=bool) if request.weights is None else request.weights > 0
        if request.blank is not None:
            counted &= ~request.blank
        useless = None if request.learned else _useless(values, errors, counted)
        laws: list[NoiseLaw]
        if self.df is not None:
            usable = counted if useless is None else counted & ~useless
            law, errors = moderated(errors, one_for_each_row(y, self.df, "df"), usable, request)
            laws, levels = [law], errors**2
        elif request.learned and request.learned.has_estimated_errors:
            raise ValueError("the fit's standard errors had degrees of freedom, so those of new rows need df too")
        else:
            laws, levels = [AdditiveLaw(shape) for shape in symmetric_shapes(request.kurtosis)], variances
        blank = None
        if useless is not None and _are_placeholders(values[counted], errors[counted], useless[counted]):
            blank = useless
        if request.blank is not None:
            useless, blank = (request.blank if each is None else request.blank | each for each in (useless, blank))
        readings = Readings(values, errors, levels, variances, Measurement(laws=laws), useless=useless, blank=blank)
        return as_recorded(readings, request)


def _useless(all_values: Array, all_errors: Array, counted: np.ndarray) -> np.ndarray | None:
    """A mask of the rows whose errors are too large to say anything, or None if no counted row's is."""
    values, errors = all_values[counted], all_errors[counted]
    if errors.max() <= _HUGE * errors.min():
        return None
    normal = fit_normal(values, errors)
    huge = errors > _HUGE * normal.typical_sd
    if not 0 < huge.sum() <= len(huge) - _FEWEST_USEFUL:
        return None
    if np.median(np.abs(values[huge] - normal.mean) / errors[huge]) >= _FARTHEST_MEDIAN:
        return None
    return all_errors > _HUGE * normal.typical_sd


def _are_placeholders(values: Array, errors: Array, useless: np.ndarray) -> bool:
    """Whether those rows hold a filler such as 0, by a χ² test of their scatter."""
    scores = (values[useless] - np.median(values[~useless])) / errors[useless]
    if len(scores) < _FEWEST_PLACEHOLDERS:
        return False
    return bool(chdtr(len(scores) - 1, len(scores) * scores.var() / _PLACEHOLDER_VARIANCE) < _PLACEHOLDER_LEVEL)


@storable("additive noise")
@dataclass(frozen=True)
class AdditiveLaw(NoiseLaw):
    """Y = x + √level · Z."""

    form = NoiseForm.ADDITIVE

    shape: Symmetric

    @property
    def name(self) -> str:
        return f"additive, {self.shape.name}"

    @property
    def prior(self) -> float:
        return self.shape.prior

    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        return self.shape.cdf((values[:, None] - x) / (np.sqrt(levels[:, None]) + 1e-150))

    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        return x + np.sqrt(levels) * self.shape.draw(len(x), rng)
