"""What the paper reads from Figures 1 to 3, which are one draw each."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from distshrink.experiments.report.claims.verdict import claim, span
from distshrink.pipeline.storage import Row


def _gain(errors: pd.DataFrame) -> pd.Series:
    """The better of the old maps over the worse of the new ones, for each row."""
    return errors[["identity", "tweedie"]].min(axis=1) / errors[["first", "second"]].max(axis=1)


def exact_score_claims(tables: dict[str, pd.DataFrame], criteria: Row) -> Iterator[Row]:
    errors = tables["illustrations"].pivot(index=["figure", "row"], columns="denoiser", values="wasserstein")
    yield claim(
        "With the exact score, `first` and `second` beat both older maps",
        "Figures 1 and 2 (one draw)",
        "a lower W₁ in every row",
        f"lower by factors of {span(_gain(errors))}",
        _gain(errors).min() > 1,
        origin="paper",
    )

    sweep = tables["eta_sweep"]
    roots = np.where(sweep["metric"] == "energy", 0.5, 1)  # the energy distance is a metric once rooted
    gaps = (sweep["sampled"] ** roots - sweep["exact"] ** roots).abs() / sweep["floor"] ** roots
    second = sweep.query("denoiser == 'second' and metric == 'wasserstein'")
    hidden = int((second["exact"] < second["floor"]).sum())
    agrees = bool(gaps.max() <= criteria["sampling_floors"])
    yield claim(
        "The sampled errors confirm the rates",
        "Figure 3",
        f"samples within {criteria['sampling_floors']} floors of the closed forms; "
        "caveat if the floor hides the W₁ of `second` at most values of η",
        f"within {gaps.max():.1f} floors; the floor hides the W₁ of `second` at {hidden} of {len(second)} values of η",
        agrees and 2 * hidden <= len(second),
        agrees,
        origin="paper",
        revised="the first version asked that the floor never hide `second`, which our values of η rule out; "
        "the second ignored the floor",
    )

    errors = sweep.pivot(index=["eta", "metric"], columns="denoiser", values=["exact", "sampled"])
    gains, sampled = errors["exact", "tweedie"] / errors["exact", "second"], errors["sampled"]
    yield claim(
        "The errors are an order of magnitude below those of `tweedie`",
        "Figure 3",
        f"in closed form, `second` gains {criteria['order_of_magnitude']}× at every η; "
        f"caveat if {criteria['clear_gain']}×",
        f"gains from {gains.min():.1f}×, median {gains.median():.0f}×",
        gains.min() >= criteria["order_of_magnitude"],
        gains.min() >= criteria["clear_gain"],
        origin="paper",
        revised="the first version used samples, whose floor at the least η denies that gain to any map",
    )

    large = _gain(sampled.loc[[sampled.index.get_level_values("eta").max()]])
    yield claim(
        "The maps still help at the figures' noise, beyond the η < ½ of the theory",
        "Section 1; Figures 1 to 5",
        "both new maps beat both older ones at the sweep's largest η",
        f"by factors of {span(large, '.1f')} at η = {sweep['eta'].max():g}",
        large.min() > 1,
        origin="ours",
    )
