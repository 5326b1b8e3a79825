"""Detection limits and ceilings: readings at the limit, a limit for each row, and censored rows with no error."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.stats import norm

import distshrink
from distshrink import DenoisingWarning, noise, recover
from distshrink.laws.grid.grid import build_grid
from distshrink.laws.grid.groups import pool
from distshrink.noise.readings import Censoring
from distshrink.observations.limits import parse_limits
from distshrink.observations.observe import Facts, observe

pytestmark = pytest.mark.filterwarnings("error")
ROWS = 1500


def readings_of(y, errors=0.5, detection_limit=None, ceiling=None, **facts):
    return observe(y, errors, Facts(parse_limits(None, None, detection_limit, ceiling), **facts)).columns[0]


def share_held(rows, x):
    return np.mean((rows.low <= x) & (x <= rows.high))


def test_readings_clipped_to_the_limit_mean_at_or_below(rng):
    x = 100 * rng.beta(0.87, 0.87, 6000)
    y = np.clip(rng.laplace(x, 25), 0, 100)
    share = recover(y, 25 * 2**0.5, kurtosis=6, bounds=(0, 100), detection_limit=0, ceiling=100).share_below(10)
    assert share.low < np.mean(x < 10) < share.high < 0.25


def test_non_detects_written_as_the_limit(rng):
    x = rng.lognormal(0, 1, ROWS)
    y, kind = np.maximum((x * rng.lognormal(-0.02, 0.2, ROWS)).round(2), 0.6), noise.Proportional(0.2)
    found = recover(y, kind, detection_limit=0.6)
    assert found.share_below(0.4).value == pytest.approx(np.mean(x < 0.4), abs=0.05)
    assert share_held(found.individuals(), x) > 0.91
    assert found.predict([0.6], kind).mean[0] == pytest.approx(x[y == 0.6].mean(), abs=0.06)


@pytest.mark.parametrize("limit", [0, 0.6])
def test_replicates_clipped_to_the_limit(limit, rng):
    x = rng.normal(limit + 0.6, 1, 600)
    found = recover(np.maximum(rng.normal(x[:, None], 0.4, (600, 2)), limit), noise.Replicates(), detection_limit=limit)
    assert found.share_below(limit + 0.2).value == pytest.approx(np.mean(x < limit + 0.2), abs=0.05)
    assert found.mean().low - 0.05 < x.mean() < found.mean().high + 0.05


@pytest.mark.parametrize(
    ("write", "cutoff"),
    [
        (lambda y: np.maximum(y, 3), 3),
        (lambda y: np.maximum(y.round(), 3), 3.5),
        (lambda y: np.where(y < 2.5, 0, y.round()), 2.5),  # the ties at 3 are natural
        (lambda y: np.where(y < 2.5, 2.9, y.round()), 2.5),  # a filler within half a step of the limit
        (lambda y: np.where((y < 3) & (np.arange(len(y)) % 2 == 0), 0, np.maximum(y.round(1), 3)), 3.05),
    ],
)
def test_what_a_non_detect_lies_below(write, cutoff, rng):
    y = write(rng.normal(4, 2, ROWS))
    readings = readings_of(y, detection_limit=3)
    assert_array_equal(readings.censoring == Censoring.BELOW, y <= 3 if cutoff >= 3 else y < 3)
    assert_allclose(readings.clipped[readings.censoring == Censoring.BELOW], cutoff)


@pytest.mark.parametrize("limit", [0.6, 0.7])  # single precision rounds one up, and the other down
def test_single_precision_does_not_hide_a_heap(limit, rng):
    y = rng.normal(1, 1, 200)
    readings = readings_of(np.clip(y, limit, limit + 1).astype(np.float32), 0.5, limit, limit + 1)
    assert_array_equal(readings.censoring, (y < limit) * Censoring.BELOW + (y > limit + 1) * Censoring.ABOVE)


def test_a_lone_reading_at_the_limit_was_measured(rng):
    y = np.r_[1, rng.uniform(1, 5, 99)]
    assert not readings_of(y, detection_limit=1).censoring.any()
    assert not readings_of(np.r_[y, 1, 1], detection_limit=1, weights=np.r_[np.ones(100), 0, 0]).censoring.any()
    assert readings_of(y, detection_limit=np.where(y == 1, 1, np.nan)).censoring[0] == Censoring.BELOW


def test_natural_ties_are_seldom_taken_for_a_heap(rng):
    taken = []
    for _ in range(200):
        y = (rng.lognormal(1, rng.uniform(0.3, 1), rng.choice([100, 2000])) * rng.choice([2, 10])).round()
        limit = np.quantile(y, rng.uniform(0.1, 0.7), method="lower")
        taken.append(readings_of(np.where(y < limit, 0, y), detection_limit=limit).measurement.includes_limit)
    assert np.mean(taken) < 0.05


def test_a_limit_below_the_heap_does_not_silence_the_warning(rng):
    with pytest.warns(DenoisingWarning, match="a floor at 0.6"):
        recover(np.maximum(rng.normal(1, 1, 500), 0.6), 0.5, detection_limit=0.5, kurtosis=3)


@given(seed=st.integers(0, 1000), unit=st.sampled_from([1e-3, 1, 7.3]), decimals=st.sampled_from([0, 1, 9]))
def test_censoring_ignores_order_and_units(seed, unit, decimals):
    rng = np.random.default_rng(seed)
    limits, order = rng.choice([2, 3, np.nan], 300), rng.permutation(300)
    y = np.fmax(rng.normal(4, 2, 300).round(decimals), limits)
    first, second = readings_of(y, 1, limits), readings_of(unit * y[order], unit, unit * limits[order])
    assert_array_equal(first.censoring, y == limits)
    assert_array_equal(second.censoring, first.censoring[order])
    assert_allclose(second.clipped / unit, first.clipped[order], atol=1e-9)


def test_equal_limits_are_one_limit(rng):
    y = rng.normal(size=200).clip(max=1)
    assert recover(y, 0.5, ceiling=np.ones(200), kurtosis=3).sd() == recover(y, 0.5, ceiling=1, kurtosis=3).sd()


@pytest.fixture(scope="module")
def by_row():
    rng = np.random.default_rng(5)
    x, limits, ceilings = rng.normal(size=ROWS), rng.uniform(-1.5, 0.5, ROWS), rng.choice([1, 1.8, np.nan], ROWS)
    y = np.fmin(np.maximum(rng.normal(x, 0.5), limits), ceilings)
    return x, y, limits, ceilings, recover(y, 0.5, detection_limit=limits, ceiling=ceilings, kurtosis=3)


def test_limits_by_row_agree_with_the_censored_normal_likelihood(by_row):
    x, y, limits, ceilings, found = by_row

    def cost(parameters):
        law = norm(parameters[0], np.hypot(parameters[1], 0.5))
        return -np.select([y == limits, y == ceilings], [law.logcdf(y), law.logsf(y)], law.logpdf(y)).sum()

    mean, sd = minimize(cost, [0.5, 0.5]).x
    assert (found.mean().value, found.sd().value) == pytest.approx((mean, sd), abs=0.06)
    assert 0.92 < share_held(found.individuals(), x) < 0.98
    assert found.denoised.std() == pytest.approx(x.std(), rel=0.1)

    # E(X | Y < L) = μ − (s² / t) φ(z) / Φ(z), for t² = s² + σ² and z = (L − μ) / t.
    total, below = np.hypot(sd, 0.5), y == limits
    z = (limits[below] - mean) / total
    assert_allclose(found.individuals().mean[below], mean - sd**2 / total * norm.pdf(z) / norm.cdf(z), atol=0.12)


def test_limits_by_row_are_not_saved_and_new_rows_bring_their_own(by_row, tmp_path):
    _, y, limits, ceilings, found = by_row
    found.save(tmp_path / "saved")
    with np.load(tmp_path / "saved") as archive:
        assert not np.isin(limits, np.concatenate([archive[name].ravel() for name in archive])).any()
    loaded, expected = distshrink.load(tmp_path / "saved"), np.array(found.individuals())
    first = np.argmax(y == limits)
    for rows in (slice(None), slice(first, first + 1)):
        predicted = loaded.predict(y[rows], 0.5, detection_limit=limits[rows], ceiling=ceilings[rows])
        assert_allclose(predicted, expected[:, rows], atol=1e-6)
    with pytest.warns(DenoisingWarning, match="give detection_limit="):
        loaded.predict(y[:3], 0.5, ceiling=np.nan)


def test_a_limit_above_every_reading_says_nothing(rng):
    y = np.r_[np.full(20, 1e4), rng.normal(size=400)]
    found = recover(y, 0.05, detection_limit=np.where(y == 1e4, y, np.nan), kurtosis=3)
    assert found.sd().value == pytest.approx(y[20:].std(), rel=0.05)
    assert_allclose(np.array(found.individuals())[:2, 0], [y[20:].mean(), y[20:].std()], atol=0.1)


def test_the_model_check_works_with_limits_by_row(rng):
    limits = rng.choice([-1, 0], ROWS)
    y = np.maximum(rng.normal(0, 1.2, ROWS), limits)
    with pytest.warns(DenoisingWarning, match="a ceiling"):
        assert not recover(y.clip(max=1), 0.5, detection_limit=limits, kurtosis=3).diagnostics.model_check[0].passed


@pytest.mark.parametrize(
    ("y", "kind", "options", "message"),
    [
        (pd.Series(["<0.2", *"1234567"]), 1, {}, "such as '<0.2'. Keep those rows"),
        (np.arange(9.0), 1, {"ceiling": [7, 8]}, "one for each of the 9 rows"),
        (np.arange(9.0), 1, {"ceiling": np.r_[-np.inf, np.ones(8)]}, "position 0: ceiling is -inf"),
        (np.arange(9.0), 1, {"ceiling": 7, "detection_limit": np.arange(9)}, "position 7: the detection limit must"),
        (np.arange(9.0), 1, {"detection_limit": np.arange(9) + 1}, "reach their own detection limit"),
        (np.arange(9.0), noise.Poisson(), {"ceiling": np.arange(9)}, "take no ceiling"),
        (np.eye(9)[:, :2], 1, {"ceiling": np.arange(9)}, "for one column"),
        (np.eye(9)[:, :2], noise.Replicates(), {"ceiling": np.arange(9)}, "replicates take one detection limit"),
        (pd.Series(np.arange(9.0)), 1, {"ceiling": pd.Series(np.arange(9))[::-1]}, "another order"),
        (np.arange(9.0), np.r_[np.nan, np.ones(7), np.nan], {"ceiling": 8}, "NaN or infinite .* position 0"),
    ],
)
def test_refusals(y, kind, options, message):
    with pytest.raises(ValueError, match=message):
        recover(y, kind, **options)


@pytest.mark.parametrize("df", [None, 20])
def test_top_coded_rows_need_no_error(df, rng):
    x, errors = rng.lognormal(np.log(125), 0.5, ROWS), rng.uniform(6, 16, ROWS)
    y = np.minimum(rng.normal(x, errors), 250)
    known = np.where(y < 250, 1, np.nan)
    found = recover(y, noise.StandardErrors(errors * known, df and df * known), ceiling=250)
    assert found.share_above(200).value == pytest.approx(np.mean(x > 200), abs=0.025)


def test_a_missing_error_is_that_of_the_readings_near_the_limit(rng):
    y = rng.uniform(0, 12, 1000).clip(max=10)
    errors = readings_of(y, np.where(y < 10, 0.1 * y, np.nan), ceiling=10).errors
    assert_allclose(errors[y == 10], 0.95, atol=0.03)


def test_missing_errors_put_the_tail_in_doubt_where_errors_follow_the_values(rng):
    x = rng.lognormal(np.log(125), 0.5, 300)
    errors = x * rng.uniform(0.05, 0.15, 300)
    y = np.minimum(rng.normal(x, errors), 250)
    with pytest.warns(DenoisingWarning) as caught:
        recover(y, np.where(y < 250, errors, np.nan), ceiling=250, kurtosis=3)
    assert any("have none of their own" in str(each.message) for each in caught)


def test_the_likelihood_of_a_row_with_no_error_is_a_mean_over_the_errors(rng):
    errors = rng.uniform(0.1, 1.5, 4000)
    y = np.minimum(rng.normal(0, 3, 4000), 4)
    readings = readings_of(y, np.where(y < 4, errors, np.nan), ceiling=4)
    grid, measurement = build_grid(readings), readings.measurement
    groups, _ = pool(readings, grid, np.zeros(4000, dtype=int))
    (found,) = groups.likelihood(measurement.first_law, grid, measurement)[groups.censoring == Censoring.ABOVE]
    assert_allclose(found, norm.sf(4, grid.middles[:, None], errors).mean(1), atol=0.01)
