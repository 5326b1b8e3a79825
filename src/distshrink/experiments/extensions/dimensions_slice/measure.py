"""The full study's measurement, under a name of its own so that the default run does not need the rest."""

from distshrink.experiments.extensions.dimensions.measure import dimensions_rows
from distshrink.pipeline.storage import Row


def slice_rows(
    seed: int, setting: str, seeds: int, sigma: float, clean_size: int, figures: Row, training: Row
) -> list[Row]:
    return dimensions_rows(seed, setting, seeds, sigma, clean_size, figures, training)
