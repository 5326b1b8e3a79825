"""Runs the denoisers of the config, the paper's and the user's alike."""

from collections.abc import Sequence
from dataclasses import is_dataclass
from typing import Any, TypeGuard

import numpy as np

from distshrink.arrays import Array, as_points
from distshrink.experiments.common import paper_maps
from distshrink.experiments.common.entries import BUILT_IN, Entries, Entry, blamed
from distshrink.pipeline.entries import ARGUMENTS, load_entry
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays
from distshrink.shrinkage.scores.base import Score

_GAUSSIAN_KURTOSIS = 3.0


class NamedDenoiser:
    """A function that gets only the arguments that it names."""

    def __init__(self, name: str, entry: Entry, seed: int) -> None:
        self.name, self.entry, self.seed = name, entry, seed
        with blamed("denoiser", name, entry, "loading"):
            function = f"{paper_maps.__name__}:{name}" if entry == BUILT_IN else entry
            self.function, self.wanted = load_entry(function, ARGUMENTS)

    @property
    def uses_score(self) -> bool:
        return "score" in self.wanted

    def __call__(self, y: Array, sigma: float, score: Score | None, cell: str) -> Array | None:
        """Points of the shape of `y`, or None if the function stays out of this cell."""
        offered = {
            "y": y.copy(),  # the function may change it
            "sigma": float(sigma),
            "errors": float(sigma),
            "kurtosis": _GAUSSIAN_KURTOSIS,
            "rng": rng_for(self.seed, "denoiser", cell),
            "draws": len(y),
            "score": score,
        }
        with blamed("denoiser", self.name, self.entry, cell):
            result = self.function(**{key: offered[key] for key in self.wanted})
            return None if result is NotImplemented else _checked(result, y.shape)


def _checked(result: Any, shape: tuple[int, ...]) -> Array:
    if isinstance(result, dict):
        raise TypeError("it returned a dictionary, but a denoiser fills one column: give each result a line of its own")
    if is_dataclass(result):  # the comparison's `Answer`
        result = vars(result).get("sample")
    if result is None:
        raise TypeError("it returned None")
    points = as_points(result, "its result")
    if points.shape != shape:
        raise ValueError(f"its result must have shape {shape}, not {np.shape(result)}")
    return np.array(points)  # it may be a view of something that the function keeps


def denoise_stack(
    data: Arrays, eta: float, scores: Sequence[Score], denoisers: Entries, seed: int, cells: Sequence[str]
) -> Arrays:
    """The clean samples and each denoiser's output. Each sample of the stack has its own score and its cell's name."""
    stacks: Arrays = {name: data[name] for name in ("clean", "independent") if name in data}
    for name, entry in denoisers.items():
        denoiser = NamedDenoiser(name, entry, seed)
        samples = zip(data["noisy"], scores, cells, strict=True)
        outputs = [denoiser(y, np.sqrt(2 * eta), score, cell) for y, score, cell in samples]
        if entered_all(outputs, denoiser, cells):
            stacks[name] = np.stack(outputs)
    return stacks


def entered_all(
    outputs: Sequence[Array | None], denoiser: NamedDenoiser, cells: Sequence[str]
) -> TypeGuard[Sequence[Array]]:
    """A denoiser may stay out of a figure, but a mean over only the samples that it chose would flatter it."""
    declined = [cell for cell, output in zip(cells, outputs, strict=True) if output is None]
    if 0 < len(declined) < len(cells):
        with blamed("denoiser", denoiser.name, denoiser.entry, declined[0]):
            raise ValueError("it returned NotImplemented here, but not for the other samples of the same kind")
    return not declined
