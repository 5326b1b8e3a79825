"""One η of Figure 3. Denoising and measuring share a job: the denoised samples would fill gigabytes."""

from collections.abc import Iterator

import numpy as np

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.experiments.paper.figure_3.closed_forms import METRICS, exact_errors, sampling_floor
from distshrink.metrics.equal_sizes import equal_wasserstein_and_energy
from distshrink.pipeline.storage import Arrays, Row
from distshrink.shrinkage.maps import METHODS, apply_map


def sampled_errors(clean: Array, noisy: Array, sigma: float) -> Iterator[dict[str, float]]:
    """All three metrics for each map in turn. A monotone map keeps a sample sorted, so two sorts are enough."""
    clean, noisy = np.sort(clean), np.sort(noisy)[:, None]
    score, moment = GaussianMixture([1], [0], [1]).noisy_score(sigma), clean @ clean
    for method in METHODS:
        sample = (noisy if method == "identity" else apply_map(noisy, sigma, method, score))[:, 0]
        if (sample[1:] < sample[:-1]).any():
            sample.sort(kind="stable")  # quick on a sample that only rounding has disturbed
        moment_error = float(abs(sample @ sample - moment) / moment)
        yield dict(zip(METRICS, (moment_error, *equal_wasserstein_and_energy(sample, clean)), strict=True))
        del sample  # the next one reuses its memory


def sweep_rows(data: Arrays, eta: float) -> list[Row]:
    sigma, n = np.sqrt(2 * eta), len(data["clean"])
    errors = sampled_errors(data["clean"], data["clean"] + sigma * data["noise"], sigma)
    floor = sampling_floor(eta, n)
    return [
        {
            "eta": eta,
            "n": n,
            "denoiser": method,
            "metric": metric,
            "sampled": sampled[metric],
            "exact": exact_errors(method, eta)[metric],
            "floor": floor[metric],
        }
        for method, sampled in zip(METHODS, errors, strict=True)
        for metric in METRICS
    ]
