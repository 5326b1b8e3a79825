"""From the rows of single fits to the comparison's tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from distshrink.experiments.comparison import origin

CELL = ["signal", "noise", "eta", "n"]


def by_method(runs: pd.DataFrame) -> pd.DataFrame:
    """A failure counts against every method that the failed fit would have produced."""
    succeeded = runs[runs["status"] == "ok"]
    outputs = succeeded[["family", "method"]].drop_duplicates()
    if shared := sorted(set(outputs.loc[outputs["method"].duplicated(), "method"])):
        raise ValueError(f"two methods give a row named {', '.join(shared)}: each needs names of its own")
    failed = runs[runs["status"] != "ok"].drop(columns="method").merge(outputs, on="family", how="left")
    failed["method"] = failed["method"].fillna(failed["family"])
    return pd.concat([succeeded, failed], ignore_index=True).astype({"error": float})


def comparison_table(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each cell and method. `error` is the mean over the seeds that gave a result."""
    groups = by_method(runs).groupby([*CELL, "method"], sort=False)
    table = groups.agg(
        error=("error", "mean"),
        sd=("error", "std"),
        seconds=("seconds", "mean"),
        cpu_seconds=("cpu_seconds", "mean"),
        floor=("floor", "mean"),
        seeds=("error", "count"),
        told=("told", "first"),
        status=("status", lambda values: "; ".join(sorted(set(values) - {"ok"})) or "ok"),
    )
    return table.reset_index().sort_values(CELL, kind="stable")


def ratios_to_best_peer(table: pd.DataFrame) -> pd.DataFrame:
    """Adds `best_peer` and `ratio`, which are empty in a cell where no peer gave a result."""
    peers = table[table["method"].str.startswith("peer_")].dropna(subset="error")
    best = peers.sort_values("error").drop_duplicates(CELL)[[*CELL, "method", "error"]]
    merged = table.merge(best.rename(columns={"method": "best_peer", "error": "best_error"}), on=CELL, how="left")
    return merged.assign(ratio=merged["error"] / merged["best_error"])


def failed_peers(table: pd.DataFrame) -> str:
    """The peers that failed, which makes every ratio to the best peer look better than it is."""
    peers = table[table["method"].str.startswith("peer_")]
    failures = (peers["status"] != "ok").groupby(peers["method"]).agg(["sum", "size"])
    return "; ".join(f"{name} in {count} of {cells} cells" for name, count, cells in failures.itertuples() if count)


def origins_table(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each method, and on real data each part. A run that was resumed may name several commits."""
    keys = [key for key in ("part", "family", "method") if key in runs]
    groups = by_method(runs).groupby(keys, sort=False)[[name for name in origin.COLUMNS if name not in keys]]
    return groups.agg(lambda values: "; ".join(dict.fromkeys(values))).reset_index()


def summary_table(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each method, over the cells that it entered."""
    margins = _paired_margins(by_method(runs))
    return _summary(comparison_table(runs), margins, time_errors(runs).to_dict()).assign(interval="paired")


def summary_of_cells(table: pd.DataFrame, time_errors: Mapping[str, float]) -> pd.DataFrame:
    """The same without the single fits, which the stored tables do not keep."""
    return _summary(table, _unpaired_margins(table), time_errors).assign(interval="unpaired")


def time_errors(runs: pd.DataFrame) -> pd.Series:
    """The standard error of each method's mean processor time."""
    variances = by_method(runs).groupby(["method", *CELL])["cpu_seconds"].sem().pow(2).groupby("method")
    return np.sqrt(variances.sum()) / variances.size()


def _summary(table: pd.DataFrame, log_margins: pd.Series, time_errors: Mapping[str, float]) -> pd.DataFrame:
    noisy = table[table["method"] == "identity"][[*CELL, "error", "sd"]]
    rated = ratios_to_best_peer(table).merge(noisy, on=CELL, how="left", suffixes=("", "_noisy"))
    standard_error = np.hypot(rated["sd"], rated["sd_noisy"]) / np.sqrt(rated["seeds"])
    rated["harmful"] = rated["error"] > rated["error_noisy"] + 2 * standard_error
    summary = rated.groupby("method", sort=False).agg(
        told=("told", "first"),
        cells=("ratio", "count"),
        ratio=("ratio", lambda values: np.exp(np.log(values).mean())),
        worst_ratio=("ratio", "max"),
        cells_won=("ratio", lambda values: (values <= 1).sum()),
        cells_worse_than_noisy=("harmful", "sum"),
        cells_with_failures=("status", lambda values: (values != "ok").sum()),
        seconds=("seconds", "mean"),
        cpu_seconds=("cpu_seconds", "mean"),
    )
    factor = np.exp(log_margins)
    return summary.assign(
        ratio_low=summary["ratio"] / factor,
        ratio_high=summary["ratio"] * factor,
        cpu_seconds_se=summary.index.map(time_errors),
        failed_peers=failed_peers(table) or "none",
    ).reset_index()


def _paired_margins(fits: pd.DataFrame) -> pd.Series:
    """Half the width of a 95% interval for each method's mean log ratio, with the cells fixed and the seeds random.

    A jackknife within each cell: all methods lose the same data set, and the best peer is chosen again.
    """
    errors = fits.groupby([*CELL, "method"])["error"]
    present = fits["error"].notna()
    others = (errors.transform("sum") - fits["error"].fillna(0)) / (errors.transform("count") - present)
    fits = fits.assign(others=others, of_peer=others.where(fits["method"].str.startswith("peer_")))
    fits["log_ratio"] = np.log(others / fits.groupby([*CELL, "seed"])["of_peer"].transform("min"))
    cells = fits.groupby(["method", *CELL])["log_ratio"].agg(["var", "count"]).dropna()
    return _margins(cells["var"] * (cells["count"] - 1) ** 2 / cells["count"], cells["count"])


def _unpaired_margins(table: pd.DataFrame) -> pd.Series:
    """The same from each cell's spreads, as if a method and the best peer had not shared their data sets.

    Shared luck cancels in a ratio, so this is wider than need be. In a cell that it wins, a peer's ratio is exactly 1.
    """
    rated = ratios_to_best_peer(table.assign(variance=(table["sd"] / table["error"]) ** 2 / table["seeds"]))
    is_best = rated["method"] == rated["best_peer"]
    of_best = rated["variance"].where(is_best).groupby([rated[key] for key in CELL]).transform("max")
    cells = rated.assign(variance=(rated["variance"] + of_best).mask(is_best, 0)).dropna(subset="variance")
    cells = cells.set_index(["method", *CELL])
    return _margins(cells["variance"], cells["seeds"])


def _margins(variances: pd.Series, seeds: pd.Series) -> pd.Series:
    """From the variance of each method's log ratio in each cell."""
    total = variances.groupby("method").sum()
    # Satterthwaite's degrees of freedom, for grids with few cells.
    freedom = total**2 / (variances**2 / (seeds - 1)).groupby("method").sum()
    return stdtrit(freedom.fillna(1), 0.975) * np.sqrt(total) / variances.groupby("method").size()


def headline_methods(table: pd.DataFrame) -> list[str]:
    """The first two of our methods that the table has."""
    present = set(table["method"])
    return [name for name in ("recover", "recover_kurtosis", "auto", "auto_kurtosis") if name in present][:2]
