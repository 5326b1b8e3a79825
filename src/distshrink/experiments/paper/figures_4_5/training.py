"""One network for each seed of a block."""

from typing import Any

from distshrink.experiments.common.networks import train_networks
from distshrink.pipeline.storage import Arrays


def train_block(data: Arrays, seed: int, signal: str, repeats: list[int], training: dict[str, Any]) -> Arrays:
    return {"parameters": train_networks(seed, signal, repeats, data["train"], training)}
