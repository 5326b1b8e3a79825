"""POT and dcor compute what the figures print. Our faster code does the rest, and the run stops if they disagree."""

from types import ModuleType
from unittest.mock import patch

import numba
import ot

from distshrink.arrays import Array
from distshrink.metrics.distances import energy_distance, wasserstein
from distshrink.pipeline.storage import Arrays, Row

# Each of our columns, with the column that it must agree with and the relative tolerance.
CHECKS = {
    "exact": ("dcor", 1e-8),
    "sliced": ("dcor", 1e-3),
    "wasserstein": ("pot", 1e-8),
    "first_coordinate": ("pot_first_coordinate", 1e-8),
}
_MOST_SIMPLEX_ITERATIONS = 50_000_000


def distance_rows(names: list[str], samples: list[Arrays]) -> list[Row]:
    """For one figure, whose rows of panels have these names. It shows the first sample of each stack."""
    rows = []
    for name, stacks in zip(names, samples, strict=True):
        for denoiser in (key for key in stacks if key not in ("clean", "independent")):
            found = _distances(stacks[denoiser][0], stacks["clean"][0])
            for ours, (theirs, tolerance) in CHECKS.items():
                if not abs(found[ours] - found[theirs]) <= tolerance * found[theirs] + 1e-13:
                    raise ValueError(
                        f"for {name}, {denoiser}, our distance `{ours}` is {found[ours]:.10g}, "
                        f"but {theirs} gives {found[theirs]:.10g}"
                    )
            rows.append({"sample": name, "denoiser": denoiser, **found})
    return rows


def _distances(a: Array, b: Array) -> dict[str, float]:
    return {
        "dcor": float(_dcor().energy_distance(a, b)),
        "exact": energy_distance(a, b),
        "sliced": energy_distance(a, b, convention="sliced"),
        "pot": float(ot.emd2([], [], ot.dist(a, b, "minkowski", p=2), numItermax=_MOST_SIMPLEX_ITERATIONS)),
        "wasserstein": wasserstein(a, b),
        "pot_first_coordinate": float(ot.wasserstein_1d(a[:, 0], b[:, 0])),
        "first_coordinate": wasserstein(a, b, convention="first_coordinate"),
    }


def _dcor() -> ModuleType:
    """As it loads, dcor spends half a minute compiling distance covariances, which its energy distance does not use."""
    with patch.object(numba.config, "DISABLE_JIT", True), patch.object(numba, "guvectorize"):
        import dcor
    return dcor
