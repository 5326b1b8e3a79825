"""Tells the paper's rows of a table from those of a user's denoisers and signals."""

from collections.abc import Mapping

import pandas as pd

from distshrink.experiments.common.registry import PAPER_DENOISERS, PAPER_SIGNALS

_OPEN_TABLES = ("illustrations", "eta_sweep", "wasserstein", "wasserstein_seeds", "learned_sweep", "learning_cost")


def without_additions(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {name: _of_the_paper(table) if name in _OPEN_TABLES else table for name, table in tables.items()}


def _of_the_paper(table: pd.DataFrame) -> pd.DataFrame:
    kept = table["denoiser"].isin([*PAPER_DENOISERS, "clean"])
    if "signal" in table:
        kept &= table["signal"].isin(PAPER_SIGNALS)
    return table[kept].reset_index(drop=True)
