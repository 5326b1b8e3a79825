"""The networks for one η. Apart from the measuring, so that a larger sample reuses them."""

import numpy as np

from distshrink.distributions.paper import SIGNALS, paper_signal
from distshrink.experiments.common.networks import train_networks
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row


def sweep_networks(seed: int, eta: float, seeds: int, train_size: int, training: Row) -> Arrays:
    networks, repeats = {}, list(range(seeds))
    for signal in SIGNALS:
        name, law = f"learned_sweep/{signal}/{eta}", paper_signal(signal)
        datasets = np.stack([clean_and_noisy(law, train_size, eta, rng_for(seed, name, each))[1] for each in repeats])
        networks[signal] = train_networks(seed, name, repeats, datasets, training)
    return networks
