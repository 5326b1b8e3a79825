"""The maps of Liang, Distributional Shrinkage I (arXiv:2511.09500), on tensors of any shape.

With η half the variance to remove, s the score of the noisy data and J = ½‖s‖² + ∇·s:

    identity  y
    tweedie   y + 2η s
    first     y + η s
    second    y + η s − (η²/2) ∇J
"""

import math
from numbers import Integral, Real

import torch
from torch import Tensor

from distshrink.tensors.graph import LevelScore, checked_value
from distshrink.tensors.loss_gradient import axes, by_directions, by_heat_equation, probes, within_time_limit

_METHODS = ("identity", "tweedie", "first", "second")


def step(
    y: Tensor,
    score: LevelScore,
    sigma: float | Tensor,
    to: float | Tensor = 0.0,
    method: str = "second",
    divergence: str | int = "exact",
) -> Tensor:
    """Move the batch `y`, of shape (n, ...), from the noise level `sigma` down to `to`.

    `score(y, sigma)` returns the shape of `y`, and treats each of the n items on its own. It gets `sigma` as a
    tensor with no dimensions. The result has the shape, dtype and device of `y`, and carries gradients.

    `divergence` says how `second` finds ∇J: "exact", a number of Hutchinson probes, or "heat" for a score that
    follows `sigma` under Gaussian noise.

    >>> def score(y, sigma):  # of a standard normal signal
    ...     return -y / (1 + sigma**2)
    >>> step(torch.ones(1, 2), score, sigma=1.0)
    tensor([[0.7188, 0.7188]])
    """
    _check_batch(y)
    _check_levels(sigma, to)
    _check_choices(method, divergence)
    if method == "identity" or sigma == 0 or y.numel() == 0:
        return y.clone()

    eta = (sigma**2 - to**2) / 2
    level = torch.as_tensor(sigma, dtype=y.dtype, device=y.device)

    def at_level(points: Tensor) -> Tensor:
        # The copy lets autograd save a level that was made in inference mode.
        return checked_value(score(points, level.clone()), points)

    if method == "tweedie":
        return y + 2 * eta * at_level(y)
    if method == "first":
        return y + eta * at_level(y)
    if divergence == "heat":
        s, loss_gradient = by_heat_equation(score, y, level)
    elif divergence == "exact":
        s, loss_gradient = by_directions(at_level, y, within_time_limit(axes(y), y[0].numel()))
    else:
        s, loss_gradient = by_directions(at_level, y, probes(y, int(divergence)))
    return y + eta * s - eta**2 / 2 * loss_gradient


def _check_batch(y: Tensor) -> None:
    if not isinstance(y, Tensor):
        raise TypeError(f"y must be a torch tensor, not {type(y).__name__}; for arrays and tables, use `denoise`")
    if not y.is_floating_point():
        raise TypeError(f"y must hold floating-point numbers, not {y.dtype}")
    if y.ndim == 0:
        raise ValueError("y must be a batch, of shape (n, ...), not a single number")


def _check_levels(sigma: float | Tensor, to: float | Tensor) -> None:
    for name, level in (("sigma", sigma), ("to", to)):
        if isinstance(level, Tensor) and level.ndim > 0:
            raise ValueError(f"{name} must be one number for the whole batch, not of shape {tuple(level.shape)}")
        if not isinstance(level, Real | Tensor):
            raise TypeError(f"{name} must be a number, not {type(level).__name__}")
    if not 0 <= to <= sigma < math.inf:
        raise ValueError(f"the noise levels must be finite, with 0 ≤ to ≤ sigma; got sigma={sigma} and to={to}")


def _check_choices(method: str, divergence: str | int) -> None:
    if method not in _METHODS:
        raise ValueError(f"unknown method {method!r}; choose from {', '.join(_METHODS)}")
    is_count = isinstance(divergence, Integral) and not isinstance(divergence, bool) and int(divergence) > 0
    if not is_count and divergence not in ("exact", "heat"):
        raise ValueError(f"divergence must be 'exact', 'heat' or a positive number of probes, not {divergence!r}")
