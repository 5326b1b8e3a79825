"""Splits a learned denoiser's error into the map's bias, score estimation and sampling."""

import numpy as np

from distshrink.arrays import Array, require_finite
from distshrink.experiments.common.entries import Entry
from distshrink.experiments.common.intervals import mean_of, ratio_of
from distshrink.experiments.common.networks import fast_scores, of_signal
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.experiments.common.signals import NamedSignal
from distshrink.metrics.slices import Projections
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row
from distshrink.shrinkage.maps import apply_map


def learning_rows(
    seed: int,
    signal: str,
    entry: Entry,
    train_size: int,
    eta: float,
    test_size: int,
    evaluation_size: int,
    networks: Arrays,
    network: Entry,
) -> list[Row]:
    """Sliced W₁ on one large sample, averaged over seeds. The parts add up by the triangle inequality only.

    bias        exact-score map, to X
    estimation  learned map, to the exact-score map
    total       learned map, to X
    sampling    a clean sample of the paper's test size, to X
    gain        the total of `first` over that of `second`, with its interval

    A signal with no exact score has no bias, estimation or pointwise error.
    """
    law, sigma = NamedSignal(signal, entry, f"learning_cost, {signal}, {train_size} training points"), np.sqrt(2 * eta)
    scores = fast_scores(of_signal(networks, signal), network)
    clean, noisy = clean_and_noisy(law, evaluation_size, eta, rng_for(seed, "learning", signal))
    small_samples = (law.sample(test_size, rng_for(seed, "learning", signal, each)) for each in range(len(scores)))
    reference = Projections(clean)
    sampling = np.mean([Projections(sample).distance(reference) for sample in small_samples])
    rows, totals = [], {}
    for method in ("first", "second"):
        learned = [require_finite(apply_map(noisy, sigma, method, score)) for score in scores]
        bias = estimation = pointwise_error = np.nan
        if law.has_exact_score:
            exact = apply_map(noisy, sigma, method, law.noisy_score(sigma))
            ideal = Projections(exact)
            totals[method], gaps = _distances(learned, [reference, ideal])
            bias, estimation = ideal.distance(reference), gaps.mean()
            pointwise_error = np.mean([np.sqrt(((points - exact) ** 2).sum(1).mean()) for points in learned])
        else:
            (totals[method],) = _distances(learned, [reference])
        rows.append(
            {
                "signal": signal,
                "train_size": train_size,
                "denoiser": method,
                "bias": bias,
                "estimation": estimation,
                "sampling": sampling,
                "total": np.mean(totals[method]),
                "total_sd": np.std(totals[method], ddof=1),
                "pointwise_error": pointwise_error,
            }
            | mean_of(totals[method]).columns("total")
        )
    rows[-1] |= ratio_of(totals["first"], totals["second"]).columns("gain")
    return rows


def _distances(samples: list[Array], references: list[Projections]) -> Array:
    """[i, j] is from reference i to sample j. One sample's projections are held at a time."""
    return np.transpose([[each.distance(reference) for reference in references] for each in map(Projections, samples)])
