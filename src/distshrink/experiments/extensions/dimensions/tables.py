"""The errors for each seed, and their summary."""

import pandas as pd

from distshrink.experiments.extensions.dimensions.summary import over_seeds


def dimensions_seeds_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The error in many dimensions for every setting, seed, method and measure."""
    return rows


def dimensions_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The mean error in many dimensions, with its 95% interval over seeds, beside that of a clean sample."""
    return over_seeds(rows)
