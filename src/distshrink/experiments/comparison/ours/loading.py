"""Keeps the loading of torch out of a fit's time, as the peers' imports are kept out of theirs."""

from distshrink.arrays import Array
from distshrink.experiments.comparison import clock
from distshrink.observations.observe import WIDE_DIMENSION


def load_torch_if_needed(y: Array) -> None:
    """Only wide tables train a network, so the jobs of narrow ones are spared the seconds that this takes."""
    if y.shape[1] >= WIDE_DIMENSION:
        with clock.not_charged():
            from distshrink.shrinkage.scores.training import load_optimisers

            load_optimisers()
