"""Fits the normal model of a whole row: by moments, then EM if the rows differ, and last a ridge."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.dependence import reading_variances
from distshrink.laws.grid.outliers import isolated
from distshrink.laws.whole_row.regression import Cells, Predictions, RowRegression, design_matrix, error_shares, times
from distshrink.numerics.threads import one_thread
from distshrink.observations.design import effective_counts
from distshrink.observations.observations import Observations

_EM_STEPS = 20  # from the moments, which are close already
_MOST_EM_CELLS = 100_000  # with more, the moments are precise enough
_LEAST_VARIANCE = 1e-3  # in any direction, as a share of a typical reading's; EM could not leave 0
_RIDGES = np.geomspace(1e-3, 1e2, 31)  # in standard units
_MOST_LEVERAGE = 0.9
_REACH = 2.0  # times the farthest residual that was fitted


class FittedRegression(NamedTuple):
    regression: RowRegression
    rows: float  # their effective number in a typical column
    terms: float  # the effective number of coefficients in one column's prediction
    explained: Array  # (d,): the share of each reading's variance that it would explain in new rows


@one_thread
def fit_regression(observations: Observations) -> FittedRegression:
    weights = _counts(observations)
    regression, precisions = _means(observations, weights)
    counted = np.asarray(precisions.any(1))
    cells, weights = regression.cells(observations).select(counted), weights[counted]
    precisions = precisions[counted]
    if cells.noise.by_row:
        cells = cells._replace(present=cells.present & (precisions > 0))

    covariance, typical_noise = _moments(cells, precisions, weights)
    if cells.noise.by_row and cells.residuals.size <= _MOST_EM_CELLS:
        covariance = _by_em(covariance, cells, weights)
    rows = max(np.mean(weights @ cells.present) - len(regression.coefficients), 1)
    ridge, terms, explained = _ridge(covariance, typical_noise, rows)
    regression = replace(regression, covariance=covariance + ridge * np.eye(len(covariance)))
    return FittedRegression(regression, rows, terms, explained)


def left_out_offsets(
    fitted: FittedRegression, observations: Observations, predictions: Predictions, index: int
) -> Array:
    """(n,): one column's predictions, nearly as they would be had each row been left out of the regression.

    A row pulls its own prediction towards its reading, by its leverage h. So its residual is divided by 1 − h.
    """
    regression, readings = fitted.regression, observations.columns[index]
    offsets, counted = predictions.offsets[:, index], readings.informative & predictions.present[:, index]
    variances = predictions.sds[:, index] ** 2 + (readings.errors / regression.units[index]) ** 2
    information = counted * _counts(observations) / variances
    leverages = np.minimum(fitted.terms * information / information.sum(), _MOST_LEVERAGE)
    return offsets - leverages / (1 - leverages) * (regression.residuals(observations, index) - offsets)


def _counts(observations: Observations) -> Array:
    if observations.weights is None:
        return np.ones(len(observations))
    return effective_counts(observations.weights)


def _means(observations: Observations, weights: Array) -> tuple[RowRegression, Array]:
    """Each column's weighted regression on the covariates, and each cell's precision (n, d), 0 if it is not fitted."""
    design, precisions = design_matrix(observations), np.zeros(observations.points.shape)
    units, coefficients, reach = [], [], []
    for column, own in zip(observations.columns, precisions.T, strict=True):
        fitted = column.informative & ~isolated(column)
        readings, terms = column.select(fitted), design[fitted]
        variances = reading_variances(readings)
        roots = np.sqrt(weights[fitted] / variances)
        sizes = np.abs(terms).max(0)  # so that no covariate is lost to rounding
        coefficients.append(np.linalg.lstsq(terms / sizes * roots[:, None], readings.values * roots)[0] / sizes)
        units.append(np.sqrt(np.median(variances)))
        reach.append(np.ceil(_REACH * np.abs(readings.values - terms @ coefficients[-1]).max() / units[-1]))
        own[fitted] = units[-1] ** 2 / variances
    return RowRegression(np.array(units), np.transpose(coefficients), np.eye(len(units)), np.array(reach)), precisions


def _moments(cells: Cells, precisions: Array, weights: Array) -> tuple[Array, Array]:
    """S as the mean of  rⱼ rₖ − Nⱼₖ  with the weights  w pⱼ pₖ,  for precisions p; and that mean of N alone."""
    weighted = precisions * np.sqrt(weights)[:, None]
    totals = np.maximum(weighted.T @ weighted, 1e-300)
    products = (weighted * cells.residuals).T @ (weighted * cells.residuals) / totals
    if cells.noise.by_row:
        noise = np.zeros_like(totals)
        for rows in cells.blocks():
            noise += np.einsum("nj,nk,njk->jk", weighted[rows], weighted[rows], cells.select(rows).noise_covariances())
        noise /= totals
    else:
        root = cells.noise.root(robust=False)
        noise = root @ root.T
    variances, axes = np.linalg.eigh(products - noise)
    return axes * np.maximum(variances, _LEAST_VARIANCE) @ axes.T, noise


def _by_em(covariance: Array, cells: Cells, weights: Array) -> Array:
    """S ← S + S mean(P r rᵀP − P) S,  for P = (S + N)⁻¹ (Bovy, Hogg and Roweis, 2011)."""
    noise, shares = cells.noise_covariances(), weights / weights.sum()
    for _ in range(_EM_STEPS):
        inverses = np.asarray(np.linalg.inv(covariance + noise), dtype=float)
        scores = times(inverses, cells.residuals)
        gradient = scores.T * shares @ scores - np.tensordot(shares, inverses, 1)
        covariance = covariance + covariance @ gradient @ covariance
    return covariance


def _ridge(covariance: Array, noise: Array, rows: float) -> tuple[float, float, Array]:
    """The ridge λ with the least generalised cross-validation error, its number of terms, and the shares explained.

    With T = S + N and P = (T + λI)⁻¹, reading j's error is  (G P T P Gᵀ)ⱼⱼ / (G P Gᵀ)ⱼⱼ² / (1 − terms/rows)².
    """
    total = covariance + noise
    variances, axes = np.linalg.eigh(total)
    loadings = (error_shares(noise) @ axes).T ** 2
    variances, dimension = np.maximum(variances, 0), len(total)
    inverses = 1 / (variances + _RIDGES[:, None])
    terms = inverses @ variances * (dimension - 1) / dimension
    in_sample = (variances * inverses**2) @ loadings / (inverses @ loadings) ** 2
    errors = in_sample / np.maximum(1 - terms / rows, 1e-3)[:, None] ** 2
    best = np.log(errors).sum(1).argmin()
    return _RIDGES[best], terms[best], 1 - errors[best] / np.diag(total)
