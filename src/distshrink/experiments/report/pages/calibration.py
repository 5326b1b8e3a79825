"""The calibration's tables in results/reference/calibration.md."""

from pathlib import Path

import numpy as np
import pandas as pd

from distshrink.experiments.common.markdown import table_of
from distshrink.experiments.report.claims.verdict import span

_SETTING = ["signal", "noise", "n"]
_CHANCES = (0.1, 0.5, 0.9)
_LOWEST_SHOWN = 3
_MANY_ROWS = 1000


def results(folder: Path) -> str:
    table = pd.read_csv(folder / "calibration.csv")
    of_rows = table["quantity"] == "individuals"
    summaries, individuals = table[~of_rows], table[of_rows]
    size = f"{len(individuals)} settings of {span(table['n'], ',')} rows, each run {span(table['seeds'], 'd')} times"
    width = np.exp(np.log(summaries["width"] / (3.92 * summaries["rmse"])).mean())
    widths = ("the width of a summary's interval over 3.92 times its RMSE, in geometric mean", f"{width:.2f}")
    others = table_of([size, ""], [widths, *_warnings(individuals), *_gaps(individuals)])
    return f"{_coverage(summaries, individuals)}\n\n{others}"


def _coverage(summaries: pd.DataFrame, individuals: pd.DataFrame) -> str:
    lowest = summaries.nsmallest(_LOWEST_SHOWN, "coverage")
    worst = individuals.loc[individuals["coverage"].idxmin()]
    rows = [
        ("means, sds, quantiles, shares, slopes and correlations, on average", summaries["coverage"].mean()),
        *(
            (f"among the lowest: `{row['quantity']}` for {_named(row)}", row["coverage"])
            for _, row in lowest.iterrows()
        ),
        ("`individuals()`, on average over rows and settings", individuals["coverage"].mean()),
        (f"its lowest setting: {_named(worst)}", worst["coverage"]),
    ]
    return table_of(["Nominal 95% intervals", "Coverage"], [(name, f"{share:.1%}") for name, share in rows])


def _warnings(settings: pd.DataFrame) -> list[tuple[str, str]]:
    def warned(rows: pd.DataFrame) -> str:
        return f"{(rows['warned'] * rows['seeds']).sum():,.0f} of {rows['seeds'].sum():,}"

    linked = settings["noise"] == "errors_follow_value"
    return [
        ("fits that warned where errors follow the value, as they should", warned(settings[linked])),
        ("other fits that warned", warned(settings[~linked])),
    ]


def _gaps(settings: pd.DataFrame) -> list[tuple[str, str]]:
    gaps = pd.concat([(settings[f"above_{chance}"] - chance).abs() for chance in _CHANCES], axis=1).max(axis=1)

    def largest(among: pd.Series) -> str:
        return f"{among.max():.2f}, for {_named(settings.loc[among.idxmax()])}"

    return [
        ("the median gap of `probability_above`", f"{gaps.median():.2f}"),
        ("its largest gap", largest(gaps)),
        (f"its largest gap from {_MANY_ROWS:,} rows", largest(gaps[settings["n"] >= _MANY_ROWS])),
    ]


def _named(row: pd.Series) -> str:
    return f"`{'-'.join(map(str, row[_SETTING]))}`"
