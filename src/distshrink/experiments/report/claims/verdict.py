"""One row of the claims table."""

from collections.abc import Iterable
from typing import Literal

import pandas as pd

from distshrink.experiments.common.intervals import Interval
from distshrink.pipeline.storage import Row

# `paper` if the paper asserts it. `ours` if we do, even where the paper prompted it.
Origin = Literal["paper", "ours"]

INTERVAL_ADDED = "the first version used the estimate alone, with no interval"


def claim(
    text: str,
    source: str,
    criterion: str,
    measured: str,
    holds: bool | None,
    with_caveat: bool | None = False,
    interval: Interval | None = None,
    *,
    origin: Origin,
    once_corrected: bool = False,
    revised: str = "",
) -> Row:
    """A test is None when its interval spans the criterion. `interval` is that of the main test's statistic.

    `once_corrected` is the test with a misprint put right. `revised` says what changed after the results were seen.
    """
    if holds:
        verdict = "holds"
    elif once_corrected:
        verdict = "erratum"
    elif holds is None or with_caveat is None:
        verdict = "too close to call"
    else:
        verdict = "holds with caveat" if with_caveat else "does not hold"
    words = {"claim": text, "source": source, "criterion": criterion, "measured": measured, "verdict": verdict}
    ends = dict(zip(("statistic", "low", "high"), interval or (None,) * 3, strict=True))
    return words | ends | {"origin": origin, "revised": revised}


def span(values: Iterable[float], style: str = ".2f") -> str:
    series = pd.Series(list(values))
    low, high = format(series.min(), style), format(series.max(), style)
    return low if low == high else f"{low} to {high}"
