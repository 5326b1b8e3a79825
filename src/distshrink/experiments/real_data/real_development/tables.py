"""The tables of `develop`, which never touches the reported part."""

import pandas as pd

from distshrink.experiments.real_data import summary


def develop_laws_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Every measure of every method, on the development columns and tables."""
    return summary.laws_table(rows)


def develop_laws_summary_table(develop_laws: pd.DataFrame) -> pd.DataFrame:
    """Each method's ratios and coverage over the development columns and tables, with 95% intervals."""
    return summary.laws_summary(develop_laws)


def develop_noise_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Every measure of every method, on the development sets with real noise."""
    return summary.noise_table(rows)


def develop_noise_summary_table(develop_noise: pd.DataFrame) -> pd.DataFrame:
    """Each method's ratios and coverage over the development sets with real noise, with 95% intervals."""
    return summary.noise_summary(develop_noise)
