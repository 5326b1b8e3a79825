"""Draws of the rows' true values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import rankdata

import distshrink
from distshrink import noise, recover


def errors_by_row(rng):
    errors = np.r_[0, rng.uniform(0.3, 1.5, 199)]
    return recover(rng.normal(rng.gamma(3, size=200), errors), errors)


def counts_with_a_spike(rng):
    return recover(rng.poisson(rng.gamma(4, size=200) * (rng.random(200) < 0.7)), noise.Poisson(), spike=0)


def a_ceiling_and_a_covariate(rng):
    covariate = rng.normal(size=200)
    return recover(np.minimum(rng.normal(covariate, 1.3), 1.5), 0.7, ceiling=1.5, covariates=covariate)


def two_columns_with_gaps(rng):
    y, errors = rng.normal(rng.normal(size=(200, 1)), 0.8, (200, 2)), np.full((200, 2), 0.6)
    errors[:20, 0] = errors[10:30, 1] = np.inf
    return recover(y, errors)


@pytest.mark.parametrize("case", [errors_by_row, counts_with_a_spike, a_ceiling_and_a_covariate, two_columns_with_gaps])
def test_the_draws_follow_each_rows_posterior(case, rng):
    found = case(rng)
    draws = found.individual_draws(1000, column=0)
    mean, sd, low, high = (np.reshape(part, (200, -1))[:, 0] for part in found.individuals(0.8))
    assert draws.shape == (1000, 200)
    assert (np.abs(draws.mean(0) - mean) <= 0.2 * sd + 1e-9).all()
    assert np.mean(draws.std(0)) == pytest.approx(sd.mean(), rel=0.04)
    assert 0.78 < np.mean((low <= draws) & (draws <= high)) < 0.87


def test_the_rows_of_one_draw_share_a_law(rng):
    """Under heavy noise, the rows' mean varies from draw to draw about as the mean of the readings would."""
    draws = recover(rng.normal(0, np.hypot(1, 2), 200), 2, kurtosis=3).individual_draws(600)
    if_independent = np.sqrt(draws.var(0).sum()) / 200
    assert draws.mean(1).std() == pytest.approx(2 / np.sqrt(200), rel=0.2)
    assert draws.mean(1).std() > 1.5 * if_independent


def test_intervals_for_ranks_cover(rng):
    covered = []
    for _ in range(4):
        x, errors = rng.lognormal(0, 0.6, 100), rng.uniform(0.2, 0.8, 100)
        ranks = rankdata(recover(rng.normal(x, errors), errors).individual_draws(400), axis=1)
        low, high = np.quantile(ranks, [0.025, 0.975], axis=0)
        covered.append((low <= rankdata(x)) & (rankdata(x) <= high))
    assert 0.92 < np.mean(covered) < 0.99


@pytest.fixture(scope="module")
def found():
    return recover(np.random.default_rng(0).normal(0, 2, 50), 1, bounds=(-4, 4))


def test_a_seed_fixes_the_draws_and_they_keep_the_bounds(found):
    draws = found.individual_draws(20, seed=1)
    assert_array_equal(draws, found.individual_draws(20, seed=1))
    assert (draws != found.individual_draws(20, seed=2)).all()
    assert_allclose(draws, draws.clip(-4, 4))
    assert found.individual_draws(0).shape == (0, 50)


@pytest.mark.parametrize(("m", "message"), [(10**12, "400,000.0 GB.*fewer at a time"), (-1, "whole"), (2.5, "whole")])
def test_an_impossible_request_is_refused(found, m, message):
    with pytest.raises(ValueError, match=message):
        found.individual_draws(m)


def test_a_saved_result_has_no_rows_to_draw(found, tmp_path):
    found.save(tmp_path / "result.npz")
    with pytest.raises(ValueError, match="holds none of the rows"):
        distshrink.load(tmp_path / "result.npz").individual_draws(5)
