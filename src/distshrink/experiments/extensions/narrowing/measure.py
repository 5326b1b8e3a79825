"""One step with the exact score, as the signal narrows to two points or to a line."""

import numpy as np

from distshrink.distributions.mixture import GaussianMixture
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.metrics.slices import Projections, line_wasserstein
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.maps import METHODS, apply_map


def narrowing_rows(seed: int, eta: float, widths: list[float], n: int) -> list[Row]:
    """`width` is the signal's standard deviation around its points or line, over σ.

    `error` is W₁ for the cost |Δx₁| + |Δx₂|, which is a sum over the coordinates because they stay independent.
    `sliced` hardly sees noise across a line, since nearly every projection hides it in the line's length.
    """
    sigma, rows = np.sqrt(2 * eta), []
    for width in sorted(map(float, widths)):
        variance = (width * sigma) ** 2
        for name, signal in {
            "points": GaussianMixture([0.5, 0.5], [-1, 1], [variance, variance]),
            "line": GaussianMixture([1], [[0, 0]], [np.diag([1, variance])]),
        }.items():
            clean, noisy = clean_and_noisy(signal, n, eta, rng_for(seed, "narrowing", name))
            score, reference = signal.noisy_score(sigma), Projections(clean)
            for method in METHODS:
                denoised = apply_map(noisy, sigma, method, score)
                rows.append(
                    {"signal": name, "width": width, "denoiser": method}
                    | {"error": sum(map(line_wasserstein, denoised.T, clean.T))}
                    | {"sliced": Projections(denoised).distance(reference)}
                )
    return rows
