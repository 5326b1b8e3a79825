"""The signals on which the remedies' strengths are chosen. None is the paper's, and all are of about their size."""

import numpy as np

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.experiments.common.samples import Sampler


class Triangle:
    """Uniform, with sharp edges and corners."""

    def sample(self, n: int, rng: np.random.Generator, /) -> Array:
        return rng.dirichlet(np.ones(3), n) @ np.array([[-3, -2], [3.5, -1], [0, 3.5]])


class Wave:
    """Thin, and curved."""

    def sample(self, n: int, rng: np.random.Generator, /) -> Array:
        across = rng.normal(0, 1.8, n)
        return np.column_stack([across, rng.normal(1.5 * np.sin(across), 0.5)])


DEVELOPMENT_SIGNALS: dict[str, Sampler] = {
    "three_clusters": GaussianMixture(
        [0.5, 0.3, 0.2], [[-2, 0], [2, 1], [0, -3]], [v * np.eye(2) for v in (1, 0.4, 0.7)]
    ),
    "triangle": Triangle(),
    "wave": Wave(),
}
