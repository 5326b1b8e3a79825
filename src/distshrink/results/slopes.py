"""How the mean of X changes with each covariate.

Noise has mean 0, so these are the slopes of the readings themselves: weighted least squares, with a sandwich variance
under the survey's design. They assume nothing of the law's shape, unless a limit hides some readings.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import stdtrit

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.dependence import reading_variances
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.observations.design import Design
from distshrink.observations.observations import Observations
from distshrink.results import censored_slopes
from distshrink.results.estimates import Estimate

_MOST_LEVERAGE = 0.99  # a category with one row fits it exactly
_MOSTLY_UNSEEN = 0.5  # of a slope's variance between clusters
# No number of rows shows the law beyond a limit, so a slope's correction has this relative error besides. It was set on
# simulated normal laws and on blood pressures that we capped.
_DOUBT_ABOUT_TAIL = 0.2


@storable("slopes")
class Slopes(NamedTuple):
    terms: list[str]
    values: Array
    errors: Array
    df: float
    baselines: dict[str, str] = {}  # noqa: RUF012  (never changed); see `Coding.baselines`

    def estimates(self, level: float) -> dict[str, Estimate]:
        reach = stdtrit(self.df, 0.5 + level / 2) * self.errors
        rows = np.column_stack([self.values, self.values - reach, self.values + reach]).tolist()
        return {term: Estimate(*row) for term, row in zip(self.terms, rows, strict=True)}


class SlopeEstimates(dict[str, Estimate]):
    """By term. `baselines` has, for each term that is a category, the one that it is compared with."""

    def __init__(self, estimates: dict[str, Estimate], baselines: dict[str, str]) -> None:
        super().__init__(estimates)
        self.baselines = baselines

    def __repr__(self) -> str:
        if not self.baselines:
            return super().__repr__()
        return f"SlopeEstimates({super().__repr__()}, baselines={self.baselines})"


def fit_slopes(observations: Observations, posterior: GridPosterior) -> Slopes:
    """β = (AᵀWA)⁻¹AᵀWy, for the terms A (n, 1 + p), and W each row's survey weight times its precision.

    The sandwich takes each residual over √(1 − leverage), which is MacKinnon and White's HC2. The rows are in random
    order.
    """
    (readings,), layout = observations.columns, observations.layout
    assert readings.covariates is not None and layout.coding and posterior.dependence
    design, sds = observations.design or Design.simple(len(readings)), readings.covariates.std(0)
    terms = np.column_stack([np.ones(len(readings)), (readings.covariates - readings.covariates.mean(0)) / sds])
    precisions = np.ones(len(readings))
    if not posterior.dependence.precision:  # if it predicts the value, precise rows do not stand for the others
        centres, _ = posterior.dependence.centres_and_scales(readings.levels, readings.covariates)
        precisions = 1 / reading_variances(readings, centres)

    weights = design.weights / design.weights.sum()
    projections = terms @ np.linalg.inv(terms.T * (weights * precisions) @ terms) * precisions[:, None]
    leverages = np.minimum(weights * np.einsum("np,np->n", projections, terms), _MOST_LEVERAGE)

    def sandwich(influences: Array) -> Array:
        return np.diag(design.covariance_of_mean(influences / np.sqrt(1 - leverages)[:, None]))

    coefficients = (weights * readings.clipped) @ projections
    unseen = _unseen_between_clusters(design, readings.clipped, terms, projections)
    # A unit's mean may hide a censored reading.
    if layout.limits.censor and (readings.censoring.any() or readings.measurement.is_replicated):
        del projections
        rows = readings, terms, weights, precisions
        step = censored_slopes.newton_step(posterior.blended(), *rows)
        # A category that is censored throughout has no residuals to show its error.
        variances = np.maximum(sandwich(step.influences), step.variances)
        variances += censored_slopes.variances_between_laws(posterior, *rows)
        variances += (_DOUBT_ABOUT_TAIL * (step.coefficients - coefficients)) ** 2
        coefficients = step.coefficients
    else:
        projections *= (readings.clipped - terms @ coefficients)[:, None]
        variances = sandwich(projections)

    df = max(design.df - len(sds), design.df / 2)
    values, errors = coefficients[1:] / sds, np.sqrt(variances + unseen)[1:] / sds
    return Slopes(layout.coding.terms, values, errors, df, layout.coding.baselines)


def _unseen_between_clusters(design: Design, values: Array, terms: Array, projections: Array) -> Array:
    """(1 + p,): what the sandwich misses where a term singles out a cluster, whose residuals then sum to 0.

    If cluster c has an effect of variance τ² that moves β by g_c, a slope's variance is τ² Σ g_c². With q_c the change
    in c's own score for a change in β, the sandwich expects  τ² Σ_c Σ_d (g_c [c = d] − q_c·g_d)².  The variance of the
    clusters' means stands for τ², which errs on the wide side.
    """
    unseen, (_, labels) = np.zeros(terms.shape[1]), np.unique(design.clusters, return_inverse=True)
    if labels.max() + 1 == len(values):
        return unseen
    totals = sparse.csr_array((design.weights / design.weights.sum(), (labels, np.arange(len(values)))))
    effects, shares = totals @ projections, totals.sum(axis=1)
    between = np.cov(totals @ values / shares, aweights=shares)
    for index, own in enumerate(effects.T):
        changes = totals.multiply(projections[:, index]) @ terms
        missed = 2 * own @ np.sum(changes * effects, axis=1) - np.sum(changes @ (effects.T @ effects) * changes)
        if missed > _MOSTLY_UNSEEN * own @ own:
            unseen[index] = between * missed
    return unseen
