"""The errors for each seed, and their summary."""

import numpy as np
import pandas as pd

from distshrink.experiments.common.intervals import geometric_mean_of

_CELL = ["signal", "remedy", "strength", "epochs", "denoiser"]
_MEANS = ["held_out_loss", "exact_loss", "exact_error", "identity_error", "epochs_used"]


def training_length_seeds_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The error of each map, and of the score behind it, for every signal, remedy, length of training and seed."""
    return rows


def training_length_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Sliced W₁ against the length of training. Errors span decades, so they are geometric means over the seeds."""
    summary = []
    for cell, seeds in rows.groupby(_CELL, sort=False):
        error, low, high = geometric_mean_of(seeds["error"])
        of_the_score = np.exp(np.log(seeds[["score_error", "loss_gradient_error"]]).mean())
        found = {"error": error, "low": low, "high": high, "seeds": len(seeds), **seeds[_MEANS].mean(), **of_the_score}
        summary.append(dict(zip(_CELL, cell, strict=True)) | found)
    return pd.DataFrame(summary)
