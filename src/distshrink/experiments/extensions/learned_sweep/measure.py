"""One signal at one η. It holds one map's outputs and one direction at a time, so that 10⁷ points fit in memory."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array, in_chunks
from distshrink.experiments.common.denoising import NamedDenoiser, entered_all
from distshrink.experiments.common.entries import Entries, Entry
from distshrink.experiments.common.intervals import ratio_of
from distshrink.experiments.common.networks import fast_scores, of_signal
from distshrink.experiments.common.ring import exact_scores
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.experiments.common.signals import NamedSignal
from distshrink.experiments.common.steps import Scores, flow
from distshrink.metrics.distances import second_moment_error
from distshrink.metrics.equal_sizes import equal_wasserstein_and_energy
from distshrink.metrics.slices import directions
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row
from distshrink.shrinkage.scores.base import Score

METRICS = ("second_moment", "wasserstein", "energy")
# What each gain is measured against. For a user's denoiser it is Tweedie's formula.
_RIVALS = {"tweedie": "identity", "first": "tweedie", "second": "first"}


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


class _Errors(NamedTuple):
    by_score: dict[str, Array]  # for "exact" and "learned": the three metrics, with a row for each network
    estimation: Array | None = None


def cell_rows(
    seed: int, signal: str, entry: Entry, eta: float, n: int, networks: Arrays, network: Entry, denoisers: Entries
) -> list[Row]:
    """Means over the networks, on one sample. What needs the exact score is left out for a signal that has none.

    error       to the X behind Y
    floor       the same for a perfect map, the probability flow
    estimation  from the learned map's output to the exact one's
    gain        the error of the map before over this one's, with its interval over the networks
    """
    cell, sigma = f"learned_sweep, {signal}, η = {eta:g}", np.sqrt(2 * eta)
    law = NamedSignal(signal, entry, cell)
    clean, noisy = clean_and_noisy(law, n, eta, rng_for(seed, "learned_sweep", signal))
    exact, floor = None, np.full(len(METRICS), np.nan)
    if law.has_exact_score:
        exact = law.noisy_score(sigma)
        floor = _floor(exact_scores(law.law), clean, noisy, sigma)
    learned = fast_scores(of_signal(networks, signal), network)
    errors = {
        name: _errors_of(NamedDenoiser(name, each, seed), clean, noisy, sigma, exact, learned, cell)
        for name, each in denoisers.items()
    }

    rows = []
    for name, (by_score, estimation) in errors.items():
        for kind, values in by_score.items():
            for index, metric in enumerate(METRICS):
                row = {"signal": signal, "eta": eta, "n": n, "score": kind, "denoiser": name, "metric": metric}
                row |= {"error": values[:, index].mean(), "floor": floor[index]}
                if kind == "learned" and name != "identity":
                    rival = errors[_RIVALS.get(name, "tweedie")].by_score[kind]
                    row["estimation"] = np.nan if estimation is None else estimation[index]
                    row |= ratio_of(rival[:, index], values[:, index]).columns("gain")
                rows.append(row)
    return rows


def _floor(scores: Scores, clean: Array, noisy: Array, sigma: float) -> Array:
    steps = math.ceil(len(noisy) ** 0.25 / 4)  # the flow's own error must stay below the floor
    flowed = in_chunks(lambda chunk: flow(chunk, sigma, scores, steps), noisy, 2**16)
    return distances([flowed], [clean])[0, 0]


def _errors_of(
    denoiser: NamedDenoiser,
    clean: Array,
    noisy: Array,
    sigma: float,
    exact: Score | None,
    learned: list[Score],
    cell: str,
) -> _Errors:
    if not denoiser.uses_score:
        if (points := denoiser(noisy, sigma, None, cell)) is None:
            return _Errors({})
        kinds = ["learned"] if exact is None else ["exact", "learned"]
        return _Errors(dict.fromkeys(kinds, distances([points], [clean])[:, 0]))

    scores = learned if exact is None else [*learned, exact]
    outputs = [denoiser(noisy, sigma, score, cell) for score in scores]
    if not entered_all(outputs, denoiser, [cell] * len(scores)):
        return _Errors({})
    if exact is None:
        return _Errors({"learned": distances(outputs, [clean])[:, 0]})
    *from_learned, from_exact = outputs
    found = distances(from_learned, [clean, from_exact])
    return _Errors({"exact": distances([from_exact], [clean])[:, 0], "learned": found[:, 0]}, found[:, 1].mean(0))
