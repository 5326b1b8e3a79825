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
    from distshrink.experiments.paper.figure_3.measure import sampled_errors

    clean, noise = np.random.default_rng(0).standard_normal((2, 10**7))
    noisy, score = clean + noise, GaussianMixture([1], [0], [1]).noisy_score(1)
    if fast:
        list(sampled_errors(clean[:100], noisy[:100], 1))
        return lambda: [(row["wasserstein"], row["energy"]) for row in sampled_errors(clean, noisy, 1)]
    return lambda: [
        (stats.wasserstein_distance(sample, clean), stats.energy_distance(sample, clean) ** 2)
        for sample in (apply_map(noisy[:, None], 1, method, score)[:, 0] for method in METHODS)
    ]


def training(fast: bool) -> Work:
    from distshrink.shrinkage.scores.network_torch import train_with_autograd
    from distshrink.shrinkage.scores.training import Trainer

    datasets = np.stack([_noisy(6400, seed) for seed in range(30)])
    rng = np.random.default_rng
    train_with_autograd(datasets[0, :256], rng(0), epochs=1)
    if fast:
        return lambda: Trainer(datasets, [rng(seed) for seed in range(30)]).train(10)
    return lambda: [train_with_autograd(dataset, rng(seed), 10) for seed, dataset in enumerate(datasets)]


def network_second(fast: bool) -> Work:
    from distshrink.shrinkage.scores.network import NetworkScore
    from distshrink.shrinkage.scores.training import Trainer

    network = NetworkScore(Trainer(_noisy(6400)[None], [np.random.default_rng(0)]).train(10)[0], 2)
    points, score = _noisy(10**6), network if fast else network.by_autograd()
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
