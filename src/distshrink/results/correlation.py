"""The correlation of the true values in two columns: the readings' moments, less those of the noise."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.exceptions import warn
from distshrink.laws.dependence import fit_dependence, reading_variances
from distshrink.laws.grid.outliers import isolated
from distshrink.numerics.rounding import to_significant_digits
from distshrink.observations.design import Design
from distshrink.observations.observations import Observations
from distshrink.results.estimates import Estimate

_CANDIDATES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 8001))
_FEWEST_FOR_A_TREND, _TREND_TERMS = 30, 3  # with fewer rows, the precise ones have to stand for all


@storable("second moments")
class Moments(NamedTuple):
    values: Array  # the two variances and the covariance, in units of the readings' spread
    covariance: Array  # (3, 3) of those estimates
    df: float

    def correlation(self, level: float) -> Estimate:
        """ρ = c / √(v₁v₂), for variances v and covariance c, with an interval as in Fieller's method:

            every ρ for which  |c − ρ √(v₁v₂)| ≤ t · se(ρ),

        where t is Student's quantile and se(ρ) the standard error of the left side, by the delta method.
        """
        first, second, joint = self.values
        if min(first, second) <= 0:  # a column may have no spread at all, and then nothing is known
            return Estimate(0.0, -1.0, 1.0)
        product = np.sqrt(first * second)
        value = float(np.clip(joint / product, -1, 1))
        gradients = np.outer(_CANDIDATES, [-product / first / 2, -product / second / 2, 0]) + np.array([0, 0, 1])
        errors = np.sqrt(np.maximum(np.einsum("ri,ij,rj->r", gradients, self.covariance, gradients), 0))
        possible = _CANDIDATES[np.abs(joint - _CANDIDATES * product) <= stdtrit(self.df, 0.5 + level / 2) * errors]
        if not len(possible) and abs(joint) > product:
            warn(["the readings are more closely correlated than their noise allows; give the errors' covariance too"])
        return Estimate(value, float(possible.min(initial=value)), float(possible.max(initial=value)))


class _Residuals(NamedTuple):
    """Of one column about its mean."""

    values: Array  # (n,), in the unit
    precisions: Array  # (n,): each row's weight, which is 0 if it says nothing
    unit: float
    step: float  # of any rounding, in the unit


class Correlations:
    def __init__(self, observations: Observations, *, follows_trend: bool = True) -> None:
        """Without `follows_trend`, the precise rows stand for all."""
        self.noise, self.design = observations.additive, observations.design or Design.simple(len(observations))
        self.columns, self.independent_errors = observations.columns, observations.independent_errors
        self.follows_trend = follows_trend and not self.independent_errors
        self._prepared: dict[int, _Residuals] = {}

    def moments(self, a: int, b: int) -> Moments:
        pairs = [self._moment(*pair) for pair in ((a, a), (b, b), (a, b))]
        values, influences = map(np.array, zip(*pairs, strict=True))
        doubts = [_doubt_about_rounding(self._column(index)) for index in (a, b)]
        covariance = self.design.covariance_of_mean(influences.T) + np.diag([*doubts, 0]) ** 2
        return Moments(values, covariance, self.design.df)

    def _moment(self, a: int, b: int) -> tuple[float, Array]:
        """Cov(Xₐ, X_b) as the population's mean of  rₐ r_b n/(n − 1) − Cov(noiseₐ, noise_b),  for residuals r.

        Also each row's influence on it (n,). Rounding to a step h adds h²/12 to a column's noise (Sheppard).
        """
        first, second = self._column(a), self._column(b)
        precisions = first.precisions * second.precisions
        if (rows := np.count_nonzero(precisions)) < 3:
            raise ValueError(f"only {rows} row(s) say something of both columns, so they have no correlation to find")
        of_noise = self.noise.covariances(a, b) / (first.unit * second.unit) + (a == b) * first.step**2 / 12
        return self._mean(first.values * second.values * rows / (rows - 1) - of_noise, precisions)

    def _mean(self, values: Array, precisions: Array) -> tuple[float, Array]:
        """The population's mean of the values (n,), and each row's influence on it.

        Precise rows say more, but may differ from the others. So the values are regressed on a quadratic in the rank of
        their precision, with precisions as weights, and the fitted values are averaged without them.
        """
        weights = self.design.weights * (precisions > 0)
        weights = weights / weights.sum()
        terms = np.ones((len(values), 1))
        if self.follows_trend and np.count_nonzero(weights) >= _FEWEST_FOR_A_TREND:
            _, labels = np.unique(to_significant_digits(precisions), return_inverse=True)
            shares = np.bincount(labels, weights)
            ranks = (np.cumsum(shares) - shares / 2)[labels] - 0.5
            terms = np.vander(ranks, min(int(np.count_nonzero(shares)), _TREND_TERMS))
        inverse = np.linalg.pinv(terms.T * (weights * precisions) @ terms, hermitian=True)
        fitted = terms @ (inverse @ (terms.T @ (weights * precisions * values)))
        mean, factors = weights @ fitted, precisions * (terms @ (inverse @ (weights @ terms)))
        influences = (factors * (values - fitted) + fitted - mean) * (weights > 0)
        return mean, influences / np.average(weights > 0, weights=self.design.weights)

    def _column(self, index: int) -> _Residuals:
        if index not in self._prepared:
            column = self.columns[index]
            counted = column.informative & ~isolated(column)
            own, precisions = column.select(counted), counted.astype(float)
            variances = reading_variances(own)
            dependence = fit_dependence(own, independent_errors=self.independent_errors)
            unit = float(np.sqrt(np.median(variances)))
            if not (dependence and dependence.precision):  # or else no smooth trend is trusted
                precisions[counted] = unit**2 / variances
            offsets = np.where(counted, column.values - np.median(own.values), 0) / unit
            residuals = np.where(counted, offsets - self._mean(offsets, precisions)[0], 0)
            self._prepared[index] = _Residuals(residuals, precisions, unit, column.measurement.rounding / unit)
        return self._prepared[index]


def _doubt_about_rounding(column: _Residuals) -> float:
    """The most that Sheppard's correction misses in a normal law of variance v:  (h²/π² + 4v) exp(−2π² v / h²)."""
    if not column.step:
        return 0.0
    variance = max(np.average(column.values**2, weights=column.precisions) - column.step**2 / 12, 0)
    return float((column.step**2 / np.pi**2 + 4 * variance) * np.exp(-2 * np.pi**2 * variance / column.step**2))
