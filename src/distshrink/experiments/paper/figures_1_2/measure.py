"""Distances from the denoised samples to the clean ones."""

from distshrink.metrics.distances import energy_distance, wasserstein
from distshrink.pipeline.storage import Arrays, Row


def illustration_rows(figure: str, samples: Arrays) -> list[Row]:
    return [
        {
            "figure": figure,
            "row": row,
            "denoiser": name,
            "wasserstein": wasserstein(a, b),
            "energy": energy_distance(a, b),
        }
        for name, stack in samples.items()
        if name != "clean"
        for row, (a, b) in enumerate(zip(stack, samples["clean"], strict=True))
    ]
