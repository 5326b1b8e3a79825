"""The η at which each map stops being monotone."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.distributions.paper import SIGNALS, paper_signal
from distshrink.experiments.common.ring import exact_scores
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.experiments.paper.theorems.quadrature.noises import INDEPENDENT, noise_law
from distshrink.experiments.paper.theorems.quadrature.signals import Bumps
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.maps import apply_map, smallest_stretch
from distshrink.shrinkage.scores.base import Score
from distshrink.shrinkage.scores.mixture import MixtureScore

Problem = Callable[[float], tuple[Score, Array]]


def fold_rows(seed: int, low: float, high: float, points: int) -> list[Row]:
    """`fold_eta` is empty if the map stays monotone, at every draw of Y, over the whole range."""
    problems: dict[tuple[str, str], Problem] = {
        **{(name, "gaussian"): partial(_paper_problem, seed, points, name) for name in SIGNALS},
        **{("bumps", noise): partial(_bumps_problem, seed, points, noise) for noise in INDEPENDENT},
    }
    rows = []
    for (signal, noise), problem in problems.items():
        shared = cache(problem)  # the maps try the same η at first
        for method in ("tweedie", "first", "second"):
            fold_eta = first_fold(shared, method, low, high)
            rows.append({"signal": signal, "noise": noise, "denoiser": method, "fold_eta": fold_eta})
    return rows


def first_fold(problem: Problem, method: str, low: float, high: float) -> float | None:
    def folds(eta: float) -> bool:
        score, points = problem(eta)
        denoise = partial(apply_map, sigma=np.sqrt(2 * eta), method=method, score=score)
        return bool(smallest_stretch(denoise, points, np.full(points.shape[1], 1e-6)).min() < -1e-4)

    etas = np.geomspace(low, high, 25)
    index = next((index for index, eta in enumerate(etas) if folds(eta)), None)
    if index is None:
        return None
    below, above = etas[max(index - 1, 0)], etas[index]
    for _ in range(7):
        middle = np.sqrt(below * above)
        below, above = (below, middle) if folds(middle) else (middle, above)
    return float(above)


def _paper_problem(seed: int, count: int, name: str, eta: float) -> tuple[Score, Array]:
    signal = paper_signal(name)
    _, noisy = clean_and_noisy(signal, count, eta, rng_for(seed, "folds", name))
    return exact_scores(signal)(np.sqrt(2 * eta)), noisy


def _bumps_problem(seed: int, count: int, noise: str, eta: float) -> tuple[Score, Array]:
    signal, ((_, line),) = Bumps(1), noise_law(noise)
    law = GaussianMixture(
        np.outer(signal.weights, line.weights).ravel(),
        (signal.means + np.sqrt(2 * eta) * line.means).ravel(),
        (signal.variances + 2 * eta * line.variances).ravel(),
    )
    return MixtureScore(np.log(law.weights), law.means, law.covariances), law.sample(
        count, rng_for(seed, "folds", noise)
    )
