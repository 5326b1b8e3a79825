"""The table of coverage by regime, as Markdown."""

from pathlib import Path

import pandas as pd

from distshrink.experiments.common.markdown import listing, paragraph, table_of

_LEAST = {"coverage": ("summaries", 0.9), "row_coverage": ("rows", 0.92)}  # a regime below these is named


def by_regime(folder: Path, prefix: str = "real") -> list[str]:
    """The blocks of a section, or none if the folder lacks the table."""
    if not (path := folder / f"{prefix}_regimes.csv").exists():
        return []
    table, rows = pd.read_csv(path), []
    for (noise_sd, n), pair in table.sort_values("bounds").groupby(["noise_sd", "n"]):
        coverages = [_coverage(row, measure) for measure in _LEAST for _, row in pair.iterrows()]
        rows.append([f"{noise_sd:g}", f"{n:,}", *coverages, ", ".join(f"{width:.2f}" for width in pair["width"])])
    heads = ["Noise / sd", "Rows", "Summaries covered", "with bounds", "Rows covered", "with bounds", "Widths"]
    opening = (
        f"The 95% intervals of `recover` on {table['data_sets'].max()} columns. The widths are those of the summaries, "
        f"without and with bounds. Of {table['fits'].sum():,} fits, {table['failures'].sum()} failed."
    )
    verdicts = " ".join(_verdict(table, measure) for measure in _LEAST)
    return ["### Coverage by regime", paragraph(opening), table_of(heads, rows), paragraph(verdicts)]


def _coverage(row: pd.Series, measure: str) -> str:
    return f"{row[measure]:.1%} ({100 * row[f'{measure}_low']:.0f}–{100 * row[f'{measure}_high']:.0f})"


def _verdict(table: pd.DataFrame, measure: str) -> str:
    name, least = _LEAST[measure]
    short = [
        f"{row['n']:,} rows at noise {row['noise_sd']:g} {'with' if row['bounds'] else 'without'} bounds"
        for _, row in table[table[measure] < least].iterrows()
    ]
    if not short:
        return f"In every regime, at least {least:.0%} of {name} are covered."
    return f"**Under {least:.0%} of {name} are covered for {listing(short)}.**"
