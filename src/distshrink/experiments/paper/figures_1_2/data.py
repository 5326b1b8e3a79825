"""The samples behind Figures 1 and 2. `clean` is the X behind `noisy`."""

from typing import Any

import numpy as np

from distshrink.distributions.mixture import GaussianMixture
from distshrink.distributions.paper import Signal, paper_signal
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays


def illustration_signals(settings: dict[str, Any]) -> list[Signal]:
    """One signal for each row of Figure 1 or 2."""
    if "mixtures" not in settings:
        return [paper_signal("gaussian")]
    return [GaussianMixture(row["weights"], row["means"], row["variances"]) for row in settings["mixtures"]]


def illustration_data(seed: int, figure: str, settings: dict[str, Any]) -> Arrays:
    pairs = [
        clean_and_noisy(signal, settings["n"], settings["eta"], rng_for(seed, figure, row))
        for row, signal in enumerate(illustration_signals(settings))
    ]
    return dict(zip(("clean", "noisy"), np.stack(pairs, axis=1), strict=True))
