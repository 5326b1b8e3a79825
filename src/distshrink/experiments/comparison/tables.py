"""The comparison's tables."""

import pandas as pd

from distshrink.experiments.comparison import summary


def comparison_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Sliced W₁ and time for every method in every cell of the comparison."""
    return summary.comparison_table(rows)


def comparison_summary_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Each method's error relative to the best peer, over the whole grid."""
    return summary.summary_table(rows)


def comparison_origins_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The settings, commit and machine behind each method's rows of the comparison."""
    return summary.origins_table(rows)
