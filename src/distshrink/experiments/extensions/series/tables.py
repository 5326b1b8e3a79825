"""The series' errors, and what is read from them."""

import numpy as np
import pandas as pd

_RESOLVED = 1e-13  # smaller errors are too near float64's rounding
_FITTED_POINTS = 3


def series_table(rows: pd.DataFrame) -> pd.DataFrame:
    """W₁ for each signal, η and order of the series. Order 0 leaves the data alone."""
    return rows


def series_orders_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Each order's slope, and the first η of the grid, if any, at which it is no better than the order before."""
    found = []
    for signal, curve in rows.groupby("signal", sort=False):
        errors, shares = curve.pivot(index="eta", columns="order", values="error"), curve.groupby("eta")["noise_share"]
        for order in errors.columns[1:]:
            resolved = errors[errors[order] > _RESOLVED]
            fitted = resolved[order].head(_FITTED_POINTS)
            limit = resolved.index[resolved[order] >= resolved[order - 1]].min()
            found.append(
                {
                    "signal": signal,
                    "order": order,
                    "expected_slope": order + 1,
                    "slope": np.polyfit(np.log(fitted.index), np.log(fitted), 1)[0] if len(fitted) > 1 else None,
                    "limit_eta": limit,
                    "limit_noise_share": shares.first().get(limit),
                }
            )
    return pd.DataFrame(found)
