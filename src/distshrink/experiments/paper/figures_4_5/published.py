"""Our distances over seeds, beside the sixteen that the paper prints."""

import numpy as np
import pandas as pd

# Liang, arXiv:2511.09500, captions of Figures 4 and 5.
PUBLISHED = {
    "gaussian": {"identity": 0.274, "tweedie": 0.169, "first": 0.046, "second": 0.038},
    "mixture": {"identity": 0.233, "tweedie": 0.214, "first": 0.050, "second": 0.038},
    "square": {"identity": 0.237, "tweedie": 0.262, "first": 0.081, "second": 0.071},
    "torus": {"identity": 0.196, "tweedie": 0.138, "first": 0.063, "second": 0.050},
}


def summary_table(distances: pd.DataFrame) -> pd.DataFrame:
    """`low` and `high` are the 2.5% and 97.5% points over seeds; `z` places log(published) among our logs."""
    by_seed = distances.pivot(index=["signal", "convention", "seed"], columns="denoiser", values="distance")
    wins = (by_seed["second"] < by_seed["first"]).groupby(["signal", "convention"]).mean()
    floors = by_seed["clean"].groupby(["signal", "convention"]).mean()
    denoised = distances[distances["denoiser"] != "clean"]
    rows = []
    for (signal, denoiser, convention), values in denoised.groupby(["signal", "denoiser", "convention"], sort=False)[
        "distance"
    ]:
        published, logs = PUBLISHED.get(signal, {}).get(denoiser, np.nan), np.log(values)
        rows.append(
            {
                "signal": signal,
                "denoiser": denoiser,
                "convention": convention,
                "published": published,
                "mean": values.mean(),
                "sd": values.std(),
                "low": values.quantile(0.025),
                "high": values.quantile(0.975),
                "seeds": len(values),
                "z": (np.log(published) - logs.mean()) / logs.std(),
                "floor": floors[signal, convention],
                "second_beats_first": wins[signal, convention],
            }
        )
    return pd.DataFrame(rows)
