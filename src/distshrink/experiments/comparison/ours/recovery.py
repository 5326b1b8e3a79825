"""`recover`, scored on draws from the law that it finds, as the peers are."""

from operator import attrgetter
from typing import Any

from numpy.random import Generator

from distshrink import api
from distshrink.arrays import Array
from distshrink.experiments.comparison.answer import Answer
from distshrink.experiments.comparison.ours.loading import load_torch_if_needed
from distshrink.noise import Replicates


def recover(y: Array, errors: float | Array, rng: Generator, draws: int, readings: Array | None = None) -> Answer:
    load_torch_if_needed(y)
    found = api.recover(y, errors) if readings is None else api.recover(readings, Replicates())
    return _answer(found, rng, draws)


def recover_kurtosis(y: Array, errors: float | Array, kurtosis: float, rng: Generator, draws: int) -> Answer:
    load_torch_if_needed(y)
    return _answer(api.recover(y, errors, kurtosis=kurtosis), rng, draws)


def _answer(found: Any, rng: Generator, draws: int) -> Answer:
    sample = found.sample(draws, int(rng.integers(2**32)))
    return Answer(sample, lambda: attrgetter("mean", "low", "high")(found.individuals()), found)
