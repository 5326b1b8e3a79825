"""The distances for each seed, and their summary. A block may hold more seeds than were asked for."""

import pandas as pd

from distshrink.experiments.paper.figures_4_5.published import summary_table


def wasserstein_seeds_table(rows: pd.DataFrame, seeds: int) -> pd.DataFrame:
    """The distance for every signal, denoiser, convention and seed."""
    return rows[rows["seed"] < seeds]


def wasserstein_table(rows: pd.DataFrame, seeds: int) -> pd.DataFrame:
    """The sixteen published distances beside our mean and 95% range over seeds, under five conventions."""
    return summary_table(wasserstein_seeds_table(rows, seeds))
