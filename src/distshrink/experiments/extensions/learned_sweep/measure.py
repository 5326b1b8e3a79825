"""One signal at one η. It holds one map's outputs and one direction at a time, so that 10⁷ points fit in memory."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from distshrink.arrays import Array, in_chunks
from distshrink.distributions.paper import paper_signal
from distshrink.experiments.common.intervals import ratio_of
from distshrink.experiments.common.ring import exact_scores
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.experiments.common.steps import flow
from distshrink.metrics.distances import second_moment_error
from distshrink.metrics.equal_sizes import equal_wasserstein_and_energy
from distshrink.metrics.slices import directions
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row
from distshrink.shrinkage.maps import METHODS, apply_map
from distshrink.shrinkage.scores.network import NetworkScore

METRICS = ("second_moment", "wasserstein", "energy")


def distances(samples: Sequence[Array], references: Sequence[Array]) -> Array:
    """[i, j] holds the three metrics from sample i to reference j, which all have one size.

    W₁ is sliced, and shares its directions with the energy distance. Each array is sorted once for each direction.
    """
    sliced = []
    for unit in directions(2, 32):
        targets = [_sorted_along(unit, reference) for reference in references]
        projections = (_sorted_along(unit, sample) for sample in samples)
        sliced.append([[equal_wasserstein_and_energy(each, target) for target in targets] for each in projections])
    moments = [[second_moment_error(sample, reference) for reference in references] for sample in samples]
    return np.dstack([moments, np.mean(sliced, axis=0) * [1, np.pi / 2]])


def _sorted_along(unit: Array, points: Array) -> Array:
    projection = points @ unit
    projection.sort()
    return projection


def cell_rows(seed: int, signal: str, eta: float, n: int, networks: Arrays) -> list[Row]:
    """Means over the networks, on one sample.

    error       to the X behind Y
    floor       the same for a perfect map, the probability flow
    estimation  from the learned map's output to the exact one's
    gain        the error of the map before over this one's, with its interval over the networks
    """
    law, sigma = paper_signal(signal), np.sqrt(2 * eta)
    clean, noisy = clean_and_noisy(law, n, eta, rng_for(seed, "learned_sweep", signal))
    scores, learned = exact_scores(law), [NetworkScore(parameters, 2, np.float32) for parameters in networks[signal]]
    steps = math.ceil(n**0.25 / 4)  # the flow's own error must stay below the floor
    flowed = in_chunks(lambda chunk: flow(chunk, sigma, scores, steps), noisy, 2**16)
    floor, untouched = distances([flowed, noisy], [clean])[:, 0]
    del flowed
    errors, estimation = {(kind, "identity"): untouched[None] for kind in ("exact", "learned")}, {}
    for method in METHODS[1:]:
        exact = apply_map(noisy, sigma, method, scores(sigma))
        found = distances([apply_map(noisy, sigma, method, score) for score in learned], [clean, exact])
        errors["exact", method], errors["learned", method] = distances([exact], [clean])[:, 0], found[:, 0]
        estimation["learned", method] = found[:, 1].mean(0)

    rows, before = [], {later: earlier for earlier, later in pairwise(METHODS)}
    for (kind, method), values in errors.items():
        for index, metric in enumerate(METRICS):
            row = {"signal": signal, "eta": eta, "n": n, "score": kind, "denoiser": method, "metric": metric}
            row |= {"error": values[:, index].mean(), "floor": floor[index]}
            if (kind, method) in estimation:
                row["estimation"] = estimation[kind, method][index]
                row |= ratio_of(errors[kind, before[method]][:, index], values[:, index]).columns("gain")
            rows.append(row)
    return rows
