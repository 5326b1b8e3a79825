"""Each cell's posterior under a normal law, and under extreme deconvolution. A missing cell has an infinite error."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, softmax

from distshrink.arrays import Array

_MOST_STEPS, _TOLERANCE = 300, 1e-5  # of EM, in the log-likelihood of a row


class Guesses(NamedTuple):
    mean: Array
    low: Array | None = None
    high: Array | None = None


class _Posterior(NamedTuple):
    means: Array  # (n, d)
    covariances: Array  # (n, d, d)
    log_likelihoods: Array  # (n,), up to a term that no law affects


def normal(y: Array, errors: Array) -> Guesses:
    """The multivariate normal model, fitted by maximum likelihood with EM."""
    centre, covariance, previous = np.nanmean(y, axis=0), np.diag(np.nanvar(y, axis=0)), -np.inf
    for _ in range(_MOST_STEPS):
        means, covariances, log_likelihoods = _posterior(y, errors, centre, covariance)
        if log_likelihoods.mean() < previous + _TOLERANCE:
            break
        centre, covariance = means.mean(0), np.cov(means.T, ddof=0) + covariances.mean(0)
        previous = log_likelihoods.mean()
    margins = ndtri(0.975) * np.sqrt(np.einsum("njj->nj", covariances))
    return Guesses(means, means - margins, means + margins)


def extreme_deconvolution(y: Array, errors: Array, rng: np.random.Generator) -> Guesses:
    """The posterior means under the mixture of `peer_xd`."""
    from distshrink.experiments.comparison.peers.xd import fit_xd

    stated = errors[:, :, None] ** 2 * np.eye(y.shape[1]) if np.ptp(errors) else float(errors[0, 0])
    law = fit_xd(y, stated, rng)
    parts = [_posterior(y, errors, *component) for component in zip(law.means, law.covariances, strict=True)]
    shares = softmax(np.log(law.weights)[:, None] + [part.log_likelihoods for part in parts], axis=0)
    return Guesses(np.einsum("kn,knd->nd", shares, [part.means for part in parts]))


def _posterior(y: Array, errors: Array, centre: Array, covariance: Array) -> _Posterior:
    """With W = diag(1 / errors) and B = I + W S W, the readings' precision is W B⁻¹ W, also where W has zeros."""
    scales = 1 / errors
    scaled = scales * np.nan_to_num(y - centre)
    whitened = np.eye(len(centre)) + scales[:, :, None] * covariance * scales[:, None]
    inverses = np.linalg.inv(whitened)
    solved = np.einsum("njk,nk->nj", inverses, scaled)
    precisions = scales[:, :, None] * inverses * scales[:, None]
    return _Posterior(
        centre + (scales * solved) @ covariance,
        covariance - covariance @ precisions @ covariance,
        -(np.sum(scaled * solved, axis=1) + np.linalg.slogdet(whitened)[1]) / 2,
    )
