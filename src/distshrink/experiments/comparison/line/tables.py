"""The one-column grid's tables."""

import pandas as pd

from distshrink.experiments.comparison import summary


def comparison_line_table(rows: pd.DataFrame) -> pd.DataFrame:
    """W₁ and time for every method in every cell of the one-column grid."""
    return summary.comparison_table(rows)


def comparison_line_summary_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Each method's error relative to the best peer, over the one-column grid."""
    return summary.summary_table(rows)


def comparison_line_origins_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The settings, commit and machine behind each method's rows of the one-column grid."""
    return summary.origins_table(rows)
