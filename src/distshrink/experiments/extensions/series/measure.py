"""W₁ between T_K(Y) and X, from their quantiles and so without sampling error."""

import numpy as np
from scipy.special import ndtr

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.experiments.paper.theorems.quadrature.signals import Bumps
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.series import series_terms

SIGNALS = {
    "gaussian": GaussianMixture([1], [0], [1]),
    "bumps": GaussianMixture(Bumps.weights, Bumps(1).means, Bumps(1).variances[:, 0]),
    "separated": GaussianMixture([0.3, 0.7], [-2, 2], [0.25, 0.25]),
}
_REACH = 9  # no signal has any mass to speak of beyond this


def _cdf(signal: GaussianMixture, eta: float, points: Array) -> Array:
    return signal.weights @ ndtr((points - signal.means) / np.sqrt(signal.covariances[:, 0] + 2 * eta))


def _quantiles(signal: GaussianMixture, levels: Array) -> Array:
    points = np.zeros_like(levels)
    for step in _REACH / 2.0 ** np.arange(1, 58):  # bisection
        points += step * np.sign(levels - _cdf(signal, 0, points))
    return points


def wasserstein_errors(signal: GaussianMixture, eta: float, max_order: int, nodes: int) -> list[float]:
    """For K = 0 … `max_order`. The grid is even in y, since the terms grow largest where Y is rare."""
    edges = np.linspace(-1, 1, nodes + 1) * (_REACH + 3 * np.sqrt(2 * eta))
    y, masses = (edges[1:] + edges[:-1]) / 2, np.diff(_cdf(signal, eta, edges))
    terms = series_terms(y[:, None], eta, max_order, signal.noisy_score(np.sqrt(2 * eta)))[..., 0]
    levels, errors = _cdf(signal, eta, y), []
    exact = _quantiles(signal, levels)
    for mapped in np.vstack([y, terms]).cumsum(0):
        # Where the map folds, points change rank, and are matched with other quantiles of X.
        ranked = np.argsort(mapped)
        shifts, targets = masses[ranked].cumsum() - masses.cumsum()[ranked], exact[ranked]
        moved = np.abs(shifts) > 1e-13  # above the sums' rounding
        targets[moved] = _quantiles(signal, (levels[ranked] + shifts)[moved])
        errors.append(masses[ranked] @ np.abs(mapped[ranked] - targets))
    return errors


def series_rows(etas: list[float], max_order: int, nodes: int) -> list[Row]:
    rows = []
    for name, signal in SIGNALS.items():
        variance = signal.weights @ (signal.covariances[:, 0] + (signal.means - signal.weights @ signal.means) ** 2)
        for eta in sorted(etas):
            labels = {"signal": name, "eta": eta, "noise_share": 2 * eta / (2 * eta + variance.item())}
            errors = wasserstein_errors(signal, eta, max_order, nodes)
            rows += [labels | {"order": order, "error": error} for order, error in enumerate(errors)]
    return rows
