"""Prints the figures of the studies on real data as Markdown, from their tables."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from distshrink.experiments.common.intervals import Interval
from distshrink.experiments.common.markdown import markdown, paragraph, table_of
from distshrink.experiments.common.outcomes import verb
from distshrink.experiments.real_data.regimes.page import by_regime
from distshrink.experiments.real_data.summary import LAW_CELL, over_data_sets, with_ratios
from distshrink.experiments.real_data.whole_rows.page import from_whole_rows

_LAWS = {
    "over_single_peer": "W₁ / single peer",
    "over_best_peer": "W₁ / cell's best",
    "columns_over_best_peer": "Along columns",
    "axes_over_best_peer": "Along axes",
    "over_recover": "W₁ / `recover`",
    "cpu_seconds": "Seconds",
}
_NOISE = {
    "over_single_peer": "W₁ / single peer",
    "over_best_peer": "W₁ / cell's best",
    "over_normal_or_raw": "W₁ / normal or raw",
    "row_rmse_over_normal": "Rows' RMSE / normal",
    "cpu_seconds": "Seconds",
}
_INTERVALS = {
    "coverage": "Summaries covered",
    "width_over_normal": "Summaries' width / normal",
    "row_coverage": "Rows covered",
    "row_width_over_normal": "Rows' width / normal",
    "row_rmse_over_normal": "Rows' RMSE / normal",
}
_SUMMARIES = {"mean": "means", "sd": "sds", "quantiles": "quantiles", "share": "shares"}
_SHAPES = {"column": "One column", "table": "Tables"}
_WITH_WORST = ("over_best_peer", "over_normal_or_raw", "coverage", "row_coverage")


def results(laws: pd.DataFrame, noise: pd.DataFrame) -> str:
    """Every table, from the summaries of one part."""
    blocks = []
    for (shape, added), rows in laws.groupby(["shape", "noise"]):
        blocks += [f"### {_SHAPES[shape]}, {added.capitalize()} noise", *_setting(rows, _LAWS)]
    for count, rows in noise.groupby("readings"):
        blocks += [f"### Real noise, {count} readings", *_setting(rows, _NOISE)]
    return "\n\n".join(blocks)


def reported(folder: Path) -> str:
    by_kind = _by_kind(pd.read_csv(folder / "real_laws.csv").query("part == 'reported' and noise == 'gaussian'"))
    return "\n\n".join(["### By kind of data", *by_kind, *_of_recover(folder), results(*summaries(folder, "reported"))])


def _of_recover(folder: Path, prefix: str = "real") -> list[str]:
    return [*by_regime(folder, prefix), *from_whole_rows(folder, prefix)]


def _by_kind(cells: pd.DataFrame) -> Iterator[str]:
    methods, rows = ("recover", "auto", "second"), []
    rated = with_ratios(cells, LAW_CELL)
    for (_, kind), alike in rated.groupby([rated["columns"] > 1, "kind"]):
        ratios = (over_data_sets(alike[alike["method"] == method], "over_single_peer") for method in methods)
        figures = ["{value:.2f} ({low:.2f}–{high:.2f})".format(**ratio) for ratio in ratios]
        rows.append([kind, str(alike["data"].nunique()), *figures])
    yield "W₁ over the best single peer's, with Gaussian noise added: single columns first, then tables."
    yield table_of(["Kind", "Data sets", *(f"`{method}`" for method in methods)], rows)


def headline(folder: Path) -> str:
    """How accurate `recover` is."""
    laws, noise = summaries(folder, "reported")
    gaussian = laws[laws["noise"] == "gaussian"]
    column, table = (_lookup(gaussian[gaussian["shape"] == shape]) for shape in _SHAPES)
    two = _lookup(noise[noise["readings"] == 2])
    settings = {
        "columns": (column, ", Gaussian noise added"),
        "tables": (table, ", Gaussian noise added"),
        "sets": (two, " with real noise, two readings each"),
    }
    rows = []
    for name, (found, how) in settings.items():
        single, own = found["recover", "over_single_peer"], found["recover", "over_best_peer"]
        standings = [_standing(single, f"`{single.single_peer}`"), _standing(own, "it")]
        coverages = [_figure(found.get(("recover", measure))) for measure in ("coverage", "row_coverage")]
        behind = f"{own.above_one:.0f}, with at worst {own.worst:.2f} times its error"
        rows.append([f"{own.data_sets} {name}{how}", *standings, behind, *coverages])
    heads = [
        "Real data",
        "W₁ against the best single peer",
        "against each cell's best",
        "Data sets lost to it",
        "95% intervals hold: summaries",
        "rows",
    ]
    return table_of(heads, rows)


def _standing(row: pd.Series, rival: str) -> str:
    return f"{verb(Interval(row.value, row.low, row.high))} {rival}: {_figure(row)}"


def _setting(rows: pd.DataFrame, measures: dict[str, str]) -> Iterator[str]:
    found = _lookup(rows)
    first = next((measure for measure in measures if measure in set(rows["measure"])), None)
    order = rows[rows["measure"] == first].sort_values("value")["method"]
    methods = list(dict.fromkeys([*order, *rows["method"]]))
    failures = rows[rows["failures"] > 0].groupby("method")["failures"].first()
    failed = "".join(f" `{method}` had a failed fit in {count} cell(s)." for method, count in failures.items())
    peers = rows.reindex(columns=["single_peer"])["single_peer"].dropna().unique()  # earlier summaries name none
    single = "".join(f" The best single peer is `{peer}`." for peer in peers)
    yield paragraph(f"Data sets: {rows['data_sets'].max()}.{single}{failed}")
    yield _table(found, methods, measures)
    if with_intervals := [method for method in methods if (method, "row_coverage") in found]:
        yield _table(found, with_intervals, {key: head for key, head in _INTERVALS.items() if key not in measures})
    if ("recover", "coverage") in found:
        shares = (f"{found['recover', f'coverage_{key}'].value:.0%} of {name}" for key, name in _SUMMARIES.items())
        yield f"`recover` covers {', '.join(shares)}."


def _table(found: dict, methods: list[str], measures: dict[str, str]) -> str:
    columns = {"Method": [f"`{method}`" for method in methods]}
    for measure, head in measures.items():
        cells = [found.get((method, measure)) for method in methods]
        if any(cell is not None for cell in cells):
            columns[head] = [_figure(cell, measure in _WITH_WORST) for cell in cells]
    return markdown(columns)


def _lookup(rows: pd.DataFrame) -> dict:
    return {(row.method, row.measure): row for row in rows.itertuples()}


def _figure(row: pd.Series | None, with_worst: bool = False) -> str:
    if row is None:
        return "–"
    style = ".1%" if "coverage" in row.measure else ".2f"
    text = f"{row.value:{style}}"
    if row.measure == "cpu_seconds" or not row.low < row.high:
        return text
    text += f" ({row.low:{style}}–{row.high:{style}})".replace("%", "")
    return f"{text}; worst {row.worst:{style}}" if with_worst else text


def summaries(folder: Path, part: str, prefix: str = "real") -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of real laws and real noise. A user's own tables may enter only one of the two."""
    paths = [folder / f"{prefix}_{study}_summary.csv" for study in ("laws", "noise")]
    empty = pd.DataFrame(columns=["part", "shape", "noise", "readings"])
    laws, noise = (pd.read_csv(path) if path.exists() else empty for path in paths)
    if part not in {*laws["part"], *noise["part"]}:
        raise FileNotFoundError(f"{folder} has no {paths[0].name} or {paths[1].name} with the {part} part")
    return laws[laws["part"] == part], noise[noise["part"] == part]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default="paper/tables", help="default: %(default)s")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--part", choices=["reported", "development", "own"], default="reported", help="default: %(default)s")
    add("--develop", action="store_true", help="print the tables that the target `develop` made")
    options = parser.parse_args()
    try:
        if options.develop:
            blocks = [results(*summaries(options.folder, "development", "develop"))]
            blocks += _of_recover(options.folder, "develop")
        else:
            blocks = [results(*summaries(options.folder, options.part))]
            blocks += _of_recover(options.folder) if options.part == "reported" else []
    except FileNotFoundError as error:
        parser.error(str(error))
    print("\n\n".join(blocks))


if __name__ == "__main__":
    main()
