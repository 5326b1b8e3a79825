"""Every table and figure of the comparison, from the joined rows."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from distshrink.experiments.common.style import save
from distshrink.experiments.comparison import summary as grid_summary
from distshrink.experiments.comparison.figures import comparison_time_figure, comparison_winners_figure
from distshrink.experiments.leaderboard.join import Joined
from distshrink.experiments.leaderboard.stored import GRIDS, stored_files
from distshrink.experiments.real_data.real_laws.figures import real_laws_figure
from distshrink.experiments.real_data.real_noise.figures import real_noise_figure
from distshrink.experiments.real_data.summary import laws_summary, noise_summary
from distshrink.pipeline.studies import figure_files, table_files
from distshrink.pipeline.tables import write_table

_OF_A_GRID = {"_winners": comparison_winners_figure, "_time": comparison_time_figure}
_FIGURES: dict[str, dict[str, Callable[..., Figure]]] = {
    **dict.fromkeys(GRIDS, _OF_A_GRID),
    "real_laws": {"": real_laws_figure},
    "real_noise": {"": real_noise_figure},
}


def write_study(study: str, joined: Joined, stored: Path, output: Path, shown: Sequence[str]) -> None:
    """`output` is laid out as a clone is, so that `make reference FROM=output` stores it."""
    tables = {
        study: joined.table,
        f"{study}_summary": _summary(study, joined, pd.read_csv(stored_files(stored, study)[2])),
        f"{study}_origins": joined.origins.drop(columns="source"),
    }
    for name, table in tables.items():
        write_table(_under(output, table_files(name)), table)
    for suffix, draw in _FIGURES[study].items():
        save(draw(joined.table, shown), _under(output, figure_files(study + suffix)))


def _under(folder: Path, names: list[str]) -> list[Path]:
    paths = [folder / name for name in names]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
    return paths


def _summary(study: str, joined: Joined, stored: pd.DataFrame) -> pd.DataFrame:
    if study not in GRIDS:
        return (laws_summary if study == "real_laws" else noise_summary)(joined.table)
    if joined.runs.empty and joined.has_every_cell:
        return stored  # its intervals may be paired, which the cells alone cannot give
    time_errors = stored.set_index("method")["cpu_seconds_se"].to_dict() if joined.has_every_cell else {}
    if not joined.runs.empty:
        time_errors |= grid_summary.time_errors(joined.runs).to_dict()
    return grid_summary.summary_of_cells(joined.table, time_errors)
