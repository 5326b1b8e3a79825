"""One method's error over another's in the stored studies, with the outcome that the article puts into words."""

from collections.abc import Iterator, Mapping

import pandas as pd

from distshrink.experiments.common.intervals import Interval, ratio_of
from distshrink.experiments.common.outcomes import outcome
from distshrink.experiments.comparison.rivals import ANY_PEER, best_single_peer, over_rival
from distshrink.experiments.comparison.summary import CELL as GRID_CELL
from distshrink.experiments.extensions.dimensions.summary import CELL as SETTING
from distshrink.experiments.real_data.summary import LAW_CELL, NOISE_CELL, by_data_set, over_data_sets
from distshrink.pipeline.storage import Row

_NEW_MAPS = ("first", "second", "second_mixture")  # the other methods are set beside the two best peers only
_RIVALS = {"best_peer": ANY_PEER, "linear": "peer_linear", "tweedie": "tweedie", "identity": "identity"}

# In the study of dimensions, a method is named by its score and its map.
_PAIRS = (
    ("conditioned second", "none linear"),
    ("conditioned second", "mixture flow"),
    ("conditioned second", "conditioned tweedie"),
    ("paper second", "none linear"),
    ("exact second", "none linear"),
    ("none auto", "none linear"),
)


def contrasts(stored: Mapping[str, pd.DataFrame], tie_margin: float) -> pd.DataFrame:
    """Geometric means over signals or data sets, each counting once, with a t interval over them."""
    rows = []
    for study, group, table, cell in _groups(stored):
        single_peer = best_single_peer(table, "data")
        for rival, pattern in ({"single_peer": single_peer} | _RIVALS).items():
            rated = table[["data", "method"]].assign(over_rival=over_rival(table, cell, pattern))
            wanted = rated if rival in ("single_peer", "best_peer") else rated[rated["method"].isin(_NEW_MAPS)]
            for method, cells in wanted.dropna(subset="over_rival").groupby("method"):
                found = over_data_sets(cells, "over_rival") | {"median": by_data_set(cells, "over_rival").median()}
                ratio = Interval(found["value"], found["low"], found["high"])
                labels = {"study": study, "group": str(group), "method": method, "rival": rival}
                rows.append(labels | found | {"outcome": outcome(ratio, tie_margin), "single_peer": single_peer})
    return pd.DataFrame(rows)


def _groups(stored: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, object, pd.DataFrame, list[str]]]:
    for name in ("comparison", "comparison_line"):
        if name in stored:
            grid = stored[name].assign(data=stored[name]["signal"])
            yield name, "all", grid, GRID_CELL
            yield from ((name, noise, rows, GRID_CELL) for noise, rows in grid.groupby("noise"))
    if "comparison" in stored:
        grid = stored["comparison"].assign(data=stored["comparison"]["signal"])
        yield from (("grid_by_eta", eta, rows, GRID_CELL) for eta, rows in grid.groupby("eta"))
        # Linear rescaling is exact for a Gaussian signal under Gaussian noise.
        if len(shaped := grid.query("signal != 'gaussian' and noise == 'gaussian'")):
            yield "grid_shaped", "gaussian", shaped, GRID_CELL
    if "real_laws" in stored:
        laws = stored["real_laws"].query("part == 'reported'")
        for (is_table, noise), rows in laws.groupby([laws["columns"] > 1, "noise"]):
            yield "table" if is_table else "column", noise, rows, LAW_CELL
    if "real_noise" in stored:
        for readings, rows in stored["real_noise"].query("part == 'reported'").groupby("readings"):
            yield "real_noise", readings, rows, NOISE_CELL


def dimension_contrasts(seeds: pd.DataFrame, tie_margin: float) -> pd.DataFrame:
    """For each setting, ratios of the errors along the signal's axes and along random directions, paired by seed."""
    distances = seeds[seeds["measure"].isin(["axes", "random"])].assign(name=seeds["score"] + " " + seeds["method"])
    rows: list[Row] = []
    for setting, cell in distances.groupby([*SETTING, "measure"], sort=False):
        errors = cell.pivot(index="seed", columns="name", values="error")
        for method, rival in _PAIRS:
            if method in errors and rival in errors:
                ratio = ratio_of(errors[method], errors[rival])
                labels = dict(zip([*SETTING, "measure"], setting, strict=True)) | {"method": method, "rival": rival}
                rows.append(labels | ratio._asdict() | {"outcome": outcome(ratio, tie_margin)})
    return pd.DataFrame(rows)


def with_outcomes(rows: pd.DataFrame, tie_margin: float) -> pd.DataFrame:
    """For a table that has its own ratios to a rival."""
    compared = rows.dropna(subset="ratio")
    outcomes = compared.apply(lambda row: outcome(Interval.read(row, "ratio"), tie_margin), axis=1)
    return rows.assign(outcome=outcomes)
