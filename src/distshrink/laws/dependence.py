"""X given covariates c, of which a row's precision may be one:

    X = centre(c) + scale(c) · W,    centre(c) = α + β·(c − c̄),    log scale(c) = γ·(c − c̄),

with W independent of c. The coefficients are fitted as if W and the noise were normal.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws import normal_regression
from distshrink.noise.normal_normal import fit_normal
from distshrink.noise.readings import Censoring, Readings
from distshrink.numerics.order import content_order
from distshrink.numerics.ranks import midranks
from distshrink.observations.design import effective_counts

_MOST_ROWS = 20_000
_FEWEST_ROWS = 20  # with fewer, no dependence on the precision could be told from chance
_CLEAR = 3.5  # standard errors; such a dependence changes how the rows are weighed, so it needs firm evidence
_STRICTER_LIMITS = 0.02  # the share of limits that may be stricter than the common one, so that no odd one decides
_SMALLEST_CORRELATION = 0.05  # below it, the dependence would not matter
# In standard units. Farther out too few rows show what happens, though a skewed covariate can move the centre far.
_PRECISION_RANGE, _PREDICTOR_RANGES = 3.0, np.array([30.0, 6.0])
_LEAST_VARIANCE = 0.01  # of W, as a share of a typical reading's, so that no exact row takes all the weight
_LARGEST_CENTRE_ERROR, _NEGLIGIBLE_CENTRE_ERROR = 2.0, 0.05  # in standard deviations of the centres


@storable("precision")
class Precision(NamedTuple):
    """Turns the noise's level into a covariate: its log, in standard units."""

    lowest: float
    centre: float
    spread: float

    def __call__(self, levels: Array) -> Array:
        logs = np.log(np.maximum(levels, self.lowest))
        return np.clip((logs - self.centre) / self.spread, -_PRECISION_RANGE, _PRECISION_RANGE)


@storable("dependence")
@dataclass(frozen=True, eq=False)
class Dependence:
    precision: Precision | None
    term_means: Array  # c̄
    intercept: float  # α
    slopes: Array  # β
    widenings: Array  # γ
    spreads: Array  # the standard deviations, over the rows, of the centre and of the log scale
    extent: Array  # the least and the greatest centre of a fitted row
    scatter: float  # of the readings about their centres, in units of the first spread
    doubt: float  # the files' name for `centre_error`
    converged: bool

    @property
    def centre_error(self) -> float:
        """The standard error of a row's centre, in units of the first spread."""
        return self.doubt

    @property
    def has_covariates(self) -> bool:
        return len(self.slopes) > (2 if self.precision else 0)

    def centres_and_scales(self, levels: Array, covariates: Array | None) -> tuple[Array, Array]:
        """Each is (n,), from the noise's levels (n,) and the covariates (n, p)."""
        terms = _terms(self.precision, levels, covariates)
        terms -= self.term_means
        return self.intercept + terms @ self.slopes, np.exp(terms @ self.widenings)


def extrapolated(dependence: Dependence | None, readings: Readings) -> np.ndarray:
    """Rows whose covariates put them well beyond every fitted row."""
    if dependence is None or readings.covariates is None:
        return np.zeros(len(readings), dtype=bool)
    centres, _ = dependence.centres_and_scales(readings.levels, readings.covariates)
    return np.abs(centres - np.clip(centres, *dependence.extent)) > dependence.spreads[0]


def predictors_of(dependence: Dependence | None, readings: Readings) -> Array:
    """(n, 2): the row's centre and the log of its scale in standard units, or else its precision alone."""
    predictors = np.zeros((len(readings), 2))
    if dependence and readings.covariates is not None:
        centres, scales = dependence.centres_and_scales(readings.levels, readings.covariates)
        predictors = np.column_stack([centres - dependence.intercept, np.log(scales)])
        predictors /= np.where(dependence.spreads > 0, dependence.spreads, np.inf)
    elif dependence and dependence.precision:
        predictors[:, 0] = dependence.precision(readings.levels)
    return np.clip(predictors, -_PREDICTOR_RANGES, _PREDICTOR_RANGES)


def expected_noise(readings: Readings) -> Array:
    """The variance of each row's noise, from its level alone. Weights that followed the value would bias a mean."""
    if readings.measurement.is_additive:
        return readings.levels
    return np.mean(readings.noise_variances * readings.levels) / readings.levels


def reading_variances(readings: Readings, centres: Array | float = 0.0) -> Array:
    """The variance of each reading about its centre, if the precision says nothing of X."""
    noise = expected_noise(readings)
    normal = fit_normal(readings.clipped - centres, np.sqrt(noise))
    return max(normal.variance, _LEAST_VARIANCE * normal.typical_sd**2) + noise


def fit_dependence(readings: Readings, *, independent_errors: bool = False) -> Dependence | None:
    """None if there are no covariates, and the precision predicts nothing or is declared independent of X."""
    precision_may_predict = not independent_errors and np.ptp(readings.levels) > 0
    if readings.covariates is None and not precision_may_predict:
        return None
    readings = _sample(readings.select(readings.informative))
    dependence = None if readings.covariates is None else _regression(readings, None)
    if precision_may_predict and predicted_by_precision(readings, dependence):
        lowest = readings.levels[readings.levels > 0].min() / 4  # for rows that are exact
        logs = np.log(np.maximum(readings.levels, lowest))
        return _regression(readings, Precision(lowest, logs.mean(), logs.std()))
    return dependence


