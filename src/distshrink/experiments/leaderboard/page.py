"""What the README and the docs say of the leaderboard, from the stored tables alone."""

import re
from pathlib import Path

import pandas as pd

from distshrink.experiments.common.markdown import listing, markdown, table_of
from distshrink.experiments.comparison.rivals import mean_ratio, over_rival, ratio_text
from distshrink.experiments.leaderboard.join import CELLS, as_stored
from distshrink.experiments.leaderboard.ranking import headlines, leaderboard_table, settings_of, unit_of
from distshrink.experiments.leaderboard.stored import STUDIES

_TOP = 3
_ORIGINALS = {"peer_unimodal": "peer_ashr", "peer_logspline": "peer_deconvolver"}


def top_rows(folder: Path) -> str:
    rows = []
    for title, ranking in headlines(_stored_board(folder)):
        # Those that are told the noise's kurtosis know more than any peer.
        ranked = ranking[ranking["rank"].notna() & ~ranking["method"].str.endswith("_kurtosis")]
        top = [f"`{row.method}` {row.ratio:.2f}" for row in ranked.head(_TOP).itertuples()]
        second = [f"{ratio:.2f}" for ratio in ranking.loc[ranking["method"] == "second", "ratio"]] or ["–"]
        rows.append([title, f"`{ranking['rival'].iloc[0]}`", *top, *second])
    return table_of(["Data", "Best single peer", "1st", "2nd", "3rd", "The paper's `second`"], rows)


def beside_the_originals(folder: Path) -> str:
    """The error of each of our versions over that of the R package, in the cells that both entered."""
    columns: dict[str, list[str]] = {"Data": []}
    for title, ranking in headlines(_stored_board(folder)):
        if not set(_ORIGINALS.values()) & set(ranking["method"]):
            continue
        study, setting = ranking.iloc[0][["study", "setting"]]
        cells = dict(settings_of(study, as_stored(folder, study).table))[setting]
        columns["Data"].append(title)
        for ours, theirs in _ORIGINALS.items():
            ratios = over_rival(cells, CELLS[study], theirs).where(cells["method"] == ours)
            text = f"{ratio_text(mean_ratio(ratios, cells[unit_of(study)]))} in {ratios.count()} cells"
            columns.setdefault(f"`{ours}` / `{theirs}`", []).append(text)
    return markdown(columns)


def origins(folder: Path) -> str:
    """The largest group of methods is not spelt out."""
    stored = pd.concat(as_stored(folder, study).origins.assign(study=study) for study in STUDIES)
    groups = sorted(stored.groupby(["commit", "machine"]), key=lambda group: len(group[1]))
    rows = []
    for index, ((commit, machine), rows_of) in enumerate(groups, 1):
        methods = listing(f"`{name}`" for name in sorted(set(rows_of["family"])))
        if index == len(groups):
            methods = "every other method" if index > 1 else "every method"
        studies = ", ".join(f"`{study}`" for study in rows_of["study"].unique())
        rows.append([methods, studies, re.sub(r"\b([0-9a-f]{7})[0-9a-f]{33}\b", r"\1", commit), machine])
    return table_of(["Rows of", "In", "Commit", "Processor"], rows)


def _stored_board(folder: Path) -> pd.DataFrame:
    return leaderboard_table({study: as_stored(folder, study) for study in STUDIES})
