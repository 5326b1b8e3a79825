"""The guesses from whole rows, as Markdown."""

from pathlib import Path

import pandas as pd

from distshrink.experiments.common.markdown import paragraph, table_of
from distshrink.experiments.real_data.summary import over_data_sets

_DESIGNS = {"one_sigma": "one σ", "by_cell": "errors by cell", "missing": "missing cells"}
_METHODS = {"recover": "`recover`", "xd": "extreme deconvolution", "normal": "the normal model"}


def from_whole_rows(folder: Path, prefix: str = "real") -> list[str]:
    """The blocks of a section, or none if the folder lacks the table."""
    if not (path := folder / f"{prefix}_rows.csv").exists():
        return []
    table = pd.read_csv(path)
    normal = table["rmse"].where(table["method"] == "normal").groupby([table["design"], table["data"]]).transform("max")
    table["over_normal"] = table["rmse"] / normal
    rows = [
        [f"{_DESIGNS[design]}, {runs['n'].iloc[0]:,} rows", _METHODS[method], *_figures(runs)]
        for (design, method), runs in table.dropna(subset="rmse").groupby(["design", "method"], sort=False)
    ]
    opening = (
        f"The guess at each cell of {table['data'].nunique()} tables, against that of the multivariate normal model. "
        f"Of {len(table)} fits, {(table['status'] != 'ok').sum()} failed or ran out of time."
    )
    heads = ["Design", "Method", "Tables", "RMSE / normal", "Worst", "95% intervals hold"]
    return ["### Each cell from its whole row", paragraph(opening), table_of(heads, rows)]


def _figures(runs: pd.DataFrame) -> list[str]:
    ratio, coverage = over_data_sets(runs, "over_normal"), "–"
    if runs["coverage"].notna().any():
        found = over_data_sets(runs, "coverage")
        coverage = f"{found['value']:.1%} ({100 * found['low']:.1f}–{100 * found['high']:.1f})"
    if (runs["method"] == "normal").all():
        return [str(len(runs)), "1", "", coverage]
    return [str(len(runs)), "{value:.2f} ({low:.2f}–{high:.2f})".format(**ratio), f"{ratio['worst']:.2f}", coverage]
