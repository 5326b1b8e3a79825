"""The paper's network f, with the noise level as a further input.

With u = √(1 + σ²) and w = √(0.25 + σ²), the score is s(y) = f(y/u, log w)/w, so that f's inputs and outputs are of
order 1 at every σ. f has as many outputs as inputs, and the last is not used.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import torch
from torch import Tensor

from distshrink.arrays import Array
from distshrink.experiments.common.steps import Scores
from distshrink.shrinkage.scores.layers import split_layers
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.paper_network import drawn_network, to_vector
from distshrink.shrinkage.scores.stack import Stack
from distshrink.shrinkage.scores.training import descend, matching_losses, training_mode

_BATCH_SIZE = 256
_LEARNING_RATE = 0.005
_SMALLEST_SPREAD = 0.5  # keeps the scales finite where there is no noise


def _scales(sigma: Any) -> tuple[Any, Any]:
    """u and w, for a number or a tensor."""
    return (1 + sigma**2) ** 0.5, (_SMALLEST_SPREAD**2 + sigma**2) ** 0.5


def score_at(parameters: Array, dimension: int, sigma: float) -> NetworkScore:
    """At one level this is a plain network: the level joins the first bias, and the scales join the outer layers."""
    unit, spread = _scales(sigma)
    first, *hidden, last = split_layers(parameters, dimension + 1)
    *weights, level_weight, bias = first
    layers = [np.divide(weights, unit), bias + np.log(spread) * level_weight, *hidden, last[:, :-1] / spread]
    return NetworkScore(np.concatenate([layer.ravel() for layer in layers]), dimension, np.float32)


def weighted_loss(stack: Stack, noisy: Tensor, levels: Tensor) -> Tensor:
    """Each network's mean of w²J, from noisy rows (networks, n, d) with their own levels (networks, n, 1)."""
    unit, spread = _scales(levels)

    def score(y: Tensor) -> Tensor:
        return stack(torch.cat([y / unit, spread.log()], -1))[..., :-1] / spread

    return (spread[..., 0] ** 2 * matching_losses(score, noisy)).mean(1)


@training_mode()
def train_scores(clean: Array, sigma: float, updates: int, rngs: Sequence[np.random.Generator]) -> list[Scores]:
    """A network for each (n, d) sample of `clean`. It minimises the paper's loss J, over fresh noise up to `sigma`."""
    count, _, dimension = clean.shape
    stack = Stack([drawn_network(dimension + 1, rng) for rng in rngs], torch.ones(count, 1, dimension + 1))
    adam = torch.optim.Adam(stack.trainable(), _LEARNING_RATE, fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(adam, lambda update: 1 - update / updates)

    def batch_loss() -> Tensor:
        batches = [_noisy_batch(sample, sigma, rng) for sample, rng in zip(clean, rngs, strict=True)]
        noisy, levels = (torch.tensor(np.stack(part), dtype=torch.float32) for part in zip(*batches, strict=True))
        return weighted_loss(stack, noisy, levels)

    if not descend(adam, (batch_loss() for _ in range(updates)), schedule.step):
        raise FloatingPointError("the training of the noise-conditioned network turned NaN or infinite")
    return [partial(score_at, to_vector(network), dimension) for network in stack.networks()]


def _noisy_batch(clean: Array, sigma: float, rng: np.random.Generator) -> tuple[Array, Array]:
    levels = rng.uniform(0, sigma, (_BATCH_SIZE, 1))
    rows = rng.choice(clean, _BATCH_SIZE)
    return rows + levels * rng.standard_normal(rows.shape), levels
