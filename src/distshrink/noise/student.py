"""Standard errors that were estimated from a few normal readings.

The true variances are taken to follow a scaled inverse χ² with `prior_df` degrees of freedom. Given its estimate s²,
a row's noise is then s̃ times Student's t with df + prior_df (Smyth, 2004; Lu and Stephens, 2019), where

    s̃² = (prior_df · s₀² + df · s²) / (prior_df + df),    s₀² = prior_variance / (df + 1)^power.

The power is fitted if df differs by row. It is 1 for means of df + 1 readings whose noise is alike.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
from scipy.optimize import minimize
from scipy.special import betaln, stdtr, stdtrit

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.readings import NoiseForm, NoiseLaw, Request, refuse_rows
from distshrink.numerics.order import content_order
from distshrink.numerics.rounding import to_fixed_digits

_MOST_ROWS = 20_000
_PRIOR_DF_RANGE = (0.1, 1000.0)  # from variances that share nothing to variances that are all but equal
_LOG_PRIOR_DF = (np.log(6), 1.5)  # its prior's mean and sd, which keep a few rows from claiming equal variances
_POWER, _POWER_RANGE = (1.0, 1.0), (-3.0, 3.0)  # its prior's mean and sd, and limits far beyond what is plausible
_TIED_VARIANCE = 1 / 12  # of the least that is not 0: readings that agree exactly were within a step of rounding
_MATCHED_QUANTILE = 0.95  # rows with other df than the typical row are scaled to agree with its t here
_TABLE = np.linspace(-12, 12, 6001)  # arcsinh t; a table is ten times as fast as the function


@storable("Student's noise")
@dataclass(frozen=True)
class StudentLaw(NoiseLaw):
    """Y = x + √level · T."""

    form = NoiseForm.ESTIMATED_ADDITIVE

    df: float  # of a typical row, with the prior's
    prior_df: float
    prior_variance: float
    power: float = 0.0

    @property
    def name(self) -> str:
        return f"additive with estimated errors, Student's t with {self.df:.3g} degrees of freedom"

    @cached_property
    def _table(self) -> Array:
        return stdtr(self.df, np.sinh(_TABLE))

    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        t = (values[:, None] - x) / (np.sqrt(levels[:, None]) + 1e-150)
        return np.interp(np.arcsinh(t), _TABLE, self._table)

    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        return x + np.sqrt(levels) * rng.standard_t(self.df, len(x))


def moderated(errors: Array, df: Array, usable: np.ndarray, request: Request) -> tuple[StudentLaw, Array]:
    """The law, and each row's scale under it. An estimate of 0 is chance, and does not make its row exact."""
    refuse_rows(df <= 0, request.row_name, lambda row: f"df must be above 0, not {df[row]:g}")
    if request.kurtosis not in (None, 3):
        raise ValueError("errors with df= come from normal readings, so the kurtosis cannot be given too")
    if request.learned is None:
        if not errors[usable].any():
            raise ValueError("every standard error is 0, so they show no noise; leave df out if the values are exact")
        variances = errors[usable] ** 2
        law = _fit_prior(np.maximum(variances, _TIED_VARIANCE * variances[variances > 0].min()), df[usable])
    elif request.learned.has_estimated_errors:
        law = cast(StudentLaw, request.learned.first_law)
    else:
        raise ValueError("the fit took its standard errors as exact, so new rows cannot have df")
    prior_variances = law.prior_variance / (df + 1) ** law.power
    variances = (law.prior_df * prior_variances + df * errors**2) / (law.prior_df + df)
    distinct, inverse = np.unique(df, return_inverse=True)
    widening = stdtrit(distinct + law.prior_df, _MATCHED_QUANTILE) / stdtrit(law.df, _MATCHED_QUANTILE)
    return law, np.sqrt(variances) * widening[inverse]


def _fit_prior(variances: Array, df: Array) -> StudentLaw:
    """By the likelihood of s² / s₀², which is F(df, prior_df)."""
    unit, typical_df, df_differs = np.median(variances), np.median(df), bool(np.ptp(df))
    rows = content_order(variances, df)[:_MOST_ROWS]
    logs, df = to_fixed_digits(np.log(variances[rows] / unit)), df[rows]
    log_sizes = np.log((df + 1) / (typical_df + 1))

    def objective(parameters: Array) -> float:
        log_prior_df, log_variance, power = parameters
        prior_df, odds = np.exp(log_prior_df), logs + np.log(df) - log_prior_df - log_variance + power * log_sizes
        log_densities = df / 2 * odds - (df + prior_df) / 2 * np.logaddexp(0, odds) - betaln(df / 2, prior_df / 2)
        scores = np.array([(log_prior_df - _LOG_PRIOR_DF[0]) / _LOG_PRIOR_DF[1], (power - _POWER[0]) / _POWER[1]])
        return (scores @ scores / 2 - log_densities.sum()) / len(df)

    ranges = [np.log(_PRIOR_DF_RANGE), (None, None), _POWER_RANGE]
    best = minimize(objective, [_LOG_PRIOR_DF[0], 0, _POWER[0]], bounds=ranges)
    if not best.success and np.abs(best.jac).max() > 1e-3:
        raise ValueError(f"the law of the standard errors could not be fitted ({best.message}); leave df out")
    (prior_df, typical_variance), power = np.exp(best.x[:2]), best.x[2] if df_differs else 0.0
    prior_variance = unit * typical_variance * (typical_df + 1) ** power
    return StudentLaw(float(typical_df + prior_df), float(prior_df), float(prior_variance), float(power))
