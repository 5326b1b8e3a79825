"""The flow for rows that each have their own errors, however large.

With X in units of its standard deviation and tan θ a cell's error, U = X cos θ + Z sin θ is the reading scaled to
variance 1. Turning every θ down to 0 carries U to X by dU/dθ = E[Z cos θ − X sin θ | U]. That stays bounded as the
error grows, and is 0 for one Gaussian column.
"""

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.mixture.cells import chunk_rows, invert, responsibilities
from distshrink.laws.mixture.components import SignalMixture
from distshrink.noise.gaussian_mixture import NoiseMixture

_MAX_STEPS = 8
_STEPS_PER_WIDTH = 1.5
_FARTHEST = 30  # standard deviations of X


class _AtAngles:
    """X and Z given U, at angles (d, n). The correlations of Z are (d, d, 1, n), or the same for all n.

    Take a pair of components, with X ~ N(μ, Σ) and Z ~ N(m, V), and let C = diag(cos θ) and S = diag(sin θ). Then

        a = (CΣC + SVS)⁻¹ (U − Cμ − Sm),    E[X | U] = μ + ΣCa,    E[Z | U] = m + VSa,

    and the k pairs are averaged with their posterior weights. Arrays are (d, k, n) or (d, d, k, n).
    """

    def __init__(self, signal: SignalMixture, noise: NoiseMixture, angles: Array, correlations: Array) -> None:
        own, other = np.divmod(np.arange(len(signal.weights) * len(noise.weights)), len(noise.weights))
        self.cos, self.sin = np.cos(angles)[:, None], np.sin(angles)[:, None]
        self.means, self.covariances = signal.means[own].T[..., None], signal.covariances[own].T
        self.shifts, self.sds = noise.shifts[other].T[..., None], np.sqrt(noise.variances[other].T[..., None])
        self.correlations = correlations
        widths = self.sds * self.sin
        turned = self.covariances[..., None] * (self.cos * self.cos[:, None])
        self.precisions, log_determinants = invert(turned + correlations * widths * widths[:, None])
        self.log_heights = np.log(signal.weights[own] * noise.weights[other])[:, None] - log_determinants / 2
        self.centres = self.cos * self.means + self.sin * self.shifts

    def __call__(self, u: Array) -> tuple[Array, Array, Array]:
        """For u (d, n): E[X | U] and dU/dθ, both (d, n), and the log density (n,)."""
        weights, pulls, log_density = responsibilities(
            self.precisions, self.log_heights, u[:, None] - self.centres, -np.inf
        )
        x = np.einsum("ikn,kn->in", self.means + np.einsum("ijk,jkn->ikn", self.covariances, self.cos * pulls), weights)
        correlated = np.einsum("ij...,j...->i...", self.correlations, self.sds * self.sin * pulls)
        z = np.einsum("ikn,kn->in", self.shifts + self.sds * correlated, weights)
        return x, self.cos[:, 0] * z - self.sin[:, 0] * x, log_density


class CellFlow:
    def __init__(self, signal: SignalMixture, noise: NoiseMixture, background: float) -> None:
        signal = signal.bulk()
        self.centre, self.scale = signal.moments()
        covariances = signal.covariances / np.outer(self.scale, self.scale)
        self.signal = SignalMixture(signal.weights, (signal.means - self.centre) / self.scale, covariances)
        self.noise = noise
        self.background = background + np.log(np.maximum(self.scale, 1)).sum()
        # How fast each angle can change the law: the inverse of the column's narrowest width, given the others.
        self.sharpness = np.sqrt(np.einsum("kii->ki", np.linalg.inv(covariances)).max(0))

    def displacement(self, points: Array, errors: Array, method: str, correlations: Array | None = None) -> Array:
        """`method` is "flow", "tweedie" (to the posterior mean), "first" (half way there) or "reshape"."""
        angles, widths = np.arctan2(errors, self.scale), np.hypot(errors, self.scale)
        wanted = np.clip(_STEPS_PER_WIDTH * (angles * self.sharpness).max(1), 2, _MAX_STEPS)
        steps = 2 ** np.ceil(np.log2(wanted)).astype(int)
        size = chunk_rows(len(self.signal.weights) * len(self.noise.weights), points.shape[1])
        moved = np.empty(points.shape)
        for count in np.unique(steps):
            chosen = np.flatnonzero(steps == count)
            for rows in np.split(chosen, range(size, len(chosen), size)):
                offsets = points[rows] - self.centre
                if correlations is None:
                    own = np.eye(points.shape[1])[..., None]
                else:
                    own = correlations[rows].T.copy()
                start = (offsets / widths[rows]).T.copy()
                end, kept = self._carry(start, angles[rows].T.copy(), own[:, :, None], count, method)
                if method == "reshape":  # the end is a reading again, and an outlier stays put
                    end, stay = end.T * widths[rows], offsets
                else:  # so it does here, but not in a cell whose huge error is all that put it far out
                    end, stay = end.T * self.scale, offsets * np.minimum(_FARTHEST * self.scale / widths[rows], 1)
                moved[rows] = stay + kept[:, None] * (end - stay) - offsets
        if method == "first":
            moved /= 2
        return np.where(errors > 0, moved, 0.0)

    def _carry(self, u: Array, angles: Array, correlations: Array, steps: int, method: str) -> tuple[Array, Array]:
        """Where the rows end, and the probability that each is no outlier."""
        end, _, log_density = _AtAngles(self.signal, self.noise, angles, correlations)(u)
        if method in ("flow", "reshape"):
            end = self._integrate(u, angles, correlations, self.noise, np.linspace(1, 0, steps + 1))
        if method == "reshape":
            gaussian = NoiseMixture(np.ones(1), np.zeros((1, len(u))), np.ones((1, len(u))))
            end = self._integrate(end, angles, correlations, gaussian, np.linspace(0, 1, steps + 1))
        return end, np.exp(log_density - np.logaddexp(log_density, self.background))

    def _integrate(self, u: Array, angles: Array, correlations: Array, noise: NoiseMixture, times: Array) -> Array:
        """Classical Runge–Kutta, with the angles at these evenly spaced multiples of their own."""
        step = (times[1] - times[0]) * angles
        start = _AtAngles(self.signal, noise, times[0] * angles, correlations)
        for time in times[1:]:
            middle = _AtAngles(self.signal, noise, time * angles - step / 2, correlations)
            end = _AtAngles(self.signal, noise, time * angles, correlations)
            first = start(u)[1]
            second = middle(u + step / 2 * first)[1]
            third = middle(u + step / 2 * second)[1]
            fourth = end(u + step * third)[1]
            u = u + step / 6 * (first + 2 * second + 2 * third + fourth)
            start = end
        return u
