"""The regression  yᵢ ~ N(aᵢ·b, exp(2 aᵢ·g) + noiseᵢ),  in standard units. Some yᵢ may only be known to pass a limit."""

from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, log_ndtr

from distshrink.arrays import Array
from distshrink.noise.readings import Censoring, Readings
from distshrink.numerics.laplace import Mode, find_mode

_SLOPE_SD = 2.0  # prior, in typical spreads of a reading for one sd of a covariate; it only guards against collinearity
_LOG_SCALE_SD, _WIDENING_SD = 1.5, 0.3  # priors
_NEWTON_STEPS, _ROUNDS = 4, 8  # under censoring: for the mean, and between the mean and the scale


class Outcomes(NamedTuple):
    """Each is (n,)."""

    values: Array  # or the limit, if the row is censored
    noise: Array  # its variance
    sides: Array  # 1 if the row lies above its value, −1 if below, and 0 if it was measured
    counts: Array


def sides_of(readings: Readings) -> Array:
    return 1.0 * (readings.censoring == Censoring.ABOVE) - (readings.censoring == Censoring.BELOW)


def expected_moments(scores: Array, sides: Array) -> tuple[Array, Array]:
    """E Z and E Z² for a standard normal Z that equals each score t, or lies beyond it on the side s:

    E Z = s φ(t) / Φ(−s t),    E Z² = 1 + t E Z.
    """
    beyond = sides * np.sqrt(2 / np.pi) / erfcx(sides * scores / np.sqrt(2))
    return np.where(sides, beyond, scores), np.where(sides, 1 + scores * beyond, scores**2)


def fit_with_one_scale(rows: Outcomes, design: Array, signal: float) -> tuple[Array, float]:
    """b for a signal of that variance. Censoring hides some of the variance, so the two are then fitted in turn."""
    coefficients, _ = fit_mean(rows, design, signal + rows.noise, np.zeros(design.shape[1]))
    for _ in range(_ROUNDS if rows.sides.any() else 0):
        (log_scale,), _ = fit_scale(rows, design @ coefficients, design[:, :1], signal)
        signal = np.exp(2 * log_scale)
        coefficients, _ = fit_mean(rows, design, signal + rows.noise, coefficients)
    return coefficients, signal


def fit_mean(rows: Outcomes, design: Array, variances: Array, start: Array) -> tuple[Array, Array]:
    """The posterior mode of b and its covariance C, by Newton's method. Without censoring one step is exact:

        b ← C Aᵀ(W A b + n E Z / σ),    C = (AᵀWA + I / prior variance)⁻¹,    W = n (1 − Var Z) / σ²,

    for Z each row's standardised residual, given what is known of it.
    """
    coefficients, sds = start, np.sqrt(variances)
    for _ in range(_NEWTON_STEPS if rows.sides.any() else 1):
        means = design @ coefficients
        first, second = expected_moments((rows.values - means) / sds, rows.sides)
        precisions = rows.counts * np.clip(1 - (second - first**2), 0, 1) / variances
        information = design.T * precisions @ design + np.eye(design.shape[1]) / _SLOPE_SD**2
        covariance = np.linalg.inv(information).astype(float)
        coefficients = covariance @ (design.T @ (precisions * means + rows.counts * first / sds))
    return coefficients, covariance


def fit_scale(rows: Outcomes, means: Array, design: Array, variance: float) -> tuple[Array, Mode]:
    """The posterior mode of g, the coefficients of the log of the signal's sd. Its prior is centred on `variance`."""
    prior_sds = np.r_[_LOG_SCALE_SD, np.full(design.shape[1] - 1, _WIDENING_SD)]
    prior_means = np.r_[np.log(variance) / 2, np.zeros(design.shape[1] - 1)]
    residuals, censored = rows.values - means, np.flatnonzero(rows.sides)

    def log_likelihoods(theta: Array) -> Array:
        totals = np.exp(np.clip(2 * (prior_means + prior_sds * theta) @ design.T, -50, 50)) + rows.noise
        logs = -(residuals**2 / totals + np.log(totals)) / 2
        logs[:, censored] = log_ndtr(-(rows.sides * residuals)[censored] / np.sqrt(totals[:, censored]))
        return logs

    mode = find_mode(log_likelihoods, rows.counts, np.zeros((1, design.shape[1])))
    return prior_means + prior_sds * mode.at, mode
