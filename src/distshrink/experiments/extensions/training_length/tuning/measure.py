"""One strength of one remedy."""

import numpy as np

from distshrink.experiments.extensions.training_length.runs import fresh_sample, trained_networks
from distshrink.experiments.extensions.training_length.signals import DEVELOPMENT_SIGNALS
from distshrink.metrics.slices import Projections
from distshrink.pipeline.storage import Row
from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores.network import NetworkScore


def tuning_rows(seed: int, candidate: str, development_seeds: int, test_size: int, recipe: Row) -> list[Row]:
    """A candidate is remedy-strength. The error is the sliced W₁ of `second`."""
    remedy, strength = candidate.split("-", 1)
    sigma, samples = np.sqrt(2 * recipe["eta"]), {}
    for name, signal in DEVELOPMENT_SIGNALS.items():
        clean, noisy = fresh_sample(seed, name, signal, recipe["eta"], test_size)
        samples[name] = Projections(clean), noisy
    rows = []
    for run in trained_networks(seed, DEVELOPMENT_SIGNALS, development_seeds, remedy, float(strength), recipe):
        reference, noisy = samples[run.signal]
        moved = apply_map(noisy, sigma, "second", NetworkScore(run.parameters, 2, np.float32))
        labels = {"remedy": remedy, "strength": float(strength), "signal": run.signal, "seed": run.seed}
        rows.append(labels | {"epochs": run.epochs, "error": Projections(moved).distance(reference)})
    return rows
