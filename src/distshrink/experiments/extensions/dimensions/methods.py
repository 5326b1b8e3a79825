"""The methods of the study. Each is named by its score and its map, and gives the moved rows."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distshrink import wide
from distshrink.arrays import Array
from distshrink.experiments.extensions.dimensions.signals import Signal
from distshrink.fit import Fit
from distshrink.laws.matched import implied_signal
from distshrink.laws.network import denoising
from distshrink.numerics.principal import principal, transport
from distshrink.observations.observe import observe_additive
from distshrink.pipeline.storage import Row
from distshrink.settings import Settings
from distshrink.shrinkage.maps import apply_map, excess_moments
from distshrink.shrinkage.scores.base import Score
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.paper_trainer import PaperTrainer

MAPS = ("tweedie", "first", "second")
Moved = Iterator[tuple[str, str, Array]]

_HELD_OUT = 5  # one row in so many
_MOST_PASSES = 7_000_000  # rows × epochs × (d + 1) for the paper's network, about ten seconds
_MOST_FOR_FOURTH_MOMENTS = 8  # columns; the term takes two passes for each


class Default(NamedTuple):
    """What `denoise` does."""

    method: str
    denoised: Array
    flow: Array  # of its best mixture
    score: Score | None = None  # of y / σ, if it trained one


def learned_scores(
    y: Array, rng: np.random.Generator, training: Row, epochs: dict[str, int], conditioned: Score | None = None
) -> Iterator[tuple[str, Score]]:
    """From rows with unit noise: the noise-conditioned score, and the paper's for each affordable number of epochs."""
    held_out, rest = np.split(y, [len(y) // _HELD_OUT])
    yield "conditioned", conditioned or denoising.train(rest, held_out, rng, training["device"]).score
    options = {key: training[key] for key in ("learning_rate", "weight_decay", "batch_size", "device")}
    trainer = PaperTrainer(y[None], [rng], **options)
    for name, count in epochs.items():
        if len(y) * count * (y.shape[1] + 1) <= _MOST_PASSES:
            yield name, NetworkScore(trainer.parameters(count - trainer.epochs)[0], y.shape[1])


def with_score(name: str, score: Score, y: Array, sigma: float, kurtosis: float = 3) -> Moved:
    """The score is that of y / σ."""
    for method in MAPS:
        yield name, method, sigma * apply_map(y / sigma, 1.0, method, score)
    if kurtosis != 3 and y.shape[1] <= _MOST_FOR_FOURTH_MOMENTS:
        excess = excess_moments(np.full(y.shape[1], kurtosis))
        yield name, "second_kurtosis", sigma * apply_map(y / sigma, 1.0, "second", score, excess)


def with_exact_score(signal: Signal, y: Array, sigma: float) -> Moved:
    if signal.exact_map:
        yield from (("exact", method, signal.exact_map(y, sigma, method)) for method in MAPS)


def without_a_network(y: Array, sigma: float) -> Moved:
    yield "none", "identity", y
    noisy = principal(y)
    yield "none", "linear", noisy.mean + (y - noisy.mean) @ transport(principal(y / sigma), implied_signal(y / sigma))


def by_default(y: Array, sigma: float, seed: int, device: str) -> Default:
    """It is not told the noise's law."""
    observations, settings = observe_additive(y, sigma, None), Settings(seed=seed, device=device, rows_only=True)
    if not wide.applies(observations, settings):
        fit = Fit(observations, settings)
        return Default(fit.posterior.method, fit.denoised, fit.denoised)
    chosen, _, score = wide.fit(observations, np.random.default_rng(seed), device)
    if score:
        score = replace(score, frame=score.frame._replace(mean=score.frame.mean + chosen.units.centre / sigma))
    denoised, flow = (each.move(y, observations.additive) for each in (chosen, chosen.law or chosen))
    return Default(chosen.method, denoised, flow, score)
