"""Distances from the denoised samples to the clean ones."""

from distshrink.metrics.distances import CONVENTIONS, wasserstein
from distshrink.pipeline.storage import Arrays, Row


def learned_rows(signal: str, block: int, seeds_per_job: int, samples: Arrays) -> list[Row]:
    """Every convention for every seed. The denoiser `clean` is a second, independent clean sample."""
    repeats = range(block * seeds_per_job, (block + 1) * seeds_per_job)
    return [
        {
            "signal": signal,
            "denoiser": "clean" if name == "independent" else name,
            "convention": convention,
            "seed": repeat,
            "distance": wasserstein(a, b, convention=convention),
        }
        for name, stack in samples.items()
        if name != "clean"
        for repeat, a, b in zip(repeats, stack, samples["clean"], strict=True)
        for convention in CONVENTIONS
    ]
