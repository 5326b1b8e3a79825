"""Splits a learned denoiser's error into the map's bias, score estimation and sampling."""

import numpy as np

from distshrink.distributions.paper import paper_signal
from distshrink.experiments.common.intervals import mean_of, ratio_of
from distshrink.experiments.common.networks import train_networks
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.metrics.slices import Projections
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores.network import NetworkScore


def learning_rows(
    seed: int, signal: str, train_size: int, eta: float, test_size: int, seeds: int, evaluation_size: int, training: Row
) -> list[Row]:
    """Sliced W₁ on one large sample, averaged over seeds. The parts add up by the triangle inequality only.

    bias        exact-score map, to X
    estimation  learned map, to the exact-score map
    total       learned map, to X
    sampling    a clean sample of the paper's test size, to X
    gain        the total of `first` over that of `second`, with its interval
    """
    law, sigma, repeats = paper_signal(signal), np.sqrt(2 * eta), list(range(seeds))
    name = f"learning/{signal}/{train_size}"
    datasets = np.stack([clean_and_noisy(law, train_size, eta, rng_for(seed, name, each))[1] for each in repeats])
    trained = train_networks(seed, name, repeats, datasets, training)
    networks = [NetworkScore(parameters, 2, np.float32) for parameters in trained]
    clean, noisy = clean_and_noisy(law, evaluation_size, eta, rng_for(seed, "learning", signal))
    small_samples = (law.sample(test_size, rng_for(seed, "learning", signal, each)) for each in repeats)
    reference = Projections(clean)
    sampling = np.mean([Projections(sample).distance(reference) for sample in small_samples])
    rows, by_seed = [], {}
    for method in ("first", "second"):
        exact = apply_map(noisy, sigma, method, law.noisy_score(sigma))
        learned = [apply_map(noisy, sigma, method, network) for network in networks]
        ideal = Projections(exact)
        totals, gaps = np.transpose(
            [(each.distance(reference), each.distance(ideal)) for each in map(Projections, learned)]
        )
        by_seed[method] = totals
        rows.append(
            {
                "signal": signal,
                "train_size": train_size,
                "denoiser": method,
                "bias": ideal.distance(reference),
                "estimation": np.mean(gaps),
                "sampling": sampling,
                "total": np.mean(totals),
                "total_sd": np.std(totals, ddof=1),
                "pointwise_error": np.mean([np.sqrt(((points - exact) ** 2).sum(1).mean()) for points in learned]),
            }
            | mean_of(totals).columns("total")
        )
    rows[-1] |= ratio_of(by_seed["first"], by_seed["second"]).columns("gain")
    return rows
