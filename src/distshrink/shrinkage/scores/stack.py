"""Networks of one architecture, evaluated together. Each product then serves them all, which small networks need."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.func import functional_call, stack_module_state, vmap

State = dict[str, Tensor]


class Stack:
    """Inputs, outputs and weights have a leading axis, with one entry for each network.

    `example` is a batch of inputs. It shows whether `vmap` can run the networks; if not, they run in turn.
    """

    def __init__(self, networks: Sequence[nn.Module], *example: Tensor) -> None:
        self._networks = [network.to(example[0].device) for network in networks]
        self.weights, self._buffers = stack_module_state(self._networks)
        self.runs_together = len(networks) > 1 and self._vmap_agrees(*example)

    def __call__(self, *inputs: Tensor) -> Tensor:
        return self._together(*inputs) if self.runs_together else self._in_turn(*inputs)

    def trainable(self) -> list[Tensor]:
        return [weight for weight in self.weights.values() if weight.requires_grad]

    def networks(self) -> list[nn.Module]:
        """The modules that were given, with the weights as they are now."""
        with torch.no_grad():
            for index, network in enumerate(self._networks):
                state = self._state_of(index)
                for name, tensor in [*network.named_parameters(), *network.named_buffers()]:
                    tensor.copy_(state[name])
        return self._networks

    def _state_of(self, index: int) -> State:
        return {name: tensor[index] for name, tensor in (self.weights | self._buffers).items()}

    def _together(self, *inputs: Tensor) -> Tensor:
        def one_network(state: State, arguments: tuple[Tensor, ...]) -> Tensor:
            return functional_call(self._networks[0], state, arguments)

        return vmap(one_network)(self.weights | self._buffers, inputs)

    def _in_turn(self, *inputs: Tensor) -> Tensor:
        outputs = [
            functional_call(network, self._state_of(index), tuple(each[index] for each in inputs))
            for index, network in enumerate(self._networks)
        ]
        return torch.stack(outputs)

    def _vmap_agrees(self, *example: Tensor) -> bool:
        """It refuses dropout, branches on the data and calls of autograd."""
        if any(isinstance(value, Tensor) for module in self._networks[0].modules() for value in vars(module).values()):
            return False  # a tensor that is neither weight nor buffer would be taken from the first network alone
        try:
            return torch.allclose(self._together(*example), self._in_turn(*example), rtol=1e-3, atol=1e-5)
        except RuntimeError:
            return False
