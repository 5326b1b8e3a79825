"""One network for each seed of a block, trained by automatic differentiation as in the paper."""

from distshrink.experiments.common.entries import Entry
from distshrink.experiments.common.training import train_networks
from distshrink.pipeline.storage import Arrays, Row


def train_block(data: Arrays, seed: int, signal: str, repeats: list[int], training: Row, network: Entry) -> Arrays:
    return train_networks(seed, signal, repeats, data["train"], training, network, fast=False)
