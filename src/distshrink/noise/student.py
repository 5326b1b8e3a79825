"""Standard errors that were estimated from a few normal readings.

The true variances are taken to follow a scaled inverse χ² with `prior_df` degrees of freedom. Given its estimate s²,
a row's noise is then s̃ times Student's t with df + prior_df (Smyth, 2004; Lu and Stephens, 2019), where

    s̃² = (prior_df · prior_variance + df · s²) / (prior_df + df)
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
from distshrink.numerics.sampling import thinned

_MOST_ROWS = 20_000
_PRIOR_DF_RANGE = (0.1, 1000.0)  # from variances that share nothing to variances that are all but equal
_LOG_PRIOR_DF = (np.log(6), 1.5)  # its prior's mean and sd, which keep a few rows from claiming equal variances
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


def moderated(errors: Array, df: Array, useless: np.ndarray | None, request: Request) -> tuple[StudentLaw, Array]:
    """The law, and each row's scale under it. An estimate of 0 is chance, and does not make its row exact."""
    refuse_rows(df <= 0, request.row_name, lambda row: f"df must be above 0, not {df[row]:g}")
    if request.kurtosis not in (None, 3):
        raise ValueError("errors with df= come from normal readings, so the kurtosis cannot be given too")
    if request.learned is None:
        usable = slice(None) if useless is None else ~useless
        if not errors[usable].any():
            raise ValueError("every standard error is 0, so they show no noise; leave df out if the values are exact")
        variances = errors[usable] ** 2
        law = _fit_prior(np.maximum(variances, _TIED_VARIANCE * variances[variances > 0].min()), df[usable])
    elif request.learned.has_estimated_errors:
        law = cast(StudentLaw, request.learned.first_law)
    else:
        raise ValueError("the fit took its standard errors as exact, so new rows cannot have df")
    variances = (law.prior_df * law.prior_variance + df * errors**2) / (law.prior_df + df)
    distinct, inverse = np.unique(df, return_inverse=True)
    widening = stdtrit(distinct + law.prior_df, _MATCHED_QUANTILE) / stdtrit(law.df, _MATCHED_QUANTILE)
    return law, np.sqrt(variances) * widening[inverse]


def _fit_prior(variances: Array, df: Array) -> StudentLaw:
    """By the likelihood of s² / prior_variance, which is F(df, prior_df)."""
    unit = np.median(variances)
    logs, df = np.log(thinned(variances, _MOST_ROWS) / unit), thinned(df, _MOST_ROWS)

    def objective(parameters: Array) -> float:
        log_prior_df, log_variance = parameters
        prior_df, odds = np.exp(log_prior_df), logs + np.log(df) - log_prior_df - log_variance
        log_densities = df / 2 * odds - (df + prior_df) / 2 * np.logaddexp(0, odds) - betaln(df / 2, prior_df / 2)
        centre, sd = _LOG_PRIOR_DF
        return (((log_prior_df - centre) / sd) ** 2 / 2 - log_densities.sum()) / len(df)

    best = minimize(objective, [_LOG_PRIOR_DF[0], 0], bounds=[np.log(_PRIOR_DF_RANGE), (None, None)])
    if not best.success and np.abs(best.jac).max() > 1e-3:
        raise ValueError(f"the law of the standard errors could not be fitted ({best.message}); leave df out")
    prior_df, variance = np.exp(best.x)
    return StudentLaw(float(np.median(df) + prior_df), float(prior_df), float(unit * variance))
