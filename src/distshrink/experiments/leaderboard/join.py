"""Adds the rows of a run to the stored tables, in the cells where both are from the same samples."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from distshrink.experiments.comparison.summary import CELL, comparison_table, origins_table
from distshrink.experiments.leaderboard.plan import JoinPlan, StudyPlan
from distshrink.experiments.leaderboard.stored import GRIDS, design_of, stored_files
from distshrink.experiments.real_data.summary import LAW_CELL, NOISE_CELL, laws_table, noise_table
from distshrink.pipeline.storage import load_rows

CELLS = dict.fromkeys(GRIDS, CELL) | {"real_laws": LAW_CELL, "real_noise": NOISE_CELL}
_TABULATE = dict.fromkeys(GRIDS, comparison_table) | {"real_laws": laws_table, "real_noise": noise_table}
_SAME = 1e-6  # relative: the tables keep ten digits, and another sample moves an error by a per cent or so
_CELLS_NAMED = 3


@dataclass(frozen=True)
class Joined:
    table: pd.DataFrame  # a row for each cell and method
    origins: pd.DataFrame  # a row for each method and part, with its `source`
    runs: pd.DataFrame  # the new fits
    has_every_cell: bool  # of the stored ones


def join(plan: JoinPlan) -> tuple[dict[str, Joined], list[str]]:
    """By study; and notes on what is left out. Refuses to return nothing."""
    studies, notes = {}, list(plan.notes)
    for study, planned in plan.studies.items():
        joined = _join_study(study, planned, Path(plan.folder), notes)
        if joined.table["error"].where(joined.table["method"].str.startswith("peer_")).notna().any():
            studies[study] = joined
        else:
            notes.append(f"Left out {study}: no cell with a peer's result remains.")
    if not studies:
        advice = "Keep the stored settings, or run every method on yours with the target `compare`."
        raise ValueError("\n".join([f"nothing can be ranked against {plan.folder}.", *notes, advice]))
    entered = {family for joined in studies.values() for family in joined.origins["family"]}
    families = dict.fromkeys(family for study in studies for family in plan.studies[study].families)
    notes += [f"{family} stayed out of every cell." for family in families if family not in entered]
    return studies, notes


def as_stored(folder: Path, study: str) -> Joined:
    table, origins = (pd.read_csv(path) for path in stored_files(folder, study)[:2])
    return Joined(table, origins.assign(source="stored"), pd.DataFrame(), has_every_cell=True)


def _join_study(study: str, planned: StudyPlan, folder: Path, notes: list[str]) -> Joined:
    stored, cell = as_stored(folder, study), CELLS[study]
    table = _within(stored.table, study, planned)
    runs = _runs_of(study, planned)
    if runs.empty:
        return Joined(table, stored.origins, runs, len(table) == len(stored.table))

    differing = _other_samples(runs, table, cell)
    if len(differing):
        notes.append(_mismatch_note(study, differing))
        table, runs = (rows[~_cells(rows, cell).isin(differing)] for rows in (table, runs))
    has_every_cell = len(table) == len(stored.table)
    if runs.empty:
        return Joined(table, stored.origins, runs, has_every_cell)

    new_origins = origins_table(runs).assign(source="run")
    keys = ["part"] if "part" in cell else []
    is_replaced = _cells(stored.origins, [*keys, "family"]).isin(_cells(new_origins, [*keys, "family"]))
    origins = pd.concat([stored.origins[~is_replaced], new_origins], ignore_index=True)
    if clashes := sorted(set(origins.loc[origins.duplicated([*keys, "method"]), "method"])):
        raise ValueError(f"{study} already has a stored method named {', '.join(clashes)}: give yours another name")
    table = table[~_cells(table, [*keys, "method"]).isin(_cells(stored.origins[is_replaced], [*keys, "method"]))]
    table = pd.concat([table, _TABULATE[study](runs).dropna(axis="columns", how="all")], ignore_index=True)
    order = cell if study in GRIDS else [*cell, "method"]  # as a full run has them
    return Joined(table.sort_values(order, kind="stable", ignore_index=True), origins, runs, has_every_cell)


def _runs_of(study: str, planned: StudyPlan) -> pd.DataFrame:
    """A job on real data holds the fits of both studies."""
    rows = [row for row in load_rows(planned.files) if study in GRIDS or study == f"real_{row['study']}"]
    return _within(pd.DataFrame(rows), study, planned) if rows else pd.DataFrame()


def _within(rows: pd.DataFrame, study: str, planned: StudyPlan) -> pd.DataFrame:
    designs = set(map(tuple, planned.designs))
    return rows[[design_of(study, row) in designs for row in rows[CELLS[study]].to_dict("records")]]


def _cells(rows: pd.DataFrame, keys: list[str]) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows[keys])


def _other_samples(runs: pd.DataFrame, stored: pd.DataFrame, cell: list[str]) -> pd.MultiIndex:
    """The cells where the errors of the clean rows (the sampling floor) or of the noisy rows are not the stored ones.

    The floor alone would miss a change of the noise.
    """
    ours = runs.drop_duplicates([*cell, "seed"]).groupby(cell)[["clean_error", "noisy_error"]].mean()
    theirs = stored[stored["method"] == "identity"].set_index(cell)[["floor", "error"]].reindex(ours.index)
    return ours.index[~np.isclose(ours, theirs, rtol=_SAME, atol=0).all(axis=1)]


def _mismatch_note(study: str, cells: pd.MultiIndex) -> str:
    names = [" ".join(f"{key}={value}" for key, value in zip(cells.names, each, strict=True)) for each in cells]
    more = f"; and {len(names) - _CELLS_NAMED} more" if len(names) > _CELLS_NAMED else ""
    return (
        f"Left out {len(names)} cell(s) of {study} whose samples are not the stored ones, as when a signal, a noise "
        f"law or a package has changed: {'; '.join(names[:_CELLS_NAMED])}{more}."
    )
