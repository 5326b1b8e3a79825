"""The jobs that run the network. They only store images, so a change to a measure or a figure repeats none of them."""

import math

import numpy as np
import torch
from torch import Tensor

from distshrink.arrays import Array
from distshrink.experiments.extensions.pretrained.model import Model, load_model
from distshrink.experiments.extensions.pretrained.samplers import KARRAS_POWER, Spacing, batches, converged, sample
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row
from distshrink.tensors.maps import step

# The arguments of `step`. The heat equation is a shortcut to ∇J, and a probe estimates the paper's formula itself.
_MAPS: dict[str, Row] = {
    "identity": {"method": "identity"},
    "tweedie": {"method": "tweedie"},
    "first": {"method": "first"},
    "second": {"method": "second", "divergence": "heat"},
    "second_probe": {"method": "second", "divergence": 1},
}


def converged_images(seed: int, model: str, device: str, starts: str, count: int, passes: int, ladders: Row) -> Arrays:
    """The starts `z` and the ends of their flows. `starts` is "development" or "reported".

    The reported starts also get `coarser`, their ends in half the passes, which shows how far the flow has converged.
    `others` are twice as many images from other starts, in a quarter of the passes: enough for their distribution.
    """
    loaded, spacing = load_model(model, device), _usual_spacing(ladders)
    loaded.require_levels(*ladders["top"], *ladders["bottom"])
    z = loaded.normal(count, seed, "pretrained", starts)
    found = {"z": z, "images": converged(loaded, z, passes, spacing)}
    if starts == "reported":
        found["coarser"] = converged(loaded, z, passes // 2, spacing)
        other_starts = loaded.normal(2 * count, seed, "pretrained", "others")
        found["others"] = converged(loaded, other_starts, passes // 4, spacing)
    return {name: _finite_array(images, "the converged flow") for name, images in found.items()}


def sampled_images(
    converged: Arrays, search: list[Row], seed: int, model: str, device: str, method: str, main: int, ladders: Row
) -> Arrays:
    """One run for each budget with its chosen spacing, then one of `main` passes with the usual spacing."""
    loaded = load_model(model, device)
    chosen = sorted((row for row in search if row["chosen"]), key=lambda row: row["passes"])
    runs = [("sampler", row["passes"], Spacing(row["top"], row["bottom"], row["power"])) for row in chosen]
    runs.append(("usual_spacing", main, _usual_spacing(ladders)))

    z, images = loaded.tensor(converged["z"]), []
    for experiment, passes, spacing in runs:
        rng = rng_for(seed, "pretrained", experiment, passes)
        images.append(_finite_array(sample(loaded, method, z, passes, spacing, rng), f"{method} in {passes} passes"))
    experiments, budgets, spacings = map(np.array, zip(*runs, strict=True))
    return {
        "method": np.array(method),
        "experiments": experiments,
        "passes": budgets,
        "spacings": spacings,
        "images": np.array(images),
    }


def denoised_images(converged: Arrays, seed: int, model: str, device: str, sigmas: list[float]) -> Arrays:
    """The model's own images, with noise added and one map applied: [noise, σ, map, image, ...].

    `again` is a second draw of the noisy images: [noise, σ, image, ...].
    """
    loaded, clean = load_model(model, device), converged["images"]
    loaded.require_levels(*sigmas)
    noises, sigmas = ["gaussian", "laplace"], sorted(sigmas)
    images = np.empty((len(noises), len(sigmas), len(_MAPS), *clean.shape), clean.dtype)
    again = np.empty((len(noises), len(sigmas), *clean.shape), clean.dtype)
    for row, noise in enumerate(noises):
        for column, sigma in enumerate(sigmas):
            rng = rng_for(seed, "pretrained", noise, sigma)
            noisy, again[row, column] = clean + sigma * _unit_noise(noise, (2, *clean.shape), rng)
            torch.manual_seed(int(rng.integers(2**63)))  # for the probes
            images[row, column] = [_denoised(loaded, noisy, sigma, name) for name in _MAPS]
    labels = {"noises": noises, "sigmas": sigmas, "methods": list(_MAPS)}
    return {name: np.array(values) for name, values in labels.items()} | {"images": images, "again": again}


@torch.no_grad()
def _denoised(model: Model, noisy: Array, sigma: float, name: str) -> Array:
    moved = [step(batch, model.score, sigma, **_MAPS[name]) for batch in batches(model.tensor(noisy))]
    return _finite_array(torch.cat(moved), f"{name} at σ = {sigma:g}")


def _unit_noise(noise: str, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    return rng.standard_normal(shape) if noise == "gaussian" else rng.laplace(scale=math.sqrt(0.5), size=shape)


def _usual_spacing(ladders: Row) -> Spacing:
    """Karras et al.'s, over the whole range of levels."""
    top, bottom = max(ladders["top"]), min(ladders["bottom"])
    if top <= bottom:
        raise ValueError(f"in pretrained.spacings, the greatest top, {top}, must exceed the least bottom, {bottom}")
    return Spacing(top, bottom, KARRAS_POWER)


def _finite_array(images: Tensor, source: str) -> Array:
    if not images.isfinite().all():
        raise ValueError(f"the images from {source} are not finite")
    return images.cpu().numpy()
