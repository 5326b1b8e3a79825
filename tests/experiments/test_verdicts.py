from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from distshrink.experiments.common.intervals import Interval, greatest, least, mean_of, ratio_of, share_of
from distshrink.experiments.paper.figures_4_5.published import PUBLISHED
from distshrink.experiments.report.claims.learned import Distances
from distshrink.experiments.report.claims.verdict import claim


def test_intervals_equal_scipys(rng):
    values = rng.normal(size=5)
    assert mean_of(values)[1:] == pytest.approx(tuple(stats.ttest_1samp(values, 0).confidence_interval()))
    assert share_of(np.arange(30) < 20)[1:] == pytest.approx(
        tuple(stats.binomtest(20, 30).proportion_ci(0.95, "wilson"))
    )


def test_a_paired_ratio_covers_its_true_value(rng):
    shared, above, below = rng.lognormal(0, 0.15, (3, 1500, 4))
    intervals = [ratio_of(*pair) for pair in zip(1.5 * shared * above, shared * below, strict=True)]
    assert np.mean([each.low < 1.5 < each.high for each in intervals]) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize(
    ("ends", "verdict"),
    [
        ((11, 12), "holds"),
        ((9.9, 12), "too close to call"),
        ((3, 9), "holds with caveat"),
        ((1.9, 9), "too close to call"),
        ((1, 1.9), "does not hold"),
    ],
)
def test_verdicts(ends, verdict):
    gain = Interval(np.mean(ends), *ends)
    row = claim("", "", "", "", gain.at_least(10), gain.at_least(2), gain, origin="ours")
    assert (row["verdict"], row["low"], row["high"]) == (verdict, *ends)
    loss = gain.inverse()
    assert claim("", "", "", "", loss.at_most(0.1), loss.at_most(0.5), origin="ours")["verdict"] == verdict


def test_all_and_any():
    sure, unsure = Interval(2, 1.5, 2.5), Interval(3, 0.5, 6)
    assert (least([sure, unsure]).at_least(1), greatest([sure, unsure]).at_least(1)) == (None, True)
    assert (sure.gap_to(2.25), sure.gap_to(0)) == ((0.25, 0, 0.75), sure)


def test_statistics_of_the_published_experiments(rng):
    """Our distances scatter around the published ones, except on the torus, where they are ten times as large."""
    rows = [
        {"convention": "exact", "signal": signal, "denoiser": denoiser, "seed": seed}
        | {"distance": value * rng.lognormal(0, 0.01) * (10 if signal == "torus" else 1)}
        for signal, seed in product(PUBLISHED, range(30))
        for denoiser, value in PUBLISHED[signal].items()
    ]
    distances = Distances(pd.DataFrame(rows))
    assert distances.matches("exact", 1.96) == (12, 12, 12)
    gain = distances.smaller_gain("exact")
    assert gain == pytest.approx([(0.046 / 0.038) / (0.063 / 0.050)] * 3, rel=0.02)
