"""Intervals where the readings say little: under heavy noise, beside a spike, and on detail that the noise hides."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from distshrink import load, recover
from distshrink.noise.symmetric import Symmetric

UNIT_NOISES = {6: stats.laplace(0, 0.5**0.5), 1.8: stats.uniform(-(3**0.5), 12**0.5)}


def holds(estimate, truth):
    return estimate.low <= truth <= estimate.high


def rows_held(found, truth):
    rows = found.individuals()
    return np.mean((rows.low <= truth) & (truth <= rows.high))


@pytest.mark.parametrize(("kurtosis", "tolerance"), [(6, 1e-5), (1.8, 3e-3)])
def test_the_sharp_noises_are_laplaces_and_the_uniform(kurtosis, tolerance, rng):
    sharp, z = Symmetric(kurtosis, sharp=True), np.linspace(-8, 8, 1001)
    assert_allclose(sharp.cdf(z), UNIT_NOISES[kurtosis].cdf(z), atol=tolerance)
    assert stats.kstest(sharp.draw(20_000, rng), UNIT_NOISES[kurtosis].cdf).statistic < 0.015


@pytest.mark.parametrize("kurtosis", [2.2, 4.5, 20])
def test_a_sharp_noise_has_the_stated_moments(kurtosis):
    edges = np.linspace(-80, 80, 160_001)
    masses, z = np.diff(Symmetric(kurtosis, sharp=True).cdf(edges)), (edges[1:] + edges[:-1]) / 2
    assert_allclose([masses.sum(), masses @ z**2, masses @ z**4], [1, 1, kurtosis], rtol=2e-3)


@pytest.mark.parametrize(("kurtosis", "stated"), [(6, 6), (6, None), (1.8, 1.8)])
def test_true_bounds_under_heavy_noise(kurtosis, stated, rng):
    """Laplace noise of this size is what differential privacy adds, with ε = 1."""
    held = []
    for _ in range(8):
        x = 100 * rng.beta(0.87, 0.87, 6000)
        y = x + 141.42 * UNIT_NOISES[kurtosis].rvs(6000, rng)
        found = recover(y, 141.42, kurtosis=stated, bounds=(0, 100))
        held.append([holds(found.sd(), 30.2), rows_held(found, x)])
    sds, rows = np.mean(held, axis=0)
    assert sds >= 6 / 8
    assert rows > 0.88


def test_pooled_rows_do_not_pass_for_spikes_under_the_peak_of_laplace_noise(rng, tmp_path):
    x = rng.normal(size=100_000)
    found = recover(rng.laplace(x, 4 / 2**0.5), 4, kurtosis=6)
    quantiles = [found.quantile(share).value for share in (0.1, 0.5, 0.9)]
    assert_allclose(quantiles, stats.norm.ppf([0.1, 0.5, 0.9]), atol=0.25)
    assert max(found.diagnostics.families.values()) < 0.35
    assert rows_held(found, x) > 0.92
    found.save(tmp_path / "found.npz")
    assert load(tmp_path / "found.npz").quantile(0.1) == found.quantile(0.1)


def test_a_declared_spike_of_counts(rng):
    def share_above_the_spike():
        x = (rng.random(2500) < 0.62) * rng.geometric(0.45, 2500)
        y = x + rng.geometric(0.632, 2500) - rng.geometric(0.632, 2500)
        return recover(y, 1.357, kurtosis=6, bounds=(0, None), spike=0).share_above(0)

    assert sum(holds(share_above_the_spike(), 0.62) for _ in range(6)) >= 5


def test_a_spike_that_stands_apart_keeps_its_place_and_a_narrow_share(rng):
    x = (rng.random(5000) < 0.6) * rng.normal(5, 1, 5000)
    found = recover(rng.normal(x, 0.3), 0.3, spike=0)
    assert found.quantile(0.2) == (0, 0, 0)
    for share in (found.share_above(0), found.share_above(0.01), found.share_below(0.01)):
        assert share.high - share.low < 0.05
    assert found.share_above(-0.01).low > 0.99


def test_quantiles_of_ties_that_the_noise_hides(rng):
    """They lie a tenth of an sd apart, as ages in years do, which is the detail that the allowance is made for."""
    ages = stats.nbinom(8, 0.25)
    found = recover(rng.normal(ages.rvs(100_000, rng), 0.3 * ages.std()), 0.3 * ages.std(), kurtosis=3)
    shares = np.linspace(0.05, 0.95, 19)
    assert np.mean([holds(found.quantile(share), ages.ppf(share)) for share in shares]) > 0.8


def test_precise_readings_get_next_to_no_allowance(rng):
    median = recover(rng.normal(size=10_000), 0.001).quantile(0.5)
    assert median.high - median.low < 1.3 * 2 * 1.96 * np.sqrt(np.pi / 2 / 10_000)


def test_rows_are_covered_where_the_spread_is_hardly_known(rng):
    truths = rng.normal(size=(12, 2000))
    assert np.mean([rows_held(recover(rng.normal(x, 4), 4, kurtosis=3), x) for x in truths]) > 0.88


@pytest.mark.parametrize("centre", [0.5, 100, 50_000, 1e12])
def test_large_values_raise_no_warning_from_numpy(centre, rng):
    with warnings.catch_warnings(action="error"):
        assert holds(recover(centre * rng.normal(1, 0.16, 100), 0.04 * centre).mean(0.999), centre)


@pytest.mark.filterwarnings("ignore::distshrink.DenoisingWarning")
def test_few_rows_of_normal_columns_are_not_taken_for_spikes(rng):
    def spikes(x):
        return sum("spike" in each for each in recover(rng.normal(x), 1).diagnostics.warnings)

    assert sum(spikes(rng.normal(size=(100, 12))) for _ in range(8)) <= 1
