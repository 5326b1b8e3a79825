"""Who wins where on one column, and at what cost in time."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.comparison.figures import comparison_time_figure, comparison_winners_figure


def comparison_line_winners_figure(comparison_line: pd.DataFrame, shown: Sequence[str] = ()) -> Figure:
    """A method's error divided by the best peer's in each one-column cell, with that peer's name."""
    return comparison_winners_figure(comparison_line, shown)


def comparison_line_time_figure(comparison_line: pd.DataFrame, shown: Sequence[str] = ()) -> Figure:
    """The error and the time of every method, on one column."""
    return comparison_time_figure(comparison_line, shown)
