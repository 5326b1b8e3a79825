"""The tables of real noise."""

import pandas as pd

from distshrink.experiments.comparison.summary import origins_table
from distshrink.experiments.real_data import summary


def real_noise_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Every measure of every method, on the sets with real noise."""
    return summary.noise_table(rows)


def real_noise_summary_table(real_noise: pd.DataFrame) -> pd.DataFrame:
    """Each method's ratios and coverage over the sets with real noise, with 95% intervals."""
    return summary.noise_summary(real_noise)


def real_noise_origins_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The settings, commit and machine behind each method's rows under real noise."""
    return origins_table(rows[rows["study"] == "noise"])
