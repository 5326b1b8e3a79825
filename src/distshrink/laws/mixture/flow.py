"""Transport from the noisy law to the fitted signal.

Yₜ = X + tZ is noisy at t = 1 and clean at t = 0, and the flow dy/dt = E[Z | Yₜ = y] carries one law to
the other, whatever the noise. For Gaussian noise it is the probability-flow equation, whose Taylor steps
of order one and two are the paper's maps.
"""

import numpy as np

from distshrink.arrays import Array, in_chunks
from distshrink.laws.mixture.components import Components, SignalMixture, component_weights, quadratic_features
from distshrink.noise.gaussian_mixture import NoiseMixture

_MAX_STEPS = 6


class Velocity:
    """E[Z | Yₜ = y] at one time, from (n, d) to (n, d).

    Within a component it is  shift − t · variance · score(y),  which is affine in y. The components are averaged with
    their posterior weights.
    """

    def __init__(self, signal: SignalMixture, noise: NoiseMixture, time: float, background: float) -> None:
        components = Components(signal, noise.scaled(np.array(time)))
        affine = -time * noise.variances[..., None] * components.slopes
        affine[..., -1] += noise.shifts
        self.affine = affine.reshape(components.weights.size, -1).T.copy()
        self.coefficients, self.background = components.coefficients, background

    def __call__(self, points: Array) -> Array:
        weights, totals, _ = component_weights(self.coefficients, quadratic_features(points), self.background)
        affine = (self.affine @ weights).reshape(points.shape[1], -1, len(points))
        return ((np.einsum("ijn,jn->in", affine[:, :-1], points.T) + affine[:, -1]) / totals).T


class Flow:
    """Classical Runge–Kutta, with more steps the narrower the signal is beside the noise. `reverse` adds the noise."""

    def __init__(self, signal: SignalMixture, noise: NoiseMixture, background: float, *, reverse: bool = False) -> None:
        level = np.sqrt(noise.weights @ (noise.variances + noise.shifts**2))
        scaled_precisions = np.linalg.inv(signal.covariances) * np.outer(level, level)
        self.steps = int(np.clip(np.ceil(2 * np.sqrt(np.linalg.eigvalsh(scaled_precisions).max())), 1, _MAX_STEPS))
        start, end = (0, 1) if reverse else (1, 0)
        self.step = (end - start) / self.steps
        times = np.linspace(start, end, 2 * self.steps + 1)
        self.chunk_rows = int(np.clip(2**16 // (len(signal.weights) * len(noise.weights) + len(level) ** 2), 64, 4096))
        self.velocities = [Velocity(signal, noise, time, background) for time in times]

    def __call__(self, points: Array) -> Array:
        """The displacement of each point."""
        return in_chunks(self._integrate, points, self.chunk_rows)

    def _integrate(self, points: Array) -> Array:
        step, moved = self.step, np.zeros_like(points)
        for index in range(self.steps):
            start, middle, end = self.velocities[2 * index : 2 * index + 3]
            here = points + moved
            first = start(here)
            second = middle(here + step / 2 * first)
            third = middle(here + step / 2 * second)
            fourth = end(here + step * third)
            moved += step / 6 * (first + 2 * second + 2 * third + fourth)
        return moved
