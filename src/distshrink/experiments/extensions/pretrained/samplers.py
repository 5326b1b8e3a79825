"""Ways from pure noise to an image. Each goes down a list of noise levels, and ends with Tweedie's step to none."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from distshrink.arrays import Array
from distshrink.experiments.extensions.pretrained.model import Model
from distshrink.tensors.loss_gradient import by_heat_equation
from distshrink.tensors.maps import step

# A step of second order is charged for a value and one directional derivative, which a finite difference would give
# in one more pass. Autograd's exact derivative costs more than that, so the count favours these two methods.
_SECOND_ORDER = ("second", "second_in_sigma")
_BATCH = 8  # images at a time; a step of second order holds about 250 MB for each image of CIFAR-10
KARRAS_POWER = 1 / 7


class Spacing(NamedTuple):
    """Levels from `top` to `bottom`, equally spaced in σ^power. Power 0 is geometric, and 1/7 is Karras et al.'s."""

    top: float
    bottom: float
    power: float

    def levels(self, count: int) -> Array:
        if self.power == 0:
            return np.geomspace(self.top, self.bottom, count)
        return np.linspace(self.top**self.power, self.bottom**self.power, count) ** (1 / self.power)


@torch.no_grad()
def sample(model: Model, method: str, z: Tensor, passes: int, spacing: Spacing, rng: np.random.Generator) -> Tensor:
    """Images from the standard normal starts `z`, in at most `passes` passes each. Only `stochastic` uses `rng`."""
    steps = (passes - 1) // (2 if method in _SECOND_ORDER else 1)  # one pass is kept for the last step
    levels = spacing.levels(steps + 1)
    return torch.cat([_sample_batch(model, method, batch, levels, rng) for batch in batches(z)])


@torch.no_grad()
def converged(model: Model, z: Tensor, passes: int, spacing: Spacing) -> Tensor:
    """The end of the probability flow from `z`, by DPM-Solver++ of third order."""
    levels = spacing.levels(passes)
    ends = [_by_diffusers(model, _scheduler("dpm_solver", levels, order=3), batch, levels) for batch in batches(z)]
    return torch.cat(ends)


def batches(images: Tensor) -> tuple[Tensor, ...]:
    return images.split(_BATCH)


def _sample_batch(model: Model, method: str, z: Tensor, levels: Array, rng: np.random.Generator) -> Tensor:
    if method in ("ddim", "dpm_solver"):
        return _by_diffusers(model, _scheduler(method, levels), z, levels)
    y = math.sqrt(1 + levels[0] ** 2) * z
    for sigma, to in pairwise(levels.tolist()):
        y = _move(model, method, y, sigma, to, rng)
    return step(y, model.score, levels[-1], method="tweedie")


def _move(model: Model, method: str, y: Tensor, sigma: float, to: float, rng: np.random.Generator) -> Tensor:
    if method == "stochastic":  # Euler–Maruyama
        fresh = model.tensor(rng.standard_normal(y.shape))
        return step(y, model.score, sigma, to, "tweedie") + math.sqrt(sigma**2 - to**2) * fresh
    if method == "second_in_sigma":
        return _second_in_sigma(model, y, sigma, to)
    return step(y, model.score, sigma, to, method, divergence="heat")


def _second_in_sigma(model: Model, y: Tensor, sigma: float, to: float) -> Tensor:
    """The flow's Taylor series to second order in σ, where `second` is that in η. To first order, this is DDIM.

    With δ = σ − to, it is y + η s − ((σδ)²/2) ∇J, so only the weight of ∇J differs from that in `second`.
    """
    s, loss_gradient = by_heat_equation(model.score, y, model.tensor(sigma))
    eta = (sigma**2 - to**2) / 2
    return y + eta * s - (sigma * (sigma - to)) ** 2 / 2 * loss_gradient


def _scheduler(method: str, levels: Array, order: int = 2) -> Any:
    """A scheduler whose timesteps are exactly these levels, since DDIMScheduler takes only equal strides."""
    from diffusers import DDIMScheduler, DPMSolverMultistepScheduler

    kept = 1 / (1 + levels[::-1] ** 2)
    betas = 1 - kept / np.concatenate([[1], kept[:-1]])
    schedule = {"num_train_timesteps": len(levels), "trained_betas": betas.tolist()}
    if method == "ddim":
        scheduler = DDIMScheduler(**schedule, clip_sample=False)  # clipping would lead to another flow
        scheduler.set_timesteps(len(levels))
    else:
        scheduler = DPMSolverMultistepScheduler(**schedule, solver_order=order)
        scheduler.set_timesteps(timesteps=list(reversed(range(len(levels)))))
    return scheduler


def _by_diffusers(model: Model, scheduler: Any, z: Tensor, levels: Array) -> Tensor:
    """Its schedulers work on y/√(1 + σ²)."""
    scaled = z
    for timestep, sigma in zip(scheduler.timesteps, levels.tolist(), strict=True):
        noise = model.noise(math.sqrt(1 + sigma**2) * scaled, model.tensor(sigma))
        scaled = scheduler.step(noise, timestep, scaled).prev_sample
    return scaled
