"""The study of guesses from whole rows, and its rivals."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from distshrink.experiments.comparison.peers.normal import peer_normal
from distshrink.experiments.real_data.whole_rows import rivals
from distshrink.experiments.real_data.whole_rows.measure import guess_rows
from distshrink.experiments.real_data.whole_rows.page import from_whole_rows


def test_with_one_sigma_em_reaches_the_normal_models_closed_form(rng):
    y = rng.normal(rng.normal(size=(2000, 1)) + rng.normal(size=(2000, 3)), 0.7)
    assert_allclose(rivals.normal(y, np.full(y.shape, 0.7)), peer_normal(y, 0.7, rng, 1).rows(), atol=0.02)


def test_a_missing_cell_leaves_the_likelihood_of_the_others():
    y, errors, covariance = np.array([[0.4, np.nan]]), np.array([[0.5, np.inf]]), np.array([[2, 1], [1, 3]])
    means, covariances, (log_likelihood,) = rivals._posterior(y, errors, np.zeros(2), covariance)
    assert_allclose(means, [[0.4 * 2 / 2.25, 0.4 / 2.25]])
    assert_allclose(covariances[0, 1, 1], 3 - 1 / 2.25)
    assert log_likelihood == pytest.approx(stats.norm.logpdf(0.4, 0, 1.5) - stats.norm.logpdf(0, 0, 0.5))


def test_extreme_deconvolution_finds_each_rows_cluster(rng):
    pytest.importorskip("pygmmis")
    x = rng.normal(rng.choice([-3, 3], (150, 1)), 0.3, (150, 2))
    errors = rng.uniform(0.7, 1.3, x.shape)
    y = rng.normal(x, errors)
    # Knowing the clusters would leave 0.29, and a normal law leaves about 0.7.
    assert np.std(rivals.extreme_deconvolution(y, errors, rng).mean - x) < 0.6 * np.std(
        rivals.normal(y, errors).mean - x
    )


def test_only_missing_cells_are_scored_and_the_page_shows_the_ratio(rng, tmp_path):
    populations = {"law:pair": rng.normal(size=(5000, 2)), "law:column": rng.normal(size=(5000, 1))}
    table = pd.DataFrame(guess_rows(populations, 0, "reported", "missing", {"missing": 300}, 0.1, 120))
    assert table[["data", "method", "status"]].to_numpy().tolist() == [
        ["pair", "recover", "ok"],
        ["pair", "normal", "ok"],
    ]
    assert_allclose(table["rmse"], 1, atol=0.2)  # with the other cells, it would be under 0.5

    table.assign(rmse=[0.6, 0.8]).to_csv(tmp_path / "real_rows.csv", index=False)
    assert "| missing cells, 300 rows | `recover` | 1 | 0.75 " in from_whole_rows(tmp_path)[-1]


def test_methods_can_still_be_pickled_beside_pygmmis():
    pytest.importorskip("distshrink.experiments.comparison.peers.xd", exc_type=ImportError)
    assert pickle.loads(pickle.dumps(Fraction(1, 2).as_integer_ratio))() == (1, 2)
