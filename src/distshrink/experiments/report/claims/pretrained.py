"""What the maps do with a pretrained diffusion model of images."""

from collections.abc import Iterator

import pandas as pd

from distshrink.experiments.common.intervals import Interval, greatest, least
from distshrink.experiments.report.claims.verdict import claim
from distshrink.pipeline.storage import Row

_SOURCE = "Section 2 (stored study)"
_IN_SIGMA = {"first": "ddim", "second": "second_in_sigma"}  # the Taylor step of the same order


def pretrained_claims(rows: pd.DataFrame, criteria: Row) -> Iterator[Row]:
    new_maps = rows[rows["method"].isin(list(_IN_SIGMA))]
    samplers = new_maps.query("experiment == 'sampler'")
    yield _ahead_of_rival(
        "On images, `first` and `second` are better samplers than the stochastic step",
        "each with its best spacing, a lower distance between patches at every number of passes",
        samplers.query("measure == 'patches'"),
    )
    yield _ahead_of_rival(
        "On images, `second` is a better sampler than DDIM",
        "each with its best spacing, nearer to the converged flow at every number of passes",
        samplers.query("measure == 'flow' and method == 'second'"),
    )
    yield _variable_claim(rows, criteria["clear_gain"])
    yield _ahead_of_rival(
        "As one step with a pretrained score, `first` and `second` restore the images' texture better than `tweedie`",
        "a lower distance between patches at every σ, under Gaussian and Laplace noise",
        new_maps.query("experiment == 'one_step' and measure == 'patches'"),
        revised="the first version was too close to call while any one setting was, even with others clearly lost",
    )


def _ahead_of_rival(text: str, criterion: str, rows: pd.DataFrame, revised: str = "") -> Row:
    ratios = [Interval.read(row, "ratio") for row in rows.to_dict("records")]
    ahead, behind = sum(each.high <= 1 for each in ratios), sum(each.low > 1 for each in ratios)
    return claim(
        text,
        _SOURCE,
        f"{criterion}; caveat if clearly so at some",
        f"ahead in {ahead} of {len(ratios)} and behind in {behind}; "
        f"from {least(ratios):.2f} to {greatest(ratios):.2f} times its error",
        greatest(ratios).at_most(1),
        ahead > 0,
        greatest(ratios),
        origin="ours",
        revised=revised,
    )


def _variable_claim(rows: pd.DataFrame, clear_gain: float) -> Row:
    usual = rows.query("experiment == 'usual_spacing' and measure == 'flow'").set_index("method")
    gains = []
    for in_eta, in_sigma in _IN_SIGMA.items():
        above, below = usual.loc[in_eta], usual.loc[in_sigma]
        # End against opposite end, which is wide enough whatever their dependence.
        gains.append(
            Interval(above["error"] / below["error"], above["low"] / below["high"], above["high"] / below["low"])
        )
    return claim(
        "As samplers, the maps lose accuracy by stepping in η and not in σ",
        _SOURCE,
        f"on the same levels, the Taylor step of each order ends {clear_gain}× nearer to the flow if taken in σ",
        f"gains of {gains[0]:.1f} at first order and {gains[1]:.1f} at second",
        least(gains).at_least(clear_gain),
        interval=least(gains),
        origin="ours",
    )
