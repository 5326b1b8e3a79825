"""The choice of each remedy's strength."""

import numpy as np
import pandas as pd


def training_remedies_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The error of `second` on development signals: a geometric mean over signals, seeds and lengths of training."""
    logs = np.log(rows["error"]).groupby([rows["remedy"], rows["strength"]], sort=False).mean()
    table = np.exp(logs).reset_index()
    return table.assign(chosen=table.index.isin(table.groupby("remedy")["error"].idxmin()))
