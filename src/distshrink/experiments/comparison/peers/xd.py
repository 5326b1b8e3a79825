"""Extreme deconvolution (Bovy, Hogg and Roweis) through pygmmis (Melchior and Goulding)."""

import numpy as np
import pygmmis

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.experiments.comparison.peers.mixing import Errors
from distshrink.experiments.comparison.peers.one_process import pygmmis_in_one_process

_SIZES = (1, 2, 3, 4, 6, 8, 12, 16)


def peer_xd(y: Array, errors: Errors, rng: np.random.Generator, draws: int) -> Array:
    """A large sample from the fitted mixture."""
    return fit_xd(y, errors, rng).sample(draws, rng)


def fit_xd(y: Array, errors: Errors, rng: np.random.Generator) -> GaussianMixture:
    """The mixture with the best BIC; the search ends after two sizes without a gain.

    `errors` may also be a covariance matrix for each row.
    """
    rows, dimension = y.shape
    np.random.seed(rng.integers(2**32))  # noqa: NPY002  (its k-means start uses the global generator)
    noise = errors if np.ndim(errors) == 3 else np.multiply.outer(np.square(errors), np.eye(dimension))
    best, best_criterion, misses = None, -np.inf, 0
    for size in _SIZES:
        model = pygmmis.GMM(size, dimension)
        try:
            # The default tolerance of 1e-3 stops this slow EM far from its optimum.
            with pygmmis_in_one_process():
                log_likelihood, _ = pygmmis.fit(model, y, covar=noise, init_method="kmeans", tol=1e-6, maxiter=500)
        except np.linalg.LinAlgError:  # a component collapsed; the other sizes still count
            log_likelihood = -np.inf
        parameters = size * (dimension + 1) * (dimension + 2) // 2 - 1
        criterion = log_likelihood - parameters * np.log(rows) / 2
        if criterion > best_criterion:
            best, best_criterion, misses = model, criterion, 0
        elif (misses := misses + 1) == 2:
            break
    if best is None:
        raise ArithmeticError("no fit had a finite likelihood")
    covariances = (best.covar + best.covar.mT) / 2
    return GaussianMixture(best.amp / best.amp.sum(), best.mean, covariances)
