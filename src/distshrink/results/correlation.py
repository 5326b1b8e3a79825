"""The correlation of the true values in two columns: the readings' moments, less those of the noise."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.exceptions import warn
from distshrink.laws.dependence import fit_dependence, reading_variances
from distshrink.laws.grid.outliers import isolated
from distshrink.observations.design import Design
from distshrink.observations.observations import Observations
from distshrink.results.estimates import Estimate

_CANDIDATES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 8001))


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


class Correlations:
    def __init__(self, observations: Observations) -> None:
        self.noise, self.design = observations.additive, observations.design or Design.simple(len(observations))
        self.columns, self.independent_errors = observations.columns, observations.independent_errors
        self._prepared: dict[int, _Residuals] = {}

    def moments(self, a: int, b: int) -> Moments:
        pairs = [self._moment(*pair) for pair in ((a, a), (b, b), (a, b))]
        values, influences = map(np.array, zip(*pairs, strict=True))
        return Moments(values, self.design.covariance_of_mean(influences.T), self.design.df)

    def _moment(self, a: int, b: int) -> tuple[float, Array]:
        """Cov(Xₐ, X_b) as the weighted mean of  rₐ r_b n/(n − 1) − Cov(noiseₐ, noise_b),  for residuals r.

        Also each row's influence on it (n,).
        """
        first, second = self._column(a), self._column(b)
        precisions, weights = first.precisions * second.precisions, self.design.weights
        if (rows := np.count_nonzero(precisions * weights)) < 3:
            raise ValueError(f"only {rows} row(s) say something of both columns, so they have no correlation to find")
        of_noise = self.noise.covariances(a, b) / (first.unit * second.unit)
        products = first.values * second.values * rows / (rows - 1) - of_noise
        value = np.average(products, weights=weights * precisions)
        return value, precisions * (products - value) / np.average(precisions, weights=weights)

    def _column(self, index: int) -> _Residuals:
        if index not in self._prepared:
            column = self.columns[index]
            precisions = (column.informative & ~isolated(column)).astype(float)
            variances = reading_variances(column.select(precisions > 0))
            dependence = fit_dependence(column, independent_errors=self.independent_errors)
            unit = float(np.sqrt(np.median(variances)))
            if not (dependence and dependence.precision):  # or else precise rows do not stand for the others
                precisions[precisions > 0] = unit**2 / variances
            mean = np.average(column.values, weights=precisions * self.design.weights)
            residuals = np.where(precisions > 0, column.values - mean, 0) / unit
            self._prepared[index] = _Residuals(residuals, precisions, unit)
        return self._prepared[index]
