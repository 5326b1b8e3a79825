"""From the rows of single fits to the tables of both studies."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from distshrink.experiments.comparison.rivals import ANY_PEER, best_single_peer, over_rival
from distshrink.experiments.comparison.summary import by_method

LAW_CELL = ["data", "part", "kind", "columns", "noise", "n"]
NOISE_CELL = ["data", "part", "kind", "readings", "n"]
_DIRECTIONS = ["error_columns", "error_axes"]
_COVERAGES = ["coverage", "coverage_mean", "coverage_sd", "coverage_quantiles", "coverage_share", "row_coverage"]
_MEASURES = ["error", "floor", "row_rmse", "row_width", "width", *_COVERAGES, "cpu_seconds"]

# Each ratio is a measure over the least value that some methods reach in the same cell.
_RATIOS = {
    "over_best_peer": ("error", ANY_PEER),
    "columns_over_best_peer": ("error_columns", ANY_PEER),
    "axes_over_best_peer": ("error_axes", ANY_PEER),
    "over_recover": ("error", "recover"),
    "over_normal_or_raw": ("error", "peer_normal|identity"),
    "row_rmse_over_normal": ("row_rmse", "peer_normal"),
    "row_width_over_normal": ("row_width", "peer_normal"),
    "width_over_normal": ("width", "peer_normal"),
}


def laws_table(rows: pd.DataFrame) -> pd.DataFrame:
    return _cells(rows[rows["study"] == "laws"], LAW_CELL, _MEASURES + _DIRECTIONS).astype({"columns": int})


def noise_table(rows: pd.DataFrame) -> pd.DataFrame:
    return _cells(rows[rows["study"] == "noise"], NOISE_CELL, _MEASURES).astype({"readings": int})


def laws_summary(table: pd.DataFrame) -> pd.DataFrame:
    shaped = with_ratios(table, LAW_CELL).assign(shape=np.where(table["columns"] == 1, "column", "table"))
    return _summary(shaped, ["part", "shape", "noise"])


def noise_summary(table: pd.DataFrame) -> pd.DataFrame:
    return _summary(with_ratios(table, NOISE_CELL), ["part", "readings"])


def _cells(runs: pd.DataFrame, cell: list[str], measures: list[str]) -> pd.DataFrame:
    """One row for each cell and method, with means over the seeds that gave a result."""
    runs = by_method(runs).reindex(columns=[*cell, "method", *measures, "scored_on", "status"])
    table = runs.groupby([*cell, "method"]).agg(
        **{measure: (measure, "mean") for measure in measures},
        scored_on=("scored_on", "first"),
        seeds=("error", "count"),
        status=("status", lambda values: "; ".join(sorted(set(values) - {"ok"})) or "ok"),
    )
    return table.reset_index()


def with_ratios(table: pd.DataFrame, cell: list[str]) -> pd.DataFrame:
    """Also names the `single_peer` of each setting: a part, with a shape and noise law or a number of readings."""
    setting = ["part", table["columns"] > 1, "noise"] if "noise" in cell else ["part", "readings"]
    single_peer, over_single_peer = pd.Series(None, table.index, object), pd.Series(np.nan, table.index)
    for _, rows in table.groupby(setting):
        single_peer[rows.index] = peer = best_single_peer(rows, "data")
        over_single_peer[rows.index] = over_rival(rows, cell, peer)
    ratios = {name: over_rival(table, cell, rival, of) for name, (of, rival) in _RATIOS.items() if of in table}
    return table.assign(
        **ratios, single_peer=single_peer, over_single_peer=over_single_peer, over_floor=table["error"] / table["floor"]
    )


def _summary(rated: pd.DataFrame, setting: list[str]) -> pd.DataFrame:
    """One row for each setting, method and measure. `failures` counts the method's cells with a failed fit."""
    measures = [
        name for name in ("over_single_peer", *_RATIOS, "over_floor", *_COVERAGES, "cpu_seconds") if name in rated
    ]
    rows = []
    for key, cells in rated.groupby([*setting, "method"]):
        shared = dict(zip([*setting, "method"], key, strict=True))
        closing = {"failures": int((cells["status"] != "ok").sum()), "single_peer": cells["single_peer"].iloc[0]}
        for measure in measures:
            if cells[measure].notna().any():
                rows.append(shared | {"measure": measure} | over_data_sets(cells, measure) | closing)
    return pd.DataFrame(rows)


def over_data_sets(cells: pd.DataFrame, measure: str) -> dict[str, float]:
    """A mean with its 95% t interval, each data set counting once. The mean of a ratio is geometric."""
    values = by_data_set(cells, measure).to_numpy()
    is_ratio = "over_" in measure
    scaled = np.log(values) if is_ratio else values
    count = len(values)
    margin = stdtrit(count - 1, 0.975) * scaled.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
    ends = scaled.mean() + np.array([0, -margin, margin])
    value, low, high = np.exp(ends) if is_ratio else np.clip(ends, 0, 1 if measure in _COVERAGES else None)
    worst = values.min() if measure in _COVERAGES else values.max()
    above_one = np.sum(values > 1) if is_ratio else np.nan
    return {"value": value, "low": low, "high": high, "worst": worst, "data_sets": count, "above_one": above_one}


def by_data_set(cells: pd.DataFrame, measure: str) -> pd.Series:
    """Over the sample sizes."""
    values = cells[measure].dropna()
    if "over_" in measure:
        return np.exp(np.log(values).groupby(cells["data"]).mean())
    return values.groupby(cells["data"]).mean()
