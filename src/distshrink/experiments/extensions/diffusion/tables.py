"""The steps' errors, and their orders."""

import numpy as np
import pandas as pd

from distshrink.experiments.common.intervals import mean_of
from distshrink.experiments.common.steps import ORDERS

_FLOORS_RESOLVED = 3
_FITTED_POINTS = 3


def diffusion_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The error of a reverse diffusion for each signal, score, seed, kind of step and number of steps."""
    return rows


def diffusion_orders_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Each step's order, with a 95% interval over seeds, from the three largest counts that lie clear of the floor."""
    labels, found = ["signal", "score", "step"], []
    for (signal, score, step), curve in rows.groupby(labels, sort=False):
        errors = curve.pivot(index="steps", columns="seed", values="step_error")
        errors = errors[errors.mean(axis=1) > _FLOORS_RESOLVED * curve["floor"].mean()].tail(_FITTED_POINTS)
        # A network's levels need not be linked by the heat equation, which these two steps rely on.
        expected = None if score == "learned" and step in ("second", "stochastic") else ORDERS[step]
        row = {"signal": signal, "score": score, "step": step, "expected_order": expected}
        if len(errors) > 1:
            row |= mean_of(-np.polyfit(np.log(errors.index), np.log(errors), 1)[0]).columns("order")
        found.append(row)
    return pd.DataFrame(found).reindex(columns=[*labels, "expected_order", "order", "order_low", "order_high"])
