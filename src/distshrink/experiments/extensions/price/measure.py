"""What matching the distribution costs in accuracy for each point."""

import numpy as np

from distshrink.arrays import Array, in_chunks
from distshrink.distributions.paper import SIGNALS, paper_signal
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.metrics.slices import Projections
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.maps import METHODS, apply_map


def james_stein(y: Array, sigma: float) -> Array:
    """Each column as one vector of n means, shrunk towards its average. Row by row, d = 2 would not shrink."""
    centred = y - y.mean(0)
    return y - np.minimum((len(y) - 3) * sigma**2 / (centred**2).sum(0), 1) * centred


def price_rows(seed: int, eta: float, n: int) -> list[Row]:
    """With the exact score. `predicted_mse` is σ²(d − σ² E‖s‖²), for Tweedie's formula."""
    sigma, rows = np.sqrt(2 * eta), []
    for name in SIGNALS:
        signal = paper_signal(name)
        clean, noisy = clean_and_noisy(signal, n, eta, rng_for(seed, "price", name))
        score, reference = signal.noisy_score(sigma), Projections(clean)
        information = np.mean(in_chunks(score.value, noisy, score.chunk_rows) ** 2) * 2
        results = {method: apply_map(noisy, sigma, method, score) for method in METHODS}
        rows += [
            {
                "signal": name,
                "denoiser": method,
                "mse": np.mean(((points - clean) ** 2).sum(1)),
                "predicted_mse": sigma**2 * (2 - sigma**2 * information) if method == "tweedie" else None,
                "wasserstein": Projections(points).distance(reference),
                "variance_ratio": points.var(0).sum() / clean.var(0).sum(),
            }
            for method, points in (results | {"james_stein": james_stein(noisy, sigma)}).items()
        ]
    return rows
