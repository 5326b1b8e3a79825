"""What the paper proposes or assumes, and does not try."""

from collections.abc import Iterator

import pandas as pd

from distshrink.experiments.common.intervals import Interval, greatest, least, ratio_of
from distshrink.experiments.report.claims.verdict import claim, span
from distshrink.pipeline.storage import Row


def series_claims(orders: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    rows, tolerance = orders[orders["order"] <= criteria["series_order"]], criteria["order_tolerance"]
    gaps = rows["slope"] - rows["expected_slope"]
    yield claim(
        "In one dimension, each further term gains one order in η",
        "Section 2, on Part II",
        f"slopes within {tolerance} of K + 1, up to K = {rows['order'].max()}",
        f"largest gap {gaps.abs().max():.2f} in {len(rows)} settings",
        bool((gaps.abs() <= tolerance).all()),
        origin="ours",
    )


def narrowing_claims(narrowing: pd.DataFrame) -> Iterator[Row]:
    errors = narrowing.query("width == width.min()").pivot(index="signal", columns="denoiser")
    gains, sliced = (
        errors[name][["first", "second"]].min(axis=1) / errors[name]["tweedie"] for name in ("error", "sliced")
    )
    yield claim(
        "The gain on `tweedie` needs a density, which points and lines lack",
        "Assumption 1",
        f"at a width of {narrowing['width'].min():g}σ, `tweedie` is best in W₁ and sliced W₁; caveat if only in W₁",
        f"by factors of {span(gains, '.1f')}; sliced, {span(sliced, '.1f')}",
        min(gains.min(), sliced.min()) > 1,
        gains.min() > 1,
        origin="ours",
    )


def _lead_in_order(orders: pd.DataFrame) -> Interval:
    """The least, over the signals, of the order of `second` less that of the stochastic step."""
    steps = orders.set_index(["step", "signal"])
    return least(
        Interval.read(steps.loc["second", signal], "order").minus(Interval.read(stochastic, "order"))
        for signal, stochastic in steps.loc["stochastic"].iterrows()
    )


def order_claims(orders: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    """The paper says only "higher-order accuracy". Which order each step has is our claim."""
    tolerance = criteria["order_tolerance"]
    exact, learned = (_lead_in_order(orders[orders["score"] == score]) for score in ("exact", "learned"))
    yield claim(
        "A new map can replace the stochastic step of a diffusion, with higher-order accuracy",
        "Section 2",
        f"the order of `second` exceeds the stochastic step's by {tolerance} on every signal; "
        "caveat if only with exact scores",
        f"by at least {exact:.2f} with exact scores, and {learned:.2f} with a learned one",
        least([exact, learned]).at_least(tolerance),
        exact.at_least(tolerance),
        least([exact, learned]),
        origin="paper",
        revised="added, since the other rows on diffusion say more than the paper does; "
        "its first version took exact scores alone",
    )
    for text, score, expected in (
        (
            "As diffusion steps, `tweedie`, `first` and `second` have orders 0, 1 and 2",
            "exact",
            {"tweedie": 0, "first": 1, "second": 2},
        ),
        ("With a learned score, `second` is still a step of order 2", "learned", {"second": 2}),
    ):
        rows = orders[(orders["score"] == score) & orders["step"].isin(expected)]
        gap = greatest(Interval.read(row, "order").gap_to(expected[row["step"]]) for row in rows.to_dict("records"))
        found = ", ".join(span(rows[rows["step"] == step]["order"]) for step in expected)
        yield claim(
            text,
            "Section 2",
            f"against the {score} score's own flow, every order within {tolerance} of that",
            f"{found}; largest gap {gap:.3f}",
            gap.at_most(tolerance),
            interval=gap,
            origin="ours",
        )


def _gains(diffusion: pd.DataFrame, rival: str, step: str, equal: str, most: float) -> Iterator[Interval]:
    """The rival's error over the step's, at equal `steps` or `cost`, for each number of steps up to `most`."""
    for _, rows in diffusion.groupby(["signal", "score"]):
        ours, theirs = (
            rows[rows["step"] == name].pivot(index=equal, columns="seed", values="error") for name in (step, rival)
        )
        for budget, errors in ours.iterrows():
            # The rival takes its dearest run within the budget, unless its runs end far short of it.
            if budget <= most and budget < 2 * theirs.index.max() and len(affordable := theirs.loc[:budget]):
                yield ratio_of(affordable.iloc[-1], errors)


def sampler_claims(diffusion: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    # Beyond a few steps, the stochastic step's error is that of its sample.
    most = max(criteria["diffusion_steps"], diffusion.groupby("score")["steps"].min().max())
    gain = least(each for step in ("first", "second") for each in _gains(diffusion, "stochastic", step, "steps", most))
    yield claim(
        "`first` and `second` beat the stochastic backward step",
        "Section 2",
        f"a lower error at equal steps, up to {most}, with exact and learned scores",
        f"least gain {gain:.2f}",
        gain.at_least(1),
        interval=gain,
        origin="ours",
    )
    gains = list(_gains(diffusion.query("score == 'exact'"), "heun", "second", "cost", float("inf")))
    yield claim(
        "As a diffusion step, `second` repays the cost of its derivatives",
        "Section 2",
        "with exact scores, it beats Heun's method given no more passes, at every budget; caveat if at some",
        f"Heun's error over its own from {least(gains):.3f} to {greatest(gains):.3f}",
        least(gains).at_least(1),
        greatest(gains).at_least(1),
        least(gains),
        origin="ours",
    )
