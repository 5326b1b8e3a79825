"""The work that is timed. Imports are late, so that each process holds only what it needs."""

import subprocess
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from distshrink.arrays import Array
from distshrink.distributions import paper_signal
from distshrink.shrinkage.maps import METHODS, apply_map

Work = Callable[[], Any]


def _noisy(n: int, seed: int = 0, signal: str = "mixture") -> Array:
    rng = np.random.default_rng(seed)
    return paper_signal(signal).sample(n, rng) + rng.standard_normal((n, 2))


def line_metrics(fast: bool) -> Work:
    """Both sides apply the four maps to unsorted data."""
    from scipy import stats

    from distshrink.distributions import GaussianMixture
    from distshrink.experiments.common.denoising import NamedDenoiser
    from distshrink.experiments.common.entries import BUILT_IN
    from distshrink.experiments.paper.figure_3.measure import sampled_errors

    clean, noise = np.random.default_rng(0).standard_normal((2, 10**7))
    noisy, score = clean + noise, GaussianMixture([1], [0], [1]).noisy_score(1)
    if fast:
        maps = [NamedDenoiser(name, BUILT_IN, 0) for name in METHODS]
        list(sampled_errors(clean[:100], noisy[:100], 1, maps, ""))
        return lambda: [(row["wasserstein"], row["energy"]) for _, row in sampled_errors(clean, noisy, 1, maps, "")]
    return lambda: [
        (stats.wasserstein_distance(sample, clean), stats.energy_distance(sample, clean) ** 2)
        for sample in (apply_map(noisy[:, None], 1, method, score)[:, 0] for method in METHODS)
    ]


def stacked_training(fast: bool) -> Work:
    """A block of Figures 4 and 5, by automatic differentiation on both sides."""
    return _training(15, stack_size=15 if fast else 1, closed_form=False)


def closed_form_training(fast: bool) -> Work:
    """The seeds of one signal in the larger studies, as one stack on both sides."""
    return _training(4, stack_size=4, closed_form=fast)


def _training(count: int, stack_size: int, closed_form: bool) -> Work:
    from distshrink.shrinkage.scores.closed_form_loss import ClosedFormLoss
    from distshrink.shrinkage.scores.paper_trainer import PaperTrainer
    from distshrink.shrinkage.scores.training import load_optimisers, score_matching

    datasets = np.stack([_noisy(6400, seed) for seed in range(count)])
    load_optimisers()

    def train(seeds: np.ndarray) -> Array:
        rngs = [np.random.default_rng(seed) for seed in seeds]
        objective = ClosedFormLoss() if closed_form else score_matching
        return PaperTrainer(datasets[seeds], rngs, objective=objective).parameters(10)

    return lambda: np.vstack([train(seeds) for seeds in np.arange(count).reshape(-1, stack_size)])


def network_second(fast: bool) -> Work:
    """As the larger studies take it: in float32, on one thread."""
    import torch
    from threadpoolctl import threadpool_limits

    from distshrink.experiments.common.entries import BUILT_IN
    from distshrink.experiments.common.networks import autograd_scores, fast_scores
    from distshrink.shrinkage.scores.paper_trainer import PaperTrainer

    torch.set_num_threads(1)
    threadpool_limits(1)
    networks = {"parameters": PaperTrainer(_noisy(6400)[None], [np.random.default_rng(0)]).parameters(10)}
    points, (score,) = _noisy(10**6), (fast_scores if fast else autograd_scores)(networks, BUILT_IN)
    return lambda: apply_map(points, 1, "second", score)


def mixture_second(fast: bool) -> Work:
    import torch

    from distshrink.shrinkage.scores.autograd import AutogradScore

    signal: Any = paper_signal("mixture")
    means, covariances = torch.tensor(signal.means), torch.tensor(signal.covariances + np.eye(2))
    precisions, heights = covariances.inverse(), torch.tensor(signal.weights).log() - covariances.logdet() / 2

    def by_torch(y: torch.Tensor) -> torch.Tensor:
        offsets = means[:, None] - y
        scores = offsets @ precisions
        return (torch.softmax(heights[:, None] - (offsets * scores).sum(2) / 2, 0)[..., None] * scores).sum(0)

    points, score = _noisy(10**6), signal.noisy_score(1) if fast else AutogradScore(by_torch, 2)
    return lambda: apply_map(points, 1, "second", score)


def plane_energy(fast: bool) -> Work:
    energy_distance = import_module("distshrink.metrics" if fast else "dcor").energy_distance
    a, b = _noisy(10**4, 1), _noisy(10**4, 2, "gaussian")
    energy_distance(a[:10], b[:10])
    return lambda: energy_distance(a, b)


def sliced_energy(fast: bool) -> Work:
    """Two samples of one law, whose small distance takes more directions to resolve than a large one."""
    from distshrink.metrics import energy_distance

    a, b, convention = _noisy(10**5, 1), _noisy(10**5, 2), "sliced" if fast else "exact"
    energy_distance(a[:10], b[:10], convention=convention)
    return lambda: energy_distance(a, b, convention=convention)


def default_denoise(n: int, dimension: int = 2) -> Work:
    """On the torus, which of the paper's signals needs the most components."""
    from distshrink import denoise

    points = np.hstack([_noisy(n, seed, "torus") for seed in range(dimension // 2)])
    denoise(points[:200, 0], 1)
    return lambda: denoise(points, 1).var(0)


def show_help() -> Work:
    return lambda: (
        subprocess.run([sys.executable, "-m", "distshrink", "--help"], capture_output=True, check=True).stdout
    )
