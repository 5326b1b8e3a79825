"""The maps as the steps of a reverse diffusion."""
