"""Noise whose standard deviation is a fixed share of the true value. A row's level is that share."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from distshrink.archive import storable
from distshrink.arrays import Array, as_floats
from distshrink.noise.readings import (
    Censoring,
    Measurement,
    NoiseForm,
    NoiseKind,
    NoiseLaw,
    Readings,
    Request,
    refuse_rows,
)
from distshrink.noise.recording import as_recorded
from distshrink.noise.symmetric import Symmetric, symmetric_shapes

_LARGEST_CV = 2.0
_NEGATIVE_FROM_CV = 0.15  # below it, a negative reading would take an error of seven standard deviations
_SPARE_SHARE, _SPARE_ROWS = 0.02, 2  # of negative readings, beyond twice what Gaussian noise gives


@dataclass(frozen=True)
class Proportional(NoiseKind):
    """Y = X(1 + cv·Z) with X ≥ 0. Z is symmetric, or makes Y/X log-normal; the data weigh the two."""

    misfit = "a cv that is too large, or noise that is not proportional: check cv, or learn it with --replicates"

    cv: float

    def __post_init__(self) -> None:
        cv = as_floats(self.cv, "cv")
        if cv.ndim or not 0 < cv < _LARGEST_CV:
            raise ValueError(
                f"cv must be one fraction between 0 and {_LARGEST_CV:g}, such as 0.25 for 25%, not {self.cv}"
            )

    def readings(self, y: Any, request: Request) -> Readings:
        values, cv, row_name = self.one_column(y), float(self.cv), request.row_name
        laws: list[NoiseLaw] = [_SymmetricLaw(shape) for shape in symmetric_shapes(request.kurtosis)]
        levels, unknown = np.full(len(values), cv), np.zeros(len(values))
        measurement = Measurement(laws=laws, bounds=(0, np.inf))
        readings = as_recorded(Readings(values, unknown, levels, unknown, measurement), request)
        detected = readings.censoring != Censoring.BELOW
        negative = detected & (values < 0)
        most_negative = 2 * ndtr(-1 / cv) + _SPARE_SHARE + _SPARE_ROWS / len(values)
        if cv < _NEGATIVE_FROM_CV or negative.mean() > most_negative:
            refuse_rows(negative, row_name, lambda row: f"{values[row]:g} is negative, which a cv of {cv:g} rules out")
        if request.spike != 0 and not readings.measurement.rounding:
            hint = "give a spike at 0 if it is a true zero, or a detection limit if it is not"
            refuse_rows(detected & (values == 0), row_name, lambda _: f"proportional noise never reads 0; {hint}")
        counted = negative if request.weights is None else negative & (request.weights > 0)
        if request.kurtosis is None and not counted.any():
            laws = [*laws, _LogNormalLaw()]
        errors, measurement = cv * np.abs(readings.clipped), replace(readings.measurement, laws=laws)
        return replace(readings, errors=errors, noise_variances=errors**2 / (1 + cv**2), measurement=measurement)


@storable("proportional noise")
@dataclass(frozen=True)
class _SymmetricLaw(NoiseLaw):
    """Y = x (1 + cv Z)."""

    form = NoiseForm.PROPORTIONAL

    shape: Symmetric

    @property
    def name(self) -> str:
        return f"proportional, {self.shape.name}"

    @property
    def prior(self) -> float:
        return self.shape.prior

    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        return self.shape.cdf((values[:, None] - x) / (levels[:, None] * x + 1e-150))

    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        return x * (1 + levels * self.shape.draw(len(x), rng))


@storable("log-normal noise")
@dataclass(frozen=True)
class _LogNormalLaw(NoiseLaw):
    """log(Y / x) ~ N(−w²/2, w²),  with w² = log(1 + cv²), so that Y has the mean x and that cv."""

    form = NoiseForm.PROPORTIONAL
    name = "proportional, log-normal"

    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        logs = np.log(np.maximum(values[:, None], 1e-300)) - np.log(np.maximum(x, 1e-200))
        widths = np.sqrt(np.log1p(levels[:, None] ** 2))
        return ndtr(logs / widths + widths / 2)

    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        widths = np.sqrt(np.log1p(levels**2))
        return x * rng.lognormal(-(widths**2) / 2, widths)
