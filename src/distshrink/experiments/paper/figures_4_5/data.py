"""The samples behind Figures 4 and 5. `clean` is the X behind `noisy`."""

import numpy as np

from distshrink.experiments.common.entries import Entry
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.experiments.common.signals import NamedSignal
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays


def learned_data(
    seed: int, signal: str, entry: Entry, repeats: list[int], eta: float, train_size: int, test_size: int
) -> Arrays:
    """Arrays of shape (repeats, n, 2)."""
    law = NamedSignal(signal, entry, "the samples for Figures 4 and 5")
    draws = [
        (
            clean_and_noisy(law, train_size, eta, rng_for(seed, signal, repeat, "train"))[1],
            *clean_and_noisy(law, test_size, eta, rng_for(seed, signal, repeat, "test")),
            law.sample(test_size, rng_for(seed, signal, repeat, "independent")),
        )
        for repeat in repeats
    ]
    parts = map(np.stack, zip(*draws, strict=True))
    return dict(zip(("train", "clean", "noisy", "independent"), parts, strict=True))
