"""What learning the score costs, at the paper's η and over a grid of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from distshrink.experiments.common.intervals import Interval, greatest, least
from distshrink.experiments.report.claims.verdict import INTERVAL_ADDED, claim
from distshrink.pipeline.storage import Row


def learning_claims(costs: pd.DataFrame, criteria: Row, train_size: int) -> Iterator[Row]:
    size = min(costs["train_size"], key=lambda candidate: abs(np.log(candidate / train_size)))
    at_size, limit = costs[costs["train_size"] == size].set_index(["signal", "denoiser"]), criteria["learning_factor"]
    rows = [at_size.loc["gaussian", name] for name in ("first", "second")]
    losses = [Interval.read(row, "total").times(1 / row["bias"]) for row in rows]
    yield claim(
        "On the Gaussian, the learned score does about as well as the exact one",
        "Section 6",
        f"trained on {size:,} points, `first` and `second` have at most {limit}× the exact score's error; "
        "caveat if one does",
        f"{losses[0]:.2f} and {losses[1]:.2f}",
        greatest(losses).at_most(limit),
        least(losses).at_most(limit),
        greatest(losses),
        origin="paper",
        revised=INTERVAL_ADDED,
    )
    for signal in ("square", "torus"):
        first, second = (at_size.loc[signal, name] for name in ("first", "second"))
        exact, learned = first["bias"] / second["bias"], Interval.read(second, "gain")
        ratio = learned.inverse().times(exact)
        yield claim(
            f"On the {signal}, it is the learned score that holds `second` back",
            "Section 6 (offered as a guess)",
            f"with the exact score, its gain on `first` is at least {limit} times as large",
            f"gains {exact:.2f} and {learned.value:.2f}; ratio {ratio:.2f}",
            ratio.at_least(limit),
            interval=ratio,
            origin="paper",
            revised=INTERVAL_ADDED,
        )


def sweep_claims(sweep: pd.DataFrame) -> Iterator[Row]:
    learned = sweep.query("score == 'learned' and metric == 'wasserstein'")
    for before, method in (("tweedie", "first"), ("first", "second")):
        rows = learned[learned["denoiser"] == method].to_dict("records")
        gains = [Interval.read(row, "gain") for row in rows]
        at_top = least(Interval.read(row, "gain") for row in rows if row["eta"] == learned["eta"].max())
        yield claim(
            f"With a learned score, `{method}` beats `{before}` at every noise level",
            "Figures 4 and 5",
            "a lower mean sliced W₁ for every signal and η; caveat if only at the largest η",
            f"{sum(gain.low >= 1 for gain in gains)} of {len(gains)} intervals above 1; "
            f"least gain {least(gains):.2f}; at the largest η, {at_top:.2f}",
            least(gains).at_least(1),
            at_top.at_least(1),
            least(gains),
            origin="ours",
        )
