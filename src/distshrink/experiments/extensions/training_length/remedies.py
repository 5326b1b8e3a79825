"""The paper's recipe and three changes to it. Each has one strength, which is chosen on development signals.

none            the paper's recipe
weight_decay    AdamW, with this decay
early_stopping  the weights of least loss on a fifth of the rows; training ends after so many epochs with no gain
denoising       denoising score matching (Vincent, 2011), with added noise of this share of σ
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from distshrink.arrays import Array
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.scores.paper_trainer import PaperTrainer
from distshrink.shrinkage.scores.stack import Stack
from distshrink.shrinkage.scores.training import Objective

_HELD_OUT = 5  # one row in so many

Generators = Sequence[np.random.Generator]


class Checkpoint(NamedTuple):
    epochs: int  # that were allowed
    parameters: Array  # a row for each network
    epochs_used: Array  # behind each row


def checkpoints(
    remedy: str, strength: float, datasets: Array, sigma: float, rngs: Generators, epochs: list[int], training: Row
) -> Iterator[Checkpoint]:
    """One run of training for each dataset, read after each number of `epochs`."""
    options = {key: training[key] for key in ("learning_rate", "batch_size", "device")}
    if remedy == "early_stopping":
        held_out, rest = np.split(datasets, [datasets.shape[1] // _HELD_OUT], axis=1)
        yield from _stopped_early(PaperTrainer(rest, rngs, **options), held_out, strength, epochs)
        return
    if remedy == "weight_decay":
        options["weight_decay"] = strength
    elif remedy == "denoising":
        options["objective"] = denoising_loss(strength * sigma, rngs)
    elif remedy != "none":
        raise ValueError(f"unknown remedy {remedy!r}")
    trainer = PaperTrainer(datasets, rngs, **options)
    for count in sorted(epochs):
        yield Checkpoint(count, trainer.parameters(count - trainer.epochs), np.full(len(rngs), count))


def _stopped_early(trainer: PaperTrainer, held_out: Array, patience: float, epochs: list[int]) -> Iterator[Checkpoint]:
    best, best_loss, best_epoch = trainer.parameters(), np.full(len(held_out), np.inf), np.zeros(len(held_out))
    for count in sorted(epochs):
        while trainer.epochs < count and (running := trainer.epochs - best_epoch < patience).any():
            parameters, loss = trainer.parameters(1), trainer.loss(held_out)
            gained = running & (loss < best_loss)
            best[gained], best_loss[gained], best_epoch[gained] = parameters[gained], loss[gained], trainer.epochs
        yield Checkpoint(count, best.copy(), best_epoch.copy())


def denoising_loss(spread: float, rngs: Generators) -> Objective:
    """E[½‖s(y + τε)‖² + s(y + τε)·ε/τ], which by Stein's lemma is the mean of J for Y + τε.

    Each ε is used with both signs, which cancels the part of the gradient's noise that grows as τ falls.
    """

    def loss(stack: Stack, y: Tensor) -> Tensor:
        noise = y.new_tensor(np.stack([rng.standard_normal(y.shape[1:]) for rng in rngs]))
        noise = torch.cat([noise, -noise], 1)
        value = stack(y.repeat(1, 2, 1) + spread * noise)
        return (value * (value / 2 + noise / spread)).sum(2).mean(1)

    return loss
