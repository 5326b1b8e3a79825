"""Each step's error against the number of steps."""

from collections.abc import Iterator, Sequence

import numpy as np

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.distributions.paper import Signal, paper_signal
from distshrink.experiments.common.steps import ORDERS, Scores, flow, passes, reverse_diffusion
from distshrink.metrics.slices import directions
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row

SIGNALS = {"two_modes": GaussianMixture([0.4, 0.6], [-1.5, 1], [0.25, 0.5]), "mixture": paper_signal("mixture")}
_SPACING = 0.05


def binned_wasserstein(a: Array, b: Array) -> float:
    """Sliced W₁, with each projected point shared between its two nearest nodes on a fine grid.

    Between a sample and a copy moved by ε, plain W₁ has a sampling part of order √(ε/n), which would bend the slopes.
    """
    points = np.concatenate([a, b]).T.copy()
    distances, masses = [], np.repeat([1 / len(a), -1 / len(b)], [len(a), len(b)])
    for unit in directions(a.shape[1], 16):
        positions = (unit / _SPACING).dot(points)
        positions -= np.floor(positions.min())
        nodes = positions.astype(int)
        gaps = np.bincount(nodes, masses).cumsum() - np.bincount(nodes, masses * (positions - nodes))
        distances.append(_SPACING * np.abs(gaps).sum())
    return float(np.mean(distances))


def step_errors(
    signal: Signal, scores: Scores | None, sigma: float, counts: list[int], n: int, rng: np.random.Generator
) -> Iterator[Row]:
    """All steps start from the same draws of X + σZ. `scores` is None for the exact ones.

    error       to the exact flow from those draws, which is a sample of X
    step_error  to the flow of the score in use, which leaves out the score's own error
    floor       between two clean samples; only the stochastic step, which forgets its start, meets it
    """
    start = signal.sample(n, rng)
    start += sigma * rng.standard_normal(start.shape)
    fine = max(16, max(counts) // 4)
    clean = flow(start, sigma, signal.noisy_score, fine)
    own = clean if scores is None else flow(start, sigma, scores, fine)
    floor = np.mean([binned_wasserstein(signal.sample(n, rng), clean) for _ in range(8)])
    for step in ORDERS:
        for count in sorted(counts):
            end = reverse_diffusion(start, sigma, scores or signal.noisy_score, step, count, rng)
            error = binned_wasserstein(end, clean)
            yield {
                "step": step,
                "steps": count,
                "cost": count * passes(step, start.shape[1]),
                "error": error,
                "step_error": error if scores is None else binned_wasserstein(end, own),
                "floor": floor if step == "stochastic" else 0.0,
            }


def diffusion_rows(seed: int, seeds: int, sigma: float, score: str, exact: Row, learned: Row) -> list[Row]:
    """`score` names the settings to use. Each seed trains its own network."""
    sizes, rows = exact if score == "exact" else learned, []
    for name in SIGNALS if score == "exact" else ["mixture"]:
        signal, rngs = SIGNALS[name], [rng_for(seed, "diffusion", name, score, repeat) for repeat in range(seeds)]
        by_seed: Sequence[Scores | None] = [None] * seeds
        if score == "learned":
            from distshrink.experiments.extensions.diffusion.network import train_scores

            clean = np.stack([signal.sample(sizes["train_size"], rng) for rng in rngs])
            by_seed = train_scores(clean, sigma, sizes["updates"], rngs)
        for repeat, (scores, rng) in enumerate(zip(by_seed, rngs, strict=True)):
            labels = {"signal": name, "score": score, "seed": repeat}
            rows += [labels | row for row in step_errors(signal, scores, sigma, sizes["steps"], sizes["n"], rng)]
    return rows
