"""A score s and the gradient of J = ½‖s‖² + ∇·s, by autograd. Every tensor has the shape (n, ...) of the batch."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from time import monotonic

import torch
from torch import Tensor

from distshrink.tensors.graph import (
    LevelScore,
    attached_value,
    depends_on,
    differentiating,
    gradient,
    has_other_leaves,
    tracked,
)

# Each direction holds a graph until its group is differentiated, and each group costs one more backward pass.
_GROUP = 4
_TIME_LIMIT = 3600  # seconds, for one exact divergence


def by_directions(score: Callable[[Tensor], Tensor], y: Tensor, directions: Iterable[Tensor]) -> tuple[Tensor, Tensor]:
    """s and ∇J, with ∇·s = Σ uᵀ(∇s)u over the directions u. The score need not be a gradient."""
    grad_enabled = torch.is_grad_enabled()
    with differentiating():
        points = tracked(y)
        s = attached_value(score, points)
        keep_graph = grad_enabled and has_other_leaves(s, points)

        # J is summed over the batch, since an item's J depends on that item alone.
        loss_gradient, part_of_loss = torch.zeros_like(points), s.square().sum() / 2
        for number, u in enumerate(directions):
            if number > 0 and number % _GROUP == 0:
                loss_gradient = loss_gradient + gradient(part_of_loss, points, differentiable=keep_graph)
                part_of_loss = s.new_zeros(())
            part_of_loss = part_of_loss + (gradient(s, points, u) * u).sum()
        loss_gradient = loss_gradient + gradient(part_of_loss, points, differentiable=keep_graph)
    return s if keep_graph else s.detach(), loss_gradient


def by_heat_equation(score: LevelScore, y: Tensor, sigma: Tensor) -> tuple[Tensor, Tensor]:
    """s and ∇J = (∂s/∂σ)/σ − (∇s)s, which holds where s is the score under Gaussian noise of every level σ.

    That is one Jacobian-vector product, along (−s, 1/σ). It is taken by two backward passes, since forward mode
    would need a pass for s first, and fails in the group norms of common image models.
    """
    grad_enabled = torch.is_grad_enabled()
    with differentiating():
        points, level = tracked(y), tracked(sigma)
        s = attached_value(lambda at: score(at, level), points)
        if not depends_on(s, level):
            raise ValueError(
                "divergence='heat' differentiates the score in sigma, but its output ignores sigma or is detached "
                "from it; keep sigma a tensor throughout, or use 'exact' or a number of probes"
            )
        keep_graph = grad_enabled and has_other_leaves(s, points, level)

        # These are linear in the weights, so differentiating in the weights transposes the Jacobian.
        weights = torch.zeros_like(s, requires_grad=True)
        in_y, in_sigma = torch.autograd.grad(s, (points, level), weights, create_graph=True, materialize_grads=True)
        loss_gradient = gradient(in_sigma / level - (in_y * s).sum(), weights, differentiable=keep_graph)
    return s if keep_graph else s.detach(), loss_gradient


def axes(y: Tensor) -> Iterator[Tensor]:
    """The unit vectors, which give the exact divergence."""
    size = math.prod(y.shape[1:])
    for index in range(size):
        unit = torch.zeros(size, dtype=y.dtype, device=y.device)
        unit[index] = 1
        yield unit.reshape(y.shape[1:]).expand(y.shape)


def probes(y: Tensor, count: int) -> Iterator[Tensor]:
    """Random signs from torch's generator, scaled to give Hutchinson's unbiased estimate of the divergence."""
    for _ in range(count):
        signs = 2 * torch.randint(2, y.shape, dtype=y.dtype, device=y.device) - 1
        yield signs / math.sqrt(count)


def within_time_limit(directions: Iterator[Tensor], count: int) -> Iterator[Tensor]:
    """The directions, until the pace at which they are used shows that the rest would take too long."""
    untimed = _GROUP + 1  # until the first group is differentiated, since a model's first passes may be its slowest
    yield from islice(directions, untimed)
    start = monotonic()
    for timed, direction in enumerate(directions):
        if timed >= _GROUP:
            remaining = (monotonic() - start) / timed * (count - untimed - timed)
            if remaining > _TIME_LIMIT:
                raise ValueError(
                    f"the exact divergence over {count:,} values an item would take about {remaining / 3600:.1f} "
                    "hours; use divergence='heat', a number of probes such as divergence=4, or a smaller batch"
                )
        yield direction
