"""Stops the run if either of our conventions strays from dcor."""

import dcor

from distshrink.metrics.distances import energy_distance
from distshrink.pipeline.storage import Arrays, Row
from distshrink.shrinkage.maps import METHODS

TOLERANCES = {"exact": 1e-8, "sliced": 1e-3}


def energy_rows(names: list[str], samples: list[Arrays]) -> list[Row]:
    """The first sample of each stack is the one that the figures show."""
    rows = []
    for name, stacks in zip(names, samples, strict=True):
        for method in METHODS:
            pair = stacks[method][0], stacks["clean"][0]
            expected = float(dcor.energy_distance(*pair))
            ours = {convention: energy_distance(*pair, convention=convention) for convention in TOLERANCES}
            for convention, value in ours.items():
                if not abs(value - expected) <= TOLERANCES[convention] * expected + 1e-13:
                    raise ValueError(
                        f"the {convention} energy distance for {name}, {method} is {value:.10g}, "
                        f"but dcor gives {expected:.10g}"
                    )
            rows.append({"sample": name, "denoiser": method, "dcor": expected, **ours})
    return rows
