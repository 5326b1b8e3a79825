"""The errors, and the trials behind each sampler's spacing."""

import pandas as pd

from distshrink.pipeline.storage import Row

_COLUMNS = [
    *("experiment", "method", "passes", "noise", "sigma", "measure", "error", "low", "high", "floor", "images"),
    *("rival", "ratio", "ratio_low", "ratio_high", "top", "bottom", "power"),
]


def pretrained_table(rows: pd.DataFrame, model: str) -> pd.DataFrame:
    """With a pretrained diffusion model, the error of each sampler and of each map as one step, with 95% intervals."""
    return rows.reindex(columns=_COLUMNS).assign(model=model)


def pretrained_spacings_table(searches: list[Row]) -> pd.DataFrame:
    """Every spacing that was tried on the development starts, with its errors there."""
    columns = ["method", "passes", "top", "bottom", "power", "images", "flow", "patches", "chosen"]
    return pd.DataFrame(searches).reindex(columns=columns)
