"""The score network of the paper's Section 6."""

import numpy as np
import torch
from torch import Tensor, nn

from distshrink.arrays import Array
from distshrink.shrinkage.scores.layers import DEPTH, WIDTH, initial_parameters, split_layers


class PaperNetwork(nn.Module):
    """From (n, d) to (n, d): a linear layer in, three layers z → z + tanh(Wz + b) of width 64, a linear layer out."""

    def __init__(self, dimension: int) -> None:
        super().__init__()
        self.first = nn.Linear(dimension, WIDTH)
        self.hidden = nn.ModuleList(nn.Linear(WIDTH, WIDTH) for _ in range(DEPTH))
        self.last = nn.Linear(WIDTH, dimension)

    def forward(self, y: Tensor) -> Tensor:
        state = self.first(y)
        for layer in self.hidden:
            state = state + torch.tanh(layer(state))
        return self.last(state)


def drawn_network(dimension: int, rng: np.random.Generator) -> PaperNetwork:
    """An untrained network. Its weights come from NumPy, and so are alike on every device and version of torch."""
    return from_vector(initial_parameters(dimension, rng), dimension)


def from_vector(parameters: Array, dimension: int, dtype: torch.dtype = torch.float32) -> PaperNetwork:
    """`parameters` are laid out as in `layers.py`, which is how saved denoisers hold them."""
    with torch.random.fork_rng(devices=[]):  # the weights that torch draws are dropped, and must not move its seed
        network = PaperNetwork(dimension).to("cpu", dtype)
    with torch.no_grad():
        for linear, layer in zip(_linear_layers(network), split_layers(parameters, dimension), strict=True):
            linear.weight.copy_(torch.tensor(layer[:-1]).T)
            linear.bias.copy_(torch.tensor(layer[-1]))
    return network


def to_vector(network: nn.Module) -> Array:
    """The reverse of `from_vector`."""
    layers = [torch.vstack([linear.weight.T, linear.bias]) for linear in _linear_layers(network)]
    return torch.cat([layer.flatten() for layer in layers]).detach().cpu().numpy()


def _linear_layers(network: nn.Module) -> list[nn.Linear]:
    return [module for module in network.modules() if isinstance(module, nn.Linear)]
