"""The calibration's figures in docs/method.md."""

from pathlib import Path

import numpy as np
import pandas as pd

from distshrink.experiments.common.markdown import paragraph, table_of
from distshrink.experiments.report.claims.verdict import span

_SETTING = ["signal", "noise", "n"]
_CHANCES = (0.1, 0.5, 0.9)
_LOWEST_SHOWN = 3
_MANY_ROWS = 1000


def results(folder: Path) -> str:
    table = pd.read_csv(folder / "calibration.csv")
    of_rows = table["quantity"] == "individuals"
    summaries, individuals = table[~of_rows], table[of_rows]
    width = np.exp(np.log(summaries["width"] / (3.92 * summaries["rmse"])).mean())
    opening = (
        f"[The stored table](../results/reference/calibration.csv) has {len(individuals)} settings of "
        f"{span(table['n'], ',')} rows, each repeated {span(table['seeds'], 'd')} times."
    )
    widths = f"The intervals of the first kind are {width:.2f} times as wide as 3.92 times the estimate's RMSE"
    closing = f"{widths}, in geometric mean. {_warnings(individuals)}"
    return "\n\n".join(
        [paragraph(opening), _coverage(summaries, individuals), paragraph(closing), paragraph(_chances(individuals))]
    )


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


def _warnings(settings: pd.DataFrame) -> str:
    def warned(rows: pd.DataFrame) -> str:
        return f"{(rows['warned'] * rows['seeds']).sum():,.0f} of the {rows['seeds'].sum():,}"

    linked = settings["noise"] == "errors_follow_value"
    return (
        f"A warning came from {warned(settings[linked])} fits whose errors follow the value, where one is due, "
        f"and from {warned(settings[~linked])} others."
    )


def _chances(settings: pd.DataFrame) -> str:
    gaps = pd.concat([(settings[f"above_{chance}"] - chance).abs() for chance in _CHANCES], axis=1).max(axis=1)

    def largest(among: pd.Series) -> str:
        return f"{among.max():.2f} ({_named(settings.loc[among.idxmax()])})"

    return (
        "The columns `above_0.1`, `above_0.5` and `above_0.9` give how often rows with about that `probability_above` "
        f"are above their threshold. A setting's largest gap has a median of {gaps.median():.2f}. It is at most "
        f"{largest(gaps)}, and from {_MANY_ROWS:,} rows at most {largest(gaps[settings['n'] >= _MANY_ROWS])}."
    )


def _named(row: pd.Series) -> str:
    return f"`{'-'.join(map(str, row[_SETTING]))}`"
