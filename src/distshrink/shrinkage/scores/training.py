"""Training by torch.optim: the one loop, and score matching for a stack of any modules."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import torch
from torch import Tensor, nn

from distshrink.arrays import Array
from distshrink.shrinkage.scores.stack import Stack

Objective = Callable[[Stack, Tensor], Tensor]  # from points (networks, rows, d) to each network's mean loss


def descend(
    optimiser: torch.optim.Optimizer, losses: Iterable[Tensor], after_step: Callable[[], object] = lambda: None
) -> bool:
    """One step for each batch's loss, which `losses` must compute only when asked. Did all stay finite?"""
    total: Tensor | float = 0.0
    for loss in losses:
        optimiser.zero_grad()
        loss.sum().backward()  # the networks of a stack share nothing, so each gets its own gradient
        optimiser.step()
        after_step()
        total = total + loss.detach().sum()
    weights = [weight for group in optimiser.param_groups for weight in group["params"]]
    return all(bool(torch.as_tensor(values).isfinite().all()) for values in [total, *weights])


def matching_losses(score: Callable[[Tensor], Tensor], y: Tensor) -> Tensor:
    """J = ½‖s‖² + ∇·s at each point of y (..., d), by automatic differentiation (Hyvärinen, 2005)."""
    y = y.detach().requires_grad_()
    value = score(y)
    losses = value.square().sum(-1) / 2
    for axis in range(y.shape[-1]):
        (gradient,) = torch.autograd.grad(value[..., axis].sum(), y, create_graph=True)
        losses = losses + gradient[..., axis]
    return losses


def score_matching(stack: Stack, y: Tensor) -> Tensor:
    return matching_losses(stack, y).mean(1)


class Trainer:
    """Trains one network on each (n, d) dataset, all as one stack. Each has its own generator, and shares nothing.

    The optimiser is AdamW, which without weight decay is the paper's Adam.
    """

    def __init__(
        self,
        networks: Sequence[nn.Module],
        datasets: Array,
        rngs: Sequence[np.random.Generator],
        *,
        objective: Objective = score_matching,
        learning_rate: float = 1e-3,
        weight_decay: float = 0.0,
        batch_size: int = 128,
        device: str = "cpu",
    ) -> None:
        self.datasets, self.rngs, self.objective = datasets, rngs, objective
        self.learning_rate, self.batch_size = learning_rate, batch_size
        self.device, self.dtype = available_device(device), next(networks[0].parameters()).dtype
        self.stack = Stack(networks, self._tensor(datasets[:, :batch_size]))
        self.optimiser = torch.optim.AdamW(self.stack.trainable(), learning_rate, weight_decay=weight_decay, fused=True)
        self.steps = self.epochs = 0

    def run_epoch(self) -> None:
        shuffled = [rows[rng.permutation(len(rows))] for rows, rng in zip(self.datasets, self.rngs, strict=True)]
        batches = self._batches(np.stack(shuffled))
        self.epochs += 1
        self.steps += len(batches)
        with training_mode():
            is_finite = descend(self.optimiser, (self.objective(self.stack, batch) for batch in batches))
        if not is_finite:
            raise FloatingPointError(
                f"the training loss turned NaN or infinite in epoch {self.epochs}; "
                f"lower the learning rate ({self.learning_rate:g}) or rescale the data"
            )

    def train(self, epochs: int) -> list[nn.Module]:
        """The networks after so many more epochs."""
        for _ in range(epochs):
            self.run_epoch()
        return self.stack.networks()

    def loss(self, datasets: Array, objective: Objective | None = None) -> Array:
        """Each network's mean loss on other data."""
        objective = objective or self.objective
        with training_mode():
            sums = [batch.shape[1] * objective(self.stack, batch).detach() for batch in self._batches(datasets)]
        return torch.stack(sums).sum(0).cpu().numpy() / datasets.shape[1]

    def _batches(self, datasets: Array) -> tuple[Tensor, ...]:
        return self._tensor(datasets).split(self.batch_size, dim=1)

    def _tensor(self, values: Array) -> Tensor:
        return torch.tensor(values, dtype=self.dtype, device=self.device)


@contextmanager
def training_mode() -> Iterator[None]:
    """Gradients are on, whatever the caller has set, and there is one thread.

    Small networks gain nothing from threads, which slow them tenfold on a busy machine.
    """
    previous = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.inference_mode(False), torch.enable_grad():
            yield
    finally:
        torch.set_num_threads(previous)


def load_optimisers() -> None:
    """The first optimiser of a process imports torch's compiler, which takes seconds. Call this before timing a fit."""
    torch.optim.Adam([torch.zeros(1)])


def available_device(device: str) -> torch.device:
    try:
        return torch.zeros(1, device=device).device
    except (RuntimeError, AssertionError) as error:
        raise ValueError(f"device {device!r} is not available: {str(error).splitlines()[0]}") from None
