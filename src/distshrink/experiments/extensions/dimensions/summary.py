"""Means over seeds, with their intervals."""

import pandas as pd

from distshrink.experiments.common.intervals import mean_of

CELL = ["signal", "dimension", "n", "noise"]


def over_seeds(rows: pd.DataFrame) -> pd.DataFrame:
    keys = [*CELL, "score", "method", "measure"]
    return pd.DataFrame(
        dict(zip(keys, values, strict=True))
        | mean_of(group["error"]).columns("error")
        | {"floor": group["floor"].mean(), "seeds": len(group), "choice": " ".join(group["choice"].dropna())}
        for values, group in rows.groupby(keys, sort=False)
    )
