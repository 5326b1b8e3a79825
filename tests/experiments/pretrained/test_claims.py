"""Each criterion can pass and can fail."""

import pandas as pd
import pytest

from distshrink.experiments.report.claims.pretrained import pretrained_claims


def verdicts(ratios, gain):
    """`ratios` are the maps' errors over their rival's, one for each budget or σ. `gain` is that of stepping in σ."""
    rows = [
        {"experiment": experiment, "measure": measure, "method": method}
        | {"ratio": ratio, "ratio_low": ratio / 1.1, "ratio_high": ratio * 1.1}
        for experiment, measure in [("sampler", "flow"), ("sampler", "patches"), ("one_step", "patches")]
        for method in ("first", "second")
        for ratio in ratios
    ]
    rows += [
        {"experiment": "usual_spacing", "measure": "flow", "method": method}
        | {"error": error, "low": error / 1.1, "high": error * 1.1}
        for method, error in {"first": gain, "second": gain / 2, "ddim": 1, "second_in_sigma": 0.5}.items()
    ]
    stochastic, ddim, variable, one_step = pretrained_claims(pd.DataFrame(rows), {"clear_gain": 2})
    return {row["verdict"] for row in (stochastic, ddim, one_step)}, variable["verdict"]


@pytest.mark.parametrize(
    ("ratios", "verdict"),
    [
        ((0.5, 0.8), "holds"),
        ((0.5, 2), "holds with caveat"),
        ((0.5, 1), "too close to call"),
        ((1, 2), "does not hold"),
        ((1.5, 2), "does not hold"),
    ],
)
def test_the_maps_against_a_rival(ratios, verdict):
    assert verdicts(ratios, 1)[0] == {verdict}


@pytest.mark.parametrize(("gain", "verdict"), [(5, "holds"), (2.2, "too close to call"), (1, "does not hold")])
def test_the_choice_of_variable(gain, verdict):
    assert verdicts([1], gain)[1] == verdict
