"""A diffusion model with random weights, small enough for tests and saved as diffusers saves a pipeline."""

import pytest
import torch


def save_tiny_model(folder, *, flat=False, schedule=None, **network):
    """`flat` puts all the files at the top, as older models on the Hub have them."""
    diffusers = pytest.importorskip("diffusers", reason="`make pretrained` installs it")
    settings = {
        "sample_size": 8,
        "block_out_channels": (4, 8),
        "down_block_types": ("DownBlock2D", "DownBlock2D"),
        "up_block_types": ("UpBlock2D", "UpBlock2D"),
        "layers_per_block": 1,
        "norm_num_groups": 2,
    }
    with torch.random.fork_rng():
        torch.manual_seed(0)
        diffusers.UNet2DModel(**settings | network).save_pretrained(folder if flat else folder / "unet")
    diffusers.DDPMScheduler(**schedule or {}).save_pretrained(folder if flat else folder / "scheduler")
    return str(folder)
