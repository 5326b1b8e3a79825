"""The file of a fitted `Denoiser`."""

from typing import Any, NamedTuple

import numpy as np

from distshrink import archive, families  # noqa: F401  (a file may name the map of any family)
from distshrink.arrays import as_floats
from distshrink.checks.diagnostics import Diagnostics
from distshrink.files import PathLike
from distshrink.laws.protocols import Map
from distshrink.noise.additive import Noise
from distshrink.results import earlier_denoisers

VERSION = 3


@archive.storable("denoiser")
class State(NamedTuple):
    posterior: Map  # the files' name for the map of any family
    noise: Noise
    diagnostics: Diagnostics | None
    columns: list[str] | None
    digest: str | None  # recognises the rows that the standard errors belong to


def save(path: PathLike, parameters: dict[str, Any], state: State) -> None:
    if not isinstance(parameters["score"], str):
        raise ValueError("a denoiser with a supplied score cannot be saved, because the file holds no code")
    parameters = parameters | {"device": str(parameters["device"])}  # it may be a torch.device
    plain = {name: _plain(value) for name, value in parameters.items()}
    archive.write(path, "denoiser", VERSION, {"parameters": plain, "state": state})


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or np.isscalar(value):
        return value
    return as_floats(value, "a parameter")


def load(path: PathLike) -> tuple[dict[str, Any], State]:
    def restore(contents: dict[str, Any]) -> tuple[dict[str, Any], State]:
        if contents["version"] < 3:
            return contents["parameters"], State(**earlier_denoisers.state_fields(contents))
        return contents["parameters"], contents["state"]

    return archive.read(path, "denoiser", VERSION, restore)
