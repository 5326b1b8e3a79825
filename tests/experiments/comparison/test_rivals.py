import numpy as np
import pandas as pd
import pytest
from scipy import stats

from distshrink.experiments.comparison.rivals import ANY_PEER, best_single_peer, mean_ratio, over_rival, ratio_text

ERRORS = {
    "mine": [1, 1, 1],
    "peer_steady": [2, 2, 2],
    "peer_wild": [1, 1, 27],
    "peer_choosy": [0.5, np.nan, np.nan],
}
TABLE = pd.DataFrame(ERRORS).rename_axis("signal").reset_index().melt("signal", var_name="method", value_name="error")


def test_the_single_peer_is_the_best_of_those_that_enter_every_cell():
    assert best_single_peer(TABLE, "signal") == "peer_steady"
    assert best_single_peer(TABLE.query("method == 'mine'"), "signal") is None


def test_both_rankings():
    assert list(over_rival(TABLE, ["signal"], "peer_steady")[:3]) == [0.5, 0.5, 0.5]
    assert list(over_rival(TABLE, ["signal"], ANY_PEER)[:3]) == [2, 1, 0.5]
    assert over_rival(TABLE, ["signal"], None).isna().all()


def test_each_unit_counts_once_and_one_alone_has_no_interval():
    ratios, logs = pd.Series([1, 4, 3, 5.0]), np.log([2, 3, 5])
    expected = np.exp([logs.mean(), *stats.ttest_1samp(logs, 0).confidence_interval()])
    assert list(mean_ratio(ratios, pd.Series(list("aabc")))) == pytest.approx(expected)
    assert ratio_text(mean_ratio(ratios[:2], pd.Series(list("aa")))) == "2.00"
    assert ratio_text(mean_ratio(ratios * np.nan, pd.Series(list("aabc")))) == "–"
