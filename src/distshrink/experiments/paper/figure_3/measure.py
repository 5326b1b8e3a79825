"""One η of Figure 3. Denoising and measuring share a job: the denoised samples would fill gigabytes."""

from collections.abc import Iterable, Iterator

import numpy as np

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.experiments.common.denoising import NamedDenoiser
from distshrink.experiments.common.entries import BUILT_IN, Entries
from distshrink.experiments.paper.figure_3.closed_forms import METRICS, exact_errors, sampling_floor
from distshrink.metrics.equal_sizes import equal_wasserstein_and_energy
from distshrink.pipeline.storage import Arrays, Row


def sampled_errors(
    clean: Array, noisy: Array, sigma: float, denoisers: Iterable[NamedDenoiser], cell: str
) -> Iterator[tuple[str, dict[str, float]]]:
    """All three metrics for each denoiser in turn. The rows stay in the order drawn, which a method may rely on."""
    clean, score = np.sort(clean), GaussianMixture([1], [0], [1]).noisy_score(sigma)
    moment = clean @ clean
    for denoiser in denoisers:
        if (points := denoiser(noisy[:, None], sigma, score, cell)) is None:
            continue
        sample = points[:, 0]
        sample.sort()
        errors = (float(abs(sample @ sample - moment) / moment), *equal_wasserstein_and_energy(sample, clean))
        del points, sample  # the next one reuses its memory
        yield denoiser.name, dict(zip(METRICS, errors, strict=True))


def sweep_rows(data: Arrays, seed: int, eta: float, denoisers: Entries) -> list[Row]:
    """Only the paper's maps have a closed form."""
    sigma, n = np.sqrt(2 * eta), len(data["clean"])
    noisy = data["clean"] + sigma * data.pop("noise")
    functions = [NamedDenoiser(name, entry, seed) for name, entry in denoisers.items()]
    floor = sampling_floor(eta, n)
    return [
        {
            "eta": eta,
            "n": n,
            "denoiser": name,
            "metric": metric,
            "sampled": sampled[metric],
            "exact": exact_errors(name, eta)[metric] if denoisers[name] == BUILT_IN else None,
            "floor": floor[metric],
        }
        for name, sampled in sampled_errors(data["clean"], noisy, sigma, functions, f"Figure 3, η = {eta:g}")
        for metric in METRICS
    ]
