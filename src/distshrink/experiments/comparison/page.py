"""Prints the tables of results/reference/grids.md: python -m distshrink.experiments.comparison.page [FOLDER]"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from distshrink.experiments.common.intervals import Interval
from distshrink.experiments.common.markdown import listing, markdown, paragraph
from distshrink.experiments.comparison.rivals import best_single_peer, mean_ratio, over_rival, ratio_text
from distshrink.experiments.comparison.summary import CELL, failed_peers, headline_methods, ratios_to_best_peer

_GRIDS = {"comparison": "The main grid", "comparison_line": "The one-column grid"}
_TOLD = {"sigma": "σ", "sigma and kurtosis": "σ, κ", "kurtosis": "κ"}


def results(folder: Path) -> str:
    """Markdown for each grid that has its tables in the folder."""
    blocks = []
    for name, title in _GRIDS.items():
        if (folder / f"{name}.csv").exists():
            table, summary = (pd.read_csv(folder / f"{name}{suffix}.csv") for suffix in ("", "_summary"))
            blocks += [f"### {title}", *_grid(table, summary)]
    if not blocks:
        raise FileNotFoundError(f"{folder} has no comparison.csv or comparison_line.csv")
    return "\n\n".join(blocks)


def _grid(table: pd.DataFrame, summary: pd.DataFrame) -> Iterator[str]:
    if failures := failed_peers(table):
        yield paragraph(f"Peers that failed on some seeds or all: {failures}.")
    if summary["ratio"].isna().all():
        yield "No peer gave a result, so nothing is ranked. The target `leaderboard` ranks against the stored peers."
        return
    peer = best_single_peer(table, "signal")
    rated = table.assign(ratio=over_rival(table, CELL, peer))
    singles = {
        method: mean_ratio(rated["ratio"].where(rated["method"] == method), rated["signal"])
        for method in summary["method"]
    }
    ordered = summary.sort_values("method", key=lambda names: names.map(lambda name: singles[name].value))
    yield _methods(ordered, peer, singles)
    for method in headline_methods(table)[:1]:
        sentences = list(_breakdown(ratios_to_best_peer(table), method))
        if "cpu_seconds_se" in summary and "peer_xd" in set(summary["method"]):
            sentences.append(_speed(summary.set_index("method"), method))
        if "unpaired" in set(summary.get("interval", ())):
            sentences.append("This table was joined from several runs, so its intervals over seeds are unpaired.")
        yield paragraph(" ".join(sentences))


def _breakdown(rated: pd.DataFrame, method: str) -> Iterator[str]:
    own = rated[rated["method"] == method].dropna(subset="ratio")
    if own.empty:
        return
    by_noise, by_signal = (np.exp(np.log(own["ratio"]).groupby(own[key]).mean()) for key in ("noise", "signal"))
    ratios = (f"{ratio:.2f} under `{noise}`" for noise, ratio in by_noise.sort_values().items())
    yield f"By noise, the ratio of `{method}` to each cell's best peer is {listing(ratios)}."
    behind = [f"`{name}` ({ratio:.2f})" for name, ratio in by_signal.sort_values(ascending=False).items() if ratio > 1]
    yield f"By signal, it is above 1 for {listing(behind or ['none'])}."


def _methods(summary: pd.DataFrame, peer: str | None, singles: dict[str, Interval]) -> str:
    # In earlier tables the noisy data have the σ and the time of the paper's maps, and they need neither.
    is_noisy = summary["method"] == "identity"
    summary = summary.assign(told=summary["told"].mask(is_noisy, "nothing"))
    ends = summary.reindex(columns=["ratio", "ratio_low", "ratio_high"])
    columns = {
        "Method": [f"`{name}`" for name in summary["method"]],
        "Told": [_TOLD.get(told, told) for told in summary["told"]],
        f"Over `{peer}`" if peer else "Over a single peer": [ratio_text(singles[name]) for name in summary["method"]],
        "Over each cell's best": [ratio_text(Interval.read(row, "ratio")) for _, row in ends.iterrows()],
        "Worst": [f"{ratio:.2f}" for ratio in summary["worst_ratio"]],
        "Cells won": [f"{row.cells_won} of {row.cells}" for row in summary.itertuples()],
        "Worse than the noisy data": list(map(str, summary["cells_worse_than_noisy"])),
    }
    # Summaries without intervals date from when a peer's time included its process pool.
    if "ratio_low" in summary:
        columns["Processor seconds"] = [f"{seconds:.2f}" for seconds in summary["cpu_seconds"].mask(is_noisy, 0)]
    return markdown(columns)


def _speed(summary: pd.DataFrame, method: str) -> str:
    means, errors = summary.loc[[method, "peer_xd"], ["cpu_seconds", "cpu_seconds_se"]].to_numpy().T
    ratio, factor = means[0] / means[1], np.exp(1.96 * np.linalg.norm(errors / means))
    share = ratio_text(Interval(ratio, ratio / factor, ratio * factor))
    return f"`{method}` takes {share} times the processor time of `peer_xd`."


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default="results/reference", help="default: %(default)s")
    try:
        print(results(parser.parse_args().folder))
    except FileNotFoundError as error:
        parser.error(str(error))
