"""Trains with one remedy on some signals, all as one stack."""

import itertools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.common.samples import Sampler, clean_and_noisy
from distshrink.experiments.extensions.training_length.remedies import checkpoints
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row


class Trained(NamedTuple):
    signal: str
    seed: int
    epochs: int
    epochs_used: int
    parameters: Array


def trained_networks(
    seed: int, signals: Mapping[str, Sampler], seeds: int, remedy: str, strength: float, recipe: Row
) -> Iterator[Trained]:
    """Every remedy gets the same rows and the same first weights, so that errors can be paired by seed."""
    runs, eta = list(itertools.product(signals, range(seeds))), recipe["eta"]
    datasets = [
        clean_and_noisy(signals[name], recipe["train_size"], eta, rng_for(seed, "training_length", name, repeat))[1]
        for name, repeat in runs
    ]
    rngs = [rng_for(seed, "training_length", name, repeat, "network") for name, repeat in runs]
    found = checkpoints(remedy, strength, np.stack(datasets), np.sqrt(2 * eta), rngs, recipe["checkpoints"], recipe)
    for epochs, parameters, used in found:
        for (name, repeat), row, count in zip(runs, parameters, used, strict=True):
            yield Trained(name, repeat, epochs, int(count), row)


def fresh_sample(seed: int, name: str, signal: Sampler, eta: float, size: int) -> tuple[Array, Array]:
    """Clean and noisy rows that no network has seen."""
    return clean_and_noisy(signal, size, eta, rng_for(seed, "training_length", name, "test"))
