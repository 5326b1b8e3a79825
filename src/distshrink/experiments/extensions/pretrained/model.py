"""A diffusion model from diffusers, as the score of Y = X + σZ."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

from distshrink.arrays import Array
from distshrink.pipeline.seeds import rng_for

_PREDICTIONS = ("epsilon", "v_prediction", "sample")


@dataclass(frozen=True)
class Model:
    """The network sees y/√(1 + σ²) at a timestep t, where σ² = (1 − ᾱₜ)/ᾱₜ."""

    network: Any
    log_sigmas: Tensor  # of each timestep, rising
    prediction: str  # what the network was trained to give

    def noise(self, y: Tensor, sigma: Tensor) -> Tensor:
        """The network's estimate of Z."""
        scale = (1 + sigma**2).sqrt()
        output = self.network(y / scale, self.timestep(sigma)).sample
        if self.prediction == "v_prediction":
            return output / scale + sigma * y / scale**2
        if self.prediction == "sample":
            return (y - output) / sigma
        return output

    def score(self, y: Tensor, sigma: Tensor) -> Tensor:
        return -self.noise(y, sigma) / sigma

    def timestep(self, sigma: Tensor) -> Tensor:
        """Linear in log σ between whole timesteps, so that the score has a derivative in σ."""
        after = torch.searchsorted(self.log_sigmas, sigma.detach().log()).clamp(1, len(self.log_sigmas) - 1)
        low, high = self.log_sigmas[torch.stack([after - 1, after])]
        return after - 1 + (sigma.log() - low) / (high - low)

    def require_levels(self, *sigmas: float) -> None:
        least, greatest = self.log_sigmas[[0, -1]].exp().tolist()
        for sigma in sigmas:
            if not least <= sigma <= greatest:
                raise ValueError(
                    f"the model knows noise levels from {least:.4g} to {greatest:.4g}, "
                    f"but the config asks for {sigma:g} under `pretrained`"
                )

    def normal(self, count: int, *names: str | int | float) -> Tensor:
        """Standard normal images from the named stream. They are the same on every device."""
        return self.tensor(rng_for(*names).standard_normal((count, *self.shape)))

    def tensor(self, values: Array | float) -> Tensor:
        return torch.as_tensor(values, dtype=torch.float32, device=self.log_sigmas.device)

    @property
    def shape(self) -> tuple[int, ...]:
        size = self.network.config.sample_size
        return (self.network.config.in_channels, *((size, size) if isinstance(size, int) else size))


def load_model(name: str, device: str) -> Model:
    """`name` is a model on the Hugging Face Hub or a folder, with an unconditional UNet2DModel and its scheduler."""
    try:
        from diffusers import DDPMScheduler, UNet2DModel
    except ImportError as error:
        raise ImportError(
            "the study `pretrained` needs diffusers: run `make pretrained`, or pip install 'distshrink[pretrained]'"
        ) from error

    _require_device(device)
    schedule, _ = _load_part(DDPMScheduler.load_config, name, "scheduler")
    settings, subfolder = _load_part(UNet2DModel.load_config, name, "unet")
    _require_supported(name, settings, schedule)
    network = UNet2DModel.from_pretrained(name, subfolder=subfolder, low_cpu_mem_usage=False)
    scheduler = DDPMScheduler.from_config(schedule)
    kept = scheduler.alphas_cumprod
    log_sigmas = ((1 - kept) / kept).log() / 2
    network = network.to(device).eval().requires_grad_(False)
    return Model(network, log_sigmas.to(device), scheduler.config.prediction_type)


def _require_device(device: str) -> None:
    try:
        torch.zeros(1, device=device)
    except (AssertionError, RuntimeError) as error:
        raise ValueError(f"training.device is {device!r}, which torch cannot use here: {error}") from error


def _load_part(load: Any, name: str, subfolder: str) -> tuple[dict[str, Any], str | None]:
    """A part's settings and its subfolder. Older models keep all their files at the top."""
    for place in (subfolder, None):
        try:
            return load(name, subfolder=place), place
        except OSError as error:
            cause = error
    where = "in that folder" if Path(name).is_dir() else "on the Hugging Face Hub, and it is not a folder"
    raise ValueError(f"pretrained.model is {name!r}, but no {subfolder} was found {where}: {cause}") from cause


def _require_supported(name: str, network: dict[str, Any], schedule: dict[str, Any]) -> None:
    channels = network.get("in_channels", 3)
    needs = {
        "be a UNet2DModel": network.get("_class_name") == "UNet2DModel",
        "take no class labels": not (network.get("num_class_embeds") or network.get("class_embed_type")),
        "take timesteps between whole ones": network.get("time_embedding_type", "positional") == "positional",
        "map images of 1 or 3 channels to the same": channels in (1, 3) and network.get("out_channels", 3) == channels,
        "state its sample_size": network.get("sample_size") is not None,
        "have a schedule of betas, as DDPM has": "beta_schedule" in schedule,
        f"predict one of {', '.join(_PREDICTIONS)}": schedule.get("prediction_type", "epsilon") in _PREDICTIONS,
    }
    if unmet := [need for need, met in needs.items() if not met]:
        raise ValueError(f"pretrained.model is {name!r}, but the model must {' and '.join(unmet)}")
