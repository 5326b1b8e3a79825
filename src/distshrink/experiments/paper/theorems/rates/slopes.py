"""Log-log slopes of the errors in η, fitted and predicted."""

import numpy as np
import pandas as pd

from distshrink.experiments.paper.theorems.quadrature.noises import GAUSSIAN_FOURTH_MOMENTS, INDEPENDENT, SYMMETRIC
from distshrink.experiments.paper.theorems.rates.measure import CURVE


def slopes(curves: pd.DataFrame) -> pd.DataFrame:
    rows = [
        dict(zip(CURVE, labels, strict=True))
        | {"slope": np.polyfit(np.log(curve["eta"]), np.log(curve["error"]), 1)[0]}
        | {"quadrature_share": (curve["quadrature_error"] / curve["error"]).max()}
        for labels, curve in curves.groupby(CURVE, sort=False)
    ]
    return pd.DataFrame(rows)


def expected_slope(signal: str, noise: str, denoiser: str) -> float:
    """NaN where the assumptions of smoothness or symmetry fail."""
    if signal != "bumps" or noise not in SYMMETRIC:
        return np.nan
    if denoiser in ("identity", "tweedie"):
        return 1
    restored = {"second": GAUSSIAN_FOURTH_MOMENTS, "second_kurtosis": INDEPENDENT}
    return 3 if noise in restored.get(denoiser, ()) else 2
