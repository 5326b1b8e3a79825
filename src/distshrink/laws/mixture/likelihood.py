"""Penalised maximum likelihood for a mixture of a given size, under a given noise law."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from distshrink.arrays import Array
from distshrink.laws.mixture.components import Components, SignalMixture, component_weights, upper_triangle
from distshrink.laws.mixture.sample import Sample
from distshrink.noise.gaussian_mixture import NoiseMixture

# Plain maximum likelihood collapses components into spikes, which blurred data can hardly tell from bumps.
_SPIKE_PENALTY = 1.0
_PRIOR_COUNT = 12.0  # imaginary rows in each component, which keep faint ones from chasing noise
_FAINT_COUNT, _FEWEST_REMOTE = 10 * _PRIOR_COUNT, 2.5  # rows
_MAX_ITERATIONS = 60
_SUCCEEDED, _STOPPED_WHEN_FLAT = 0, 99  # SciPy's statuses; the second is that of a callback
_UNGAINED = 2.0  # in log-likelihood; a search that runs out of steps with less left to gain has done no harm
_LINE_TOLERANCE, _TOLERANCE = 0.01, 0.2  # in log-likelihood; in several columns, stopping early costs no accuracy


class MixtureFit(NamedTuple):
    signal: SignalMixture
    log_likelihood: float
    tied: bool
    converged: bool

    @property
    def family(self) -> str:
        count = len(self.signal.weights)
        if count == 1:
            return "1 normal"
        return f"{count} normals of one covariance" if self.tied else f"{count} normals"

    def criterion(self, parameter_cost: float) -> float:
        """The log-likelihood less a cost for each parameter. A cost of 1 gives −AIC / 2."""
        return self.log_likelihood - parameter_cost * free_parameters(self.signal, self.tied)


def free_parameters(signal: SignalMixture, tied: bool) -> int:
    count, dimension = signal.means.shape
    covariances = 1 if tied else count
    return (count - 1) + count * dimension + covariances * dimension * (dimension + 1) // 2


class GroupLikelihood:
    """For rows in a few groups, each with one noise level. It answers as `CellLikelihood` does."""

    def __init__(self, sample: Sample, noise: NoiseMixture) -> None:
        self.sample = sample
        scaled = noise.scaled(np.array([group.level for group in sample.groups])[:, None])
        blur = np.array([group.blur for group in sample.groups])[:, None]
        self.noise = scaled._replace(variances=scaled.variances + blur)

    def __call__(self, signal: SignalMixture) -> tuple[float, Array, Array, Array]:
        components = Components(signal, self.noise)
        value, moments = self._expected_moments(components)
        counts, scores = moments[..., -1, -1], components.slopes @ moments
        by_covariance = scores @ components.slopes.mT - counts[..., None, None] * components.precisions
        return value, counts.sum((0, 2)), -scores[..., -1].sum((0, 2)), by_covariance.sum((0, 2))

    def _expected_moments(self, components: Components) -> tuple[float, Array]:
        """The log-likelihood, and Σ r zzᵀ over the rows for each group and component."""
        total, sums = 0.0, []
        for group, coefficients in zip(self.sample.groups, components.coefficients, strict=True):
            weights, totals, log_density = component_weights(coefficients, group.features, self.sample.background)
            weights *= group.counts / totals
            sums.append(weights @ group.features.T)
            total += float(log_density @ group.counts)
        size = self.sample.dimension + 1
        rows, columns = upper_triangle(size)
        moments = np.empty((len(sums), components.weights.size, size, size))
        moments[..., rows, columns] = moments[..., columns, rows] = sums
        return total, moments.reshape(len(sums), *components.weights.shape, size, size)


class Objective:
    """Minus the penalised log-likelihood, in coordinates where its curvature at the start is near 1:

        Σᵢ log q(yᵢ) + Σₖ (log det Σₖ − log det(Σₖ + noise)) + 12 Σₖ log wₖ,

    for q the density of signal plus noise. The first penalty is nothing for a wide component, and −∞ for a spike.
    With `tied`, all components share one covariance, which suits curved and flat-topped signals.
    """

    def __init__(self, sample: Sample, noise: NoiseMixture, start: SignalMixture, tied: bool) -> None:
        self.start, self.tied = start, tied
        self.likelihood = sample.cells or GroupLikelihood(sample, noise)
        self.noise_variance = np.diag(sample.typical_error**2)
        count, dimension = start.means.shape
        covariances = np.tensordot(start.weights, start.covariances, 1)[None] if tied else start.covariances
        self.start_roots = np.linalg.cholesky(covariances)
        widths = np.linalg.cholesky(covariances + self.noise_variance)
        self.weight_steps = 1 / np.sqrt(start.weights * sample.size + 10)
        self.mean_steps = widths * self.weight_steps[:, None, None]
        self.root_steps = widths / np.sqrt(sample.size) if tied else self.mean_steps
        self.size = count * (1 + dimension) + covariances.size

    def signal(self, vector: Array) -> tuple[SignalMixture, Array]:
        """The mixture, and the roots of its covariances. `vector` has the changes in log weights, means and roots."""
        count, dimension = self.start.means.shape
        weights = self.start.weights * np.exp(np.clip(vector[:count] * self.weight_steps, -30, 30))
        moves = vector[count : count * (1 + dimension)].reshape(count, dimension, 1)
        roots = self.start_roots + self.root_steps @ vector[count * (1 + dimension) :].reshape(-1, dimension, dimension)
        covariances = np.broadcast_to(roots @ roots.mT, (count, dimension, dimension))
        means = self.start.means + (self.mean_steps @ moves)[..., 0]
        return SignalMixture(weights / weights.sum(), means, covariances), roots

    def __call__(self, vector: Array) -> tuple[float, Array]:
        signal, roots = self.signal(vector)
        value, counts, by_mean, by_covariance = self.likelihood(signal)
        by_root = (by_covariance.sum(0, keepdims=True) if self.tied else by_covariance) @ roots

        blurred = roots @ roots.mT + self.noise_variance
        value += _SPIKE_PENALTY * (2 * np.linalg.slogdet(roots)[1] - np.linalg.slogdet(blurred)[1]).sum()
        by_root += 2 * _SPIKE_PENALTY * (np.linalg.inv(roots).mT - np.linalg.solve(blurred, roots))
        value += _PRIOR_COUNT * np.log(signal.weights).sum()
        claimed = counts + _PRIOR_COUNT
        gradient = (
            (claimed - claimed.sum() * signal.weights) * self.weight_steps,
            (self.mean_steps.mT @ by_mean[..., None]).ravel(),
            (self.root_steps.mT @ by_root).ravel(),
        )
        return -value, -np.concatenate(gradient)


def fit_mixture(sample: Sample, noise: NoiseMixture, start: SignalMixture, tied: bool) -> MixtureFit:
    objective = Objective(sample, noise, start, tied)
    tolerance = _LINE_TOLERANCE if sample.dimension == 1 else _TOLERANCE
    previous = np.inf

    def stop_when_flat(intermediate_result: OptimizeResult) -> None:
        nonlocal previous
        if previous - intermediate_result.fun < tolerance:
            raise StopIteration
        previous = intermediate_result.fun

    options = {"maxiter": _MAX_ITERATIONS, "ftol": 0.0, "maxcor": 20}
    result = minimize(
        objective,
        np.zeros(objective.size),
        jac=True,
        method="L-BFGS-B",
        callback=stop_when_flat,
        options=options,
    )
    signal = objective.signal(result.x)[0]
    signal = signal._replace(covariances=signal.covariances.copy())
    signal = _with_honest_remote_weights(signal, objective.likelihood(signal)[1], sample)
    return MixtureFit(signal, objective.likelihood(signal)[0], tied, has_converged(result))


def _with_honest_remote_weights(signal: SignalMixture, counts: Array, sample: Sample) -> SignalMixture:
    """A faint component far from the bulk gets only the weight of the rows that it claims, `counts` (k,).

    With the imaginary rows, one far row would weigh as 13. A component of one or two rows is dropped, since it would
    say nothing of a law, and would keep those rows in a saved file. The background takes them.
    """
    squares = (signal.means**2 + np.einsum("kii->ki", signal.covariances)) / sample.spread**2
    remote = (squares.sum(1) > sample.reach**2) & (counts < min(_FAINT_COUNT, counts.max()))
    if not remote.any():
        return signal
    weights = np.where(remote, counts / sample.size, signal.weights)
    weights[~remote] *= (1 - weights[remote].sum()) / weights[~remote].sum()
    kept = ~remote | (counts > _FEWEST_REMOTE)
    return SignalMixture(weights[kept] / weights[kept].sum(), signal.means[kept], signal.covariances[kept])


def has_converged(result: OptimizeResult) -> bool:
    """A search that ran out of steps, or whose line search failed, has converged only if little is left to gain.

    The curvature is near 1, so that is about half the squared gradient.
    """
    if not (np.isfinite(result.fun) and np.isfinite(result.jac).all()):
        return False
    return bool(result.status in (_SUCCEEDED, _STOPPED_WHEN_FLAT) or result.jac @ result.jac / 2 < _UNGAINED)
