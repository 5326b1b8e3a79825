"""Recover the distribution behind noisy measurements."""

from typing import TYPE_CHECKING, Any

from distshrink.lazy import public_name

if TYPE_CHECKING:
    from distshrink import distributions, metrics, noise, tensors
    from distshrink.api import denoise, load, recover
    from distshrink.estimator import Denoiser
    from distshrink.exceptions import DenoisingWarning
    from distshrink.noise.replicates.one_sigma import noise_from_replicates

__all__ = [
    "Denoiser",
    "DenoisingWarning",
    "denoise",
    "distributions",
    "load",
    "metrics",
    "noise",
    "noise_from_replicates",
    "recover",
    "tensors",
]

_HOMES = dict.fromkeys(__all__) | {
    "Denoiser": "estimator",
    "DenoisingWarning": "exceptions",
    "denoise": "api",
    "load": "api",
    "noise_from_replicates": "noise.replicates.one_sigma",
    "recover": "api",
}


def __getattr__(name: str) -> Any:
    return public_name(__name__, _HOMES, name)


def __dir__() -> list[str]:
    return __all__
