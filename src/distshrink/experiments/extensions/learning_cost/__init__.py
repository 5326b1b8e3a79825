"""A learned denoiser's error, split into bias, score estimation and sampling."""
