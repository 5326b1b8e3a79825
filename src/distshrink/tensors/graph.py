"""What it takes to differentiate someone else's score, in any of torch's gradient modes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import torch
from torch import Tensor
from torch.autograd.graph import get_gradient_edge
from torch.nn.attention import SDPBackend, sdpa_kernel

LevelScore = Callable[[Tensor, Tensor], Tensor]  # from y and σ


@contextmanager
def differentiating() -> Iterator[None]:
    """Record gradients, with the one kernel for attention that has second derivatives."""
    with torch.inference_mode(False), torch.enable_grad(), sdpa_kernel(SDPBackend.MATH):
        yield


def tracked(tensor: Tensor) -> Tensor:
    """A copy to differentiate in, still joined to the caller's graph if there is one."""
    return tensor.clone().requires_grad_()


def gradient(output: Tensor, points: Tensor, weights: Tensor | None = None, *, differentiable: bool = True) -> Tensor:
    """The gradient of a number, or of the sum of `weights * output`."""
    if not output.requires_grad:  # the derivative of a linear score is a constant
        return torch.zeros_like(points)
    return torch.autograd.grad(
        output, points, weights, create_graph=differentiable, retain_graph=True, materialize_grads=True
    )[0]


def checked_value(value: Any, y: Tensor) -> Tensor:
    """The score's output, in the dtype of `y`."""
    if not isinstance(value, Tensor) or value.shape != y.shape:
        got = f"shape {tuple(value.shape)}" if isinstance(value, Tensor) else type(value).__name__
        raise ValueError(f"the score must return a torch tensor of shape {tuple(y.shape)}, not {got}")
    return value.to(y.dtype)


def attached_value(score: Callable[[Tensor], Tensor], points: Tensor) -> Tensor:
    """The score's output, which autograd must be able to follow back to the points unless it is a constant."""
    value = checked_value(score(points), points)
    if depends_on(value, points):
        return value
    if (value == value[:1]).all() and (value == score(points + 1)).all():
        return value
    raise ValueError(
        "the score's output is detached from its input, so `second` cannot differentiate it; "
        "use torch operations throughout, outside torch.no_grad(), and create_graph=True in any call of autograd"
    )


def depends_on(value: Tensor, source: Tensor) -> bool:
    """Search the graph: a network's weights make its output require a gradient even from a detached input."""
    return get_gradient_edge(source).node in _nodes(value)


def has_other_leaves(value: Tensor, *ours: Tensor) -> bool:
    """Whether the caller could want a gradient: in the weights, or in whatever y and σ came from."""
    leaves = (node.variable for node in _nodes(value) if hasattr(node, "variable"))
    return any(all(leaf is not tensor for tensor in ours) for leaf in leaves)


def _nodes(value: Tensor) -> Iterator[Any]:
    pending: list[Any] = [get_gradient_edge(value).node] if value.requires_grad else []
    seen = set()
    while pending:
        node = pending.pop()
        if node is not None and node not in seen:
            seen.add(node)
            pending += [parent for parent, _ in node.next_functions]
            yield node
