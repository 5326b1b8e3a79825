"""The maps with a pretrained diffusion model of images: as its sampler, and as one denoising step."""
