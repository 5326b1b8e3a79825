"""The tables of real laws."""

import pandas as pd

from distshrink.experiments.comparison.summary import origins_table
from distshrink.experiments.real_data import summary


def real_laws_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Every measure of every method, on the real columns and tables."""
    return summary.laws_table(rows)


def real_laws_summary_table(real_laws: pd.DataFrame) -> pd.DataFrame:
    """Each method's ratios and coverage over the real columns and tables, with 95% intervals."""
    return summary.laws_summary(real_laws)


def real_laws_origins_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The settings, commit and machine behind each method's rows on real columns and tables."""
    return origins_table(rows[rows["study"] == "laws"])
