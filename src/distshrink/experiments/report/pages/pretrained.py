"""The study's findings and tables in docs/pretrained.md."""

from collections import Counter
from pathlib import Path

import pandas as pd

from distshrink.experiments.common.intervals import Interval
from distshrink.experiments.common.markdown import bullets, listing, paragraph, table_of
from distshrink.experiments.common.outcomes import verb
from distshrink.experiments.report.claims.verdict import span


def results(folder: Path) -> str:
    rows = pd.read_csv(folder / "pretrained.csv")
    samplers, steps = rows.query("experiment != 'one_step'"), rows.query("experiment == 'one_step'")
    usual = samplers["experiment"].map({"sampler": "", "usual_spacing": ", usual spacing"})
    samplers = samplers.assign(setting=samplers["passes"].map("{:.0f} passes".format) + usual)
    steps = steps.assign(setting=steps["noise"].str.capitalize() + steps["sigma"].map(", σ = {:g}".format))
    first = rows.iloc[0]
    return "\n\n".join(
        [
            bullets([*_sampler_findings(samplers), _one_step_finding(steps)]),
            paragraph(f"These are from {first['images']} images of `{first['model']}`, with 95% intervals."),
            _errors("Samplers, `flow`", samplers.query("measure == 'flow'")),
            _errors("Samplers, `patches`", samplers.query("measure == 'patches'")),
            _errors("One step, `patches`", steps.query("measure == 'patches'")),
        ]
    )


def _errors(title: str, rows: pd.DataFrame) -> str:
    """A row for each method and one for the floor, and a column for each setting."""
    lines = [
        [f"`{method}`", *(f"{row.error:#.2g} ({row.low:#.2g}–{row.high:#.2g})" for row in own.itertuples())]
        for method, own in rows.groupby("method", sort=False)
    ]
    floors = rows.groupby("setting", sort=False)["floor"].first()
    return table_of([title, *floors.index], [*lines, ["floor", *(f"{floor:#.2g}" for floor in floors)]])


def _sampler_findings(rows: pd.DataFrame) -> list[str]:
    usual = rows.query("experiment == 'usual_spacing' and measure == 'flow'").set_index("method")
    best = rows.query("experiment == 'sampler'")
    over_ddim, detail = _spans(best, "flow", "ratio", ".1f"), _spans(best, "detail", "error", ".2f")
    bottoms = span(best.query("method in ('first', 'second')")["bottom"], "g")
    errors = usual["error"]
    return [
        f"**With the usual spacing** and {usual['passes'].iloc[0]:.0f} passes, `first` ends "
        f"{usual['ratio']['first']:.1f} times as far from the converged images as DDIM, and `second` "
        f"{usual['ratio']['second']:.1f} times.",
        f"**Taking the same steps in σ**, and not in η, divides those errors by "
        f"{errors['first'] / errors['ddim']:.0f} and {errors['second'] / errors['second_in_sigma']:.0f}.",
        f"**With each method's best spacing**, `first` ends {over_ddim['first']} times as far as DDIM, and `second` "
        f"{over_ddim['second']} times. They stop at σ = {bottoms}, and leave the rest to Tweedie's step. Their "
        f"`detail` is then {detail['first']} and {detail['second']}, where DDIM's is {detail['ddim']}.",
        f"**Against the stochastic step**, {_record(best)}.",
    ]


def _one_step_finding(rows: pd.DataFrame) -> str:
    detail, price = _spans(rows, "detail", "error", ".2f"), _spans(rows, "pixels", "ratio", ".2f")
    return (
        f"**As one step against `tweedie`**, {_record(rows)}. "
        f"`detail` is {detail['tweedie']} for `tweedie`, {detail['first']} for `first` and {detail['second']} for "
        f"`second`. In `pixels`, `second` has {price['second']} times the error of `tweedie`."
    )


def _spans(rows: pd.DataFrame, measure: str, column: str, style: str) -> dict[str, str]:
    return {method: span(own[column], style) for method, own in rows[rows["measure"] == measure].groupby("method")}


def _record(rows: pd.DataFrame) -> str:
    """How each new map stands to its rival in `patches`, counted over the settings."""
    patches, records = rows.query("measure == 'patches'"), []
    for method in ("first", "second"):
        own = patches[patches["method"] == method].to_dict("records")
        verbs = Counter(verb(Interval.read(row, "ratio")) for row in own)
        records.append(f"`{method}` " + listing(f"{words} it in {count}" for words, count in verbs.items()))
    return f"on `patches` in {patches['setting'].nunique()} settings, {'; '.join(records)}"
