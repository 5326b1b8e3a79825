"""Builds the module that `training.network` names, and checks that it can be a score."""

from copy import deepcopy
from pkgutil import resolve_name

import torch
from torch import nn

from distshrink.experiments.common.entries import Entry
from distshrink.experiments.common.signals import DIMENSION

_PROBED_ROWS = 5


def build_module(network: Entry, seed: int) -> nn.Module:
    """One seed gives one module, down to any random features that it keeps outside its state."""
    torch.manual_seed(seed)
    module = resolve_name(network["function"])(DIMENSION)
    if not isinstance(module, nn.Module):
        raise TypeError(f"it must return a torch.nn.Module, not {type(module).__name__}")
    if not any(weight.requires_grad for weight in module.parameters()):
        raise ValueError("the module has no weights to train")
    return module


def check_module(module: nn.Module) -> None:
    """Derivatives are taken of sums over rows, which is right only if each output follows from its own row alone."""
    probe = deepcopy(module).cpu()
    y = torch.linspace(-1, 2, _PROBED_ROWS * DIMENSION, dtype=next(probe.parameters()).dtype)
    y = y.view(_PROBED_ROWS, DIMENSION).requires_grad_()
    value = probe(y)
    if not isinstance(value, torch.Tensor) or value.shape != y.shape:
        found = tuple(value.shape) if isinstance(value, torch.Tensor) else type(value).__name__
        raise ValueError(f"the module must map (n, d) to (n, d), but for {tuple(y.shape)} it returned {found}")
    if not value.isfinite().all():
        raise ValueError("the module's output is NaN or infinite")
    (gradient,) = torch.autograd.grad(value[0].square().sum(), y, allow_unused=True)
    if gradient is None:
        raise ValueError("the module's output is detached from its input, so it has no divergence")
    if gradient[1:].any():
        raise ValueError("the module mixes the rows of a batch, as BatchNorm does; use LayerNorm, or none")
