"""The study's tables in results/reference/pretrained.md."""

from pathlib import Path

import pandas as pd

from distshrink.experiments.common.markdown import paragraph, table_of


def results(folder: Path) -> str:
    rows = pd.read_csv(folder / "pretrained.csv")
    samplers, steps = rows.query("experiment != 'one_step'"), rows.query("experiment == 'one_step'")
    usual = samplers["experiment"].map({"sampler": "", "usual_spacing": ", usual spacing"})
    samplers = samplers.assign(setting=samplers["passes"].map("{:.0f} passes".format) + usual)
    steps = steps.assign(setting=steps["noise"].str.capitalize() + steps["sigma"].map(", σ = {:g}".format))
    first = rows.iloc[0]
    return "\n\n".join(
        [
            paragraph(f"These are from {first['images']} images of `{first['model']}`, with 95% intervals."),
            _errors("Samplers, `flow`", samplers.query("measure == 'flow'")),
            _errors("Samplers, `patches`", samplers.query("measure == 'patches'")),
            _errors("Samplers, `detail`", samplers.query("measure == 'detail'")),
            _errors("One step, `patches`", steps.query("measure == 'patches'")),
            _errors("One step, `detail`", steps.query("measure == 'detail'")),
            _errors("One step, `pixels`", steps.query("measure == 'pixels'")),
        ]
    )


def _errors(title: str, rows: pd.DataFrame) -> str:
    """A row for each method and one for any floor, and a column for each setting."""
    lines = [
        [f"`{method}`", *(f"{_short(row.error)} ({_short(row.low)}–{_short(row.high)})" for row in own.itertuples())]
        for method, own in rows.groupby("method", sort=False)
    ]
    floors = rows.groupby("setting", sort=False)["floor"].first()
    if floors.notna().all():
        lines.append(["floor", *map(_short, floors)])
    return table_of([title, *floors.index], lines)


def _short(value: float) -> str:
    return f"{value:#.2g}".removesuffix(".")
