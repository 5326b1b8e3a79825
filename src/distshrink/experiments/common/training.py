"""Trains the config's network once for each seed, all as one stack. `networks.py` reads what this returns."""

from collections.abc import Sequence

import numpy as np
import torch

from distshrink.arrays import Array
from distshrink.experiments.common.entries import BUILT_IN, Entries, Entry, blamed
from distshrink.experiments.common.samples import clean_and_noisy
from distshrink.experiments.common.signals import NamedSignal
from distshrink.experiments.common.user_network import build_module, check_module
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row
from distshrink.shrinkage.scores.closed_form_loss import ClosedFormLoss
from distshrink.shrinkage.scores.paper_trainer import PaperTrainer
from distshrink.shrinkage.scores.training import Trainer, score_matching


def train_networks(
    seed: int, cell: str, repeats: Sequence[int], datasets: Array, training: Row, network: Entry, *, fast: bool
) -> Arrays:
    """`fast` allows the gradient in closed form, which only the paper's network has."""
    rngs = [rng_for(seed, cell, repeat, "network") for repeat in repeats]
    options = {key: training[key] for key in ("learning_rate", "weight_decay", "batch_size", "device")}
    if network == BUILT_IN:
        trainer = PaperTrainer(datasets, rngs, objective=ClosedFormLoss() if fast else score_matching, **options)
        return {"parameters": trainer.parameters(training["epochs"])}
    seeds = np.array([rng.integers(2**62) for rng in rngs])
    with blamed("network", "training.network", network, cell):
        modules = [build_module(network, int(each)) for each in seeds]
        check_module(modules[0])
        modules = Trainer(modules, datasets, rngs, **options).train(training["epochs"])
        check_module(modules[0])  # again, since a last layer that starts at zero hides everything
    states = [module.state_dict() for module in modules]
    stacked = {f"state/{key}": torch.stack([state[key] for state in states]).cpu().numpy() for key in states[0]}
    return {"torch_seed": seeds, **stacked}


def networks_for_signals(
    seed: int, cells: str, signals: Entries, eta: float, seeds: int, train_size: int, training: Row, network: Entry
) -> Arrays:
    """For a larger study. One job serves several signals, since loading torch can take longer than training one's.

    `cells` names each signal's random streams, as a pattern over {signal}.
    """
    parts = []
    for name, entry in signals.items():
        cell, repeats = cells.format(signal=name), range(seeds)
        signal = NamedSignal(name, entry, cell)
        datasets = np.stack(
            [clean_and_noisy(signal, train_size, eta, rng_for(seed, cell, each))[1] for each in repeats]
        )
        trained = train_networks(seed, cell, repeats, datasets, training, network, fast=True)
        parts.append(trained | {"signal": np.full(seeds, name)})
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
