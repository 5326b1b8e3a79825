"""The two yardsticks of a ranking: the one peer that does best overall, and the best peer of each cell."""

import numpy as np
import pandas as pd

from distshrink.experiments.common.intervals import Interval, mean_of

ANY_PEER = "peer_.*"


def best_single_peer(table: pd.DataFrame, unit: str) -> str | None:
    """Of the peers with a result in the most cells, the one with the least geometric mean error.

    Each `unit`, a signal or a data set, counts once. A peer that skips cells cannot win by skipping the hard ones.
    """
    peers = table[table["method"].str.fullmatch(ANY_PEER)].dropna(subset="error")
    if peers.empty:
        return None
    cells = peers.groupby("method")["error"].transform("size")
    peers = peers[cells == cells.max()]
    by_unit = np.log(peers["error"]).groupby([peers["method"], peers[unit]]).mean()
    return str(by_unit.groupby("method").mean().idxmin())


def over_rival(table: pd.DataFrame, cell: list[str], rival: str | None, measure: str = "error") -> pd.Series:
    """Each row's measure over the least that a method matching `rival` has in its cell; empty where none has one."""
    theirs = table[measure].where(table["method"].str.fullmatch(rival or ""))
    return table[measure] / theirs.groupby([table[key] for key in cell]).transform("min")


def mean_ratio(ratios: pd.Series, units: pd.Series) -> Interval:
    """The geometric mean, each unit counting once, with a t interval over the units if there are several."""
    logs = np.log(ratios).groupby(units).mean().dropna()
    if len(logs) < 2:
        return Interval(float(np.exp(logs.mean())), np.nan, np.nan)
    return Interval(*np.exp(mean_of(logs)))


def ratio_text(ratio: Interval) -> str:
    if np.isnan(ratio.value):
        return "–"
    ends = f" ({ratio.low:.2f}–{ratio.high:.2f})" if ratio.low < ratio.high else ""
    return f"{ratio.value:.2f}{ends}"