def predicted_by_precision(readings: Readings, given: Dependence | None = None) -> str | None:
    """What the precision predicts, if anything: "values" or "spread".

    If it predicts nothing, the standardised residuals e have the same mean and variance at every level of the noise.
    So e, and then e², are tested for a correlation with the levels' ranks. A censored row has their expectations.
    """
    if len(readings) < _FEWEST_ROWS or not np.ptp(readings.levels):
        return None
    readings = _at_common_limits(_sample(readings))
    ranks = midranks(readings.levels)
    ranks = (ranks - ranks.mean()) / ranks.std()
    centres, scales = given.centres_and_scales(readings.levels, readings.covariates) if given else (0.0, 1.0)
    residuals, noise = (readings.clipped - centres) / scales, expected_noise(readings) / scales**2
    mean, variance, typical = fit_normal(residuals, np.sqrt(noise))
    variance, sides = max(variance, _LEAST_VARIANCE * typical**2), normal_regression.sides_of(readings)
    if sides.any():
        ones, scaled = np.ones(len(sides)), (residuals - mean) / typical
        rows = normal_regression.Outcomes(scaled, noise / typical**2, sides, ones)
        (shift,), signal = normal_regression.fit_with_one_scale(rows, ones[:, None], variance / typical**2)
        mean, variance = mean + typical * shift, typical**2 * signal
    first, second = normal_regression.expected_moments((residuals - mean) / np.sqrt(variance + noise), sides)
    for aspect, statistic in (("values", first), ("spread", second)):
        products = ranks * (statistic - statistic.mean())
        least = max(_CLEAR * products.std() / np.sqrt(len(ranks)), _SMALLEST_CORRELATION * statistic.std())
        if abs(products.mean()) > least:
            return aspect
    return None


def _sample(readings: Readings) -> Readings:
    if len(readings) <= _MOST_ROWS:
        return readings
    order = content_order(readings.clipped, readings.censoring, readings.levels, readings.weights, readings.covariates)
    return readings.select(order[:_MOST_ROWS])


def _at_common_limits(readings: Readings) -> Readings:
    """Rows with limits of their own, censored at those of nearly the most censored row.

    A limit often follows the error. A normal law's guess at what it hides would then follow the error too.
    """
    if not readings.has_limits_by_row:
        return readings
    sides, cutoffs = readings.censoring.copy(), readings.clipped.copy()
    for side, outward in ((Censoring.BELOW, -1), (Censoring.ABOVE, 1)):
        if (own := readings.censoring == side).any():
            common = np.quantile(outward * readings.clipped[own], _STRICTER_LIMITS)
            beyond = (outward * cutoffs >= common) & np.isin(sides, [Censoring.NONE, side])
            sides[beyond], cutoffs[beyond] = side, outward * common
    return replace(readings, sides=sides, cutoffs=cutoffs)


def _terms(precision: Precision | None, levels: Array, covariates: Array | None) -> Array:
    """(n, terms): the covariates, and then the precision and its square."""
    terms = [] if covariates is None else [covariates]
    if precision:
        z = precision(levels)
        terms += [z, z**2]
    return np.column_stack(terms)


def _regression(readings: Readings, precision: Precision | None) -> Dependence:
    """Fits  yᵢ ~ N(aᵢ·b, exp(2 aᵢ·g) + noiseᵢ),  for aᵢ the row's standardised terms with a leading 1.

    First b with a constant scale, then g from its residuals, then b again. The scale follows the terms only if that
    has the higher marginal likelihood.
    """
    noise = expected_noise(readings)
    mean, variance, unit = fit_normal(readings.clipped, np.sqrt(noise))
    values, noise = (readings.clipped - mean) / unit, noise / unit**2
    counts = np.ones(len(values)) if readings.weights is None else effective_counts(readings.weights)
    terms = _terms(precision, readings.levels, readings.covariates)
    term_means = np.average(terms, axis=0, weights=counts)
    term_sds = np.maximum(terms.std(0), 1e-150)
    design = np.column_stack([np.ones(len(values)), (terms - term_means) / term_sds])

    rows = normal_regression.Outcomes(values, noise, normal_regression.sides_of(readings), counts)
    coefficients, signal = normal_regression.fit_with_one_scale(rows, design, max(variance / unit**2, _LEAST_VARIANCE))
    fits = [
        normal_regression.fit_scale(rows, design @ coefficients, columns, signal) for columns in (design[:, :1], design)
    ]
    log_scale, mode = max(fits, key=lambda fit: fit[1].log_marginal_likelihood)
    log_scale = np.pad(log_scale, (0, design.shape[1] - len(log_scale)))
    total_variances = np.exp(2 * design @ log_scale) + noise
    coefficients, covariance = normal_regression.fit_mean(rows, design, total_variances, coefficients)

    spreads = np.array([(design @ each).std() for each in (coefficients, log_scale)])
    spreads[spreads < 1e-9] = 0
    centres_sd = spreads[0] or 1
    centre_variance = np.mean(design[:, 1:] @ covariance[1:, 1:] * design[:, 1:]) * terms.shape[1]
    centre_error = min(np.sqrt(centre_variance) / centres_sd, _LARGEST_CENTRE_ERROR)
    if readings.covariates is None or centre_error <= _NEGLIGIBLE_CENTRE_ERROR:
        centre_error = 0.0
    return Dependence(
        precision=precision,
        term_means=term_means,
        intercept=mean + unit * coefficients[0],
        slopes=unit * coefficients[1:] / term_sds,
        widenings=log_scale[1:] / term_sds,
        spreads=spreads * [unit, 1],
        extent=mean + unit * np.quantile(design @ coefficients, [0, 1]),
        scatter=float(np.median(total_variances) ** 0.5 / centres_sd),
        doubt=centre_error,
        converged=mode.converged,
    )
