"""The short ranking that the target prints."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from distshrink.experiments.common.intervals import Interval
from distshrink.experiments.common.markdown import listing
from distshrink.experiments.comparison.rivals import ratio_text
from distshrink.experiments.leaderboard.ranking import headlines

_TOP = 3
_WIDTH = 110
_KEY = (
    "W₁ over that of the best single peer, with a 95% interval over signals or data sets; then over that of the best "
    "peer in each cell. Lower is better."
)


def printed(board: pd.DataFrame, notes: Sequence[str]) -> str:
    """For each headline setting: the top methods, the rival, and every method that was run."""
    name_width = board["method"].str.len().max()
    blocks = [textwrap.fill(_KEY, _WIDTH)]
    for title, ranking in headlines(board):
        rival, cells = ranking.iloc[0][["rival", "setting_cells"]]
        is_top = (ranking["rank"] <= _TOP).fillna(False)
        wanted = ranking[is_top | (ranking["method"] == rival) | (ranking["source"] == "run")]
        heading = f"{title}: {len(ranking)} methods in {cells} cell{'s' if cells > 1 else ''}, against {rival}"
        heads = _columns("", "", "", "single peer", "each cell", "seconds ", name_width)
        blocks.append("\n".join([heading, heads, *(_line(row, name_width) for row in wanted.itertuples())]))
    lines = (textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in _legend(board))
    return "\n\n".join([*blocks, "\n".join([*lines, *notes])]) + "\n"


def _line(row: Any, name_width: int) -> str:
    is_run = row.source == "run"
    line = _columns(
        "→" if is_run else "",
        "–" if pd.isna(row.rank) else str(row.rank),
        row.method,
        ratio_text(Interval(row.ratio, row.low, row.high)),
        "–" if pd.isna(row.ratio_to_best) else f"{row.ratio_to_best:.2f}",
        f"{row.cpu_seconds:.2f}{' ' if is_run else '*'}",
        name_width,
    )
    remarks = []
    if row.cells < row.setting_cells:
        remarks.append(f"a result in {row.cells} of {row.setting_cells} cells")
    if row.cells_with_failures:
        remarks.append(f"{row.status} in {row.cells_with_failures} cell(s)")
    return f"{line}  {'; '.join(remarks)}".rstrip()


def _columns(mark: str, rank: str, name: str, single: str, best: str, seconds: str, name_width: int) -> str:
    return f"{mark:1} {rank:>2}  {name:{name_width}}  {single:18} {best:>9}  {seconds:>8}"


def _legend(board: pd.DataFrame) -> Iterator[str]:
    run, stored = (board[board["source"] == source] for source in ("run", "stored"))
    yield "No method was run: docs/extending.md says how to add one." if run.empty else "→ was run here."
    if not stored.empty:
        yield (
            f"* A stored time, from another run on {listing(stored['machine'].unique())}. "
            "To time a stored method here, name it under leaderboard.rerun."
        )
    if run["cells_with_failures"].any():
        yield "The causes of failures are under logs/comparison, logs/comparison_line and logs/real."
