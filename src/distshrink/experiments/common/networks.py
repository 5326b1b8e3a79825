"""Score networks as the jobs store them, and as scores. torch is loaded only where it is needed.

Every stored array has one entry for each network. The paper's network is the flat `parameters`. A user's is the
`torch_seed` that it was built with, and its state under `state/`.
"""

from typing import TYPE_CHECKING

import numpy as np

from distshrink.experiments.common.entries import BUILT_IN, Entry, blamed
from distshrink.experiments.common.signals import DIMENSION
from distshrink.pipeline.storage import Arrays
from distshrink.shrinkage.scores.base import Score
from distshrink.shrinkage.scores.network import NetworkScore

if TYPE_CHECKING:
    from torch import nn


def of_signal(networks: Arrays, signal: str) -> Arrays:
    """From a file that holds the networks of several signals."""
    return {key: values[networks["signal"] == signal] for key, values in networks.items()}


def fast_scores(networks: Arrays, network: Entry) -> list[Score]:
    """For the larger studies: in closed form if the network is the paper's, and in float32, as it was trained."""
    if network == BUILT_IN:
        return [NetworkScore(parameters, DIMENSION, np.float32) for parameters in networks["parameters"]]
    return autograd_scores(networks, network)


def autograd_scores(networks: Arrays, network: Entry) -> list[Score]:
    """With derivatives by automatic differentiation."""
    import torch

    from distshrink.experiments.common.user_network import build_module
    from distshrink.shrinkage.scores.paper_network import from_vector

    if network == BUILT_IN:
        return [_as_score(from_vector(parameters, DIMENSION)) for parameters in networks["parameters"]]
    scores = []
    for index, seed in enumerate(networks["torch_seed"]):
        with blamed("network", "training.network", network, "loading"):
            module = build_module(network, int(seed))
            state = {key: torch.tensor(networks[f"state/{key}"][index]) for key in module.state_dict()}
            module.load_state_dict(state)
        scores.append(_as_score(module))
    return scores


def _as_score(module: "nn.Module") -> Score:
    from distshrink.shrinkage.scores.autograd import AutogradScore

    dtype = next(module.eval().requires_grad_(False).parameters()).dtype
    return AutogradScore(lambda y: module(y.to(dtype)), DIMENSION)
