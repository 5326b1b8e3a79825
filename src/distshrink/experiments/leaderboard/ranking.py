"""From the joined tables to leaderboard.csv."""

from collections.abc import Iterator, Mapping

import pandas as pd

from distshrink.experiments.comparison.rivals import ANY_PEER, best_single_peer, mean_ratio, over_rival
from distshrink.experiments.leaderboard.join import CELLS, Joined
from distshrink.experiments.leaderboard.stored import GRIDS
from distshrink.pipeline.storage import Row

_TITLES = {
    ("comparison", "all"): "Main grid",
    ("comparison_line", "all"): "One-column grid",
    ("real_laws", "columns, gaussian"): "Real columns",
    ("real_laws", "tables, gaussian"): "Real tables",
}


def leaderboard_table(studies: Mapping[str, Joined]) -> pd.DataFrame:
    """A row for each setting and method, from the least error up. Of real data, only the reported part counts."""
    rankings = []
    for study, joined in studies.items():
        origins = _reported(joined.origins)[["method", "source", "machine", "commit"]]
        for setting, cells in settings_of(study, joined.table):
            ranking = _ranking(study, cells).merge(origins, on="method", how="left")
            rankings.append(ranking.assign(study=study, setting=setting))
    first = ["study", "setting", "method", "ratio", "low", "high", "cpu_seconds", "source"]
    board = pd.concat(rankings, ignore_index=True)
    return board[[*first, *board.columns.drop(first)]]


def headlines(board: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The settings that are printed and drawn, with their titles. Of real noise, that with the fewest readings."""
    for key, ranking in board.groupby(["study", "setting"], sort=False):
        if key in _TITLES:
            yield _TITLES[key], ranking
    for setting, ranking in board[board["study"] == "real_noise"].groupby("setting", sort=False):
        yield f"Real noise, {setting}", ranking
        break


def _reported(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["part"] == "reported"] if "part" in rows else rows


def unit_of(study: str) -> str:
    """What counts once in a mean, and what its interval is over."""
    return "signal" if study in GRIDS else "data"


def settings_of(study: str, table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    table = _reported(table)
    if study in GRIDS:
        yield "all", table
        yield from table.groupby("noise")
    elif study == "real_laws":
        for (is_table, noise), cells in table.groupby([table["columns"] > 1, "noise"]):
            yield f"{'tables' if is_table else 'columns'}, {noise}", cells
    else:
        for count, cells in table.groupby("readings"):
            yield f"{count} readings", cells


def _ranking(study: str, table: pd.DataFrame) -> pd.DataFrame:
    """A method has a rank only if it has a result in every cell: the others may have missed the hard ones."""
    cell, unit = CELLS[study], unit_of(study)
    rival = best_single_peer(table, unit)
    rated = table.assign(single=over_rival(table, cell, rival), best=over_rival(table, cell, ANY_PEER))
    ranking = pd.DataFrame([_standing(method, rows, unit) for method, rows in rated.groupby("method")])
    ranking = ranking.assign(rival=rival, setting_cells=len(table.drop_duplicates(cell)))
    complete = ranking["ratio"].where(ranking["cells"] == ranking["setting_cells"])
    ranking["rank"] = complete.round(6).rank(method="min").astype("Int64")  # a copy ties its stored original
    return ranking.sort_values(["ratio", "method"])


def _standing(method: str, rows: pd.DataFrame, unit: str) -> Row:
    single, best = (mean_ratio(rows[column], rows[unit]) for column in ("single", "best"))
    failures = rows.loc[rows["status"] != "ok", "status"]
    return {
        "method": method,
        "ratio": single.value,
        "low": single.low,
        "high": single.high,
        **best.columns("ratio_to_best"),
        "cpu_seconds": rows["cpu_seconds"].mean(),
        "cells": rows["error"].count(),
        "cells_with_failures": len(failures),
        "status": "; ".join(sorted({each for status in failures for each in status.split("; ")})) or "ok",
    }
