"""The curves, and their slopes."""

import pandas as pd

from distshrink.experiments.paper.theorems.rates.slopes import expected_slope, slopes


def rate_curves_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The error in smooth moments and the Monge–Ampère residual at each η, by quadrature."""
    return rows


def rates_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Log-log slopes of the errors in η, beside the slopes that the theory predicts."""
    table = slopes(rows.query("sigma_factor == 1 and denoiser != 'second_literal'")).drop(columns="sigma_factor")
    expected = list(map(expected_slope, table["signal"], table["noise"], table["denoiser"]))
    table.insert(table.columns.get_loc("slope"), "expected_slope", expected)
    return table
