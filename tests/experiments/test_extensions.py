"""The series, diffusion, narrowing and learned-sweep studies, against closed forms for Gaussian signals."""

import dcor
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import binom

from distshrink.distributions import GaussianMixture
from distshrink.experiments.common.entries import BUILT_IN
from distshrink.experiments.common.steps import flow, reverse_diffusion
from distshrink.experiments.extensions.diffusion.measure import binned_wasserstein, diffusion_rows
from distshrink.experiments.extensions.diffusion.network import train_scores
from distshrink.experiments.extensions.diffusion.tables import diffusion_orders_table
from distshrink.experiments.extensions.learned_sweep.measure import cell_rows, distances
from distshrink.experiments.extensions.narrowing.measure import narrowing_rows
from distshrink.experiments.extensions.series.measure import SIGNALS, series_rows, wasserstein_errors
from distshrink.experiments.extensions.series.tables import series_orders_table
from distshrink.experiments.paper.distance_check import measure as distance_check
from distshrink.metrics import second_moment_error, wasserstein
from distshrink.shrinkage.maps import METHODS
from distshrink.shrinkage.scores.layers import initial_parameters
from distshrink.shrinkage.series import apply_series

NORMAL = GaussianMixture([1], [0], [1])


def test_series_errors_for_a_gaussian():
    spreads = 2**0.5 * np.cumsum(binom(0.5, np.arange(6)) * (-0.5) ** np.arange(6))
    assert wasserstein_errors(NORMAL, 0.5, 5, 4000) == pytest.approx((spreads - 1) * (2 / np.pi) ** 0.5, rel=1e-4)


def test_series_errors_where_the_map_folds():
    signal, eta = SIGNALS["separated"], 0.25
    levels, grid = (np.arange(100_000) + 0.5) / 100_000, np.linspace(-7, 7, 20_001)
    clean, noisy = (
        np.interp(levels, signal.weights @ stats.norm.cdf(grid, signal.means, (0.25 + extra) ** 0.5), grid)
        for extra in (0, 2 * eta)
    )
    mapped = apply_series(noisy[:, None], (2 * eta) ** 0.5, 8, signal.noisy_score((2 * eta) ** 0.5))[:, 0]
    assert (np.diff(mapped) < 0).any()
    assert wasserstein_errors(signal, eta, 8, 4000)[8] == pytest.approx(wasserstein(mapped, clean), rel=0.01)


def test_series_slopes_and_limits():
    table = series_orders_table(pd.DataFrame(series_rows([*np.geomspace(0.002, 0.02, 8), 0.25], 6, 500))).set_index(
        "signal"
    )
    assert (table["slope"] - table["order"] - 1)[table["order"] <= 5].abs().max() < 0.2
    assert table.dropna()[["order", "limit_eta"]].to_dict("index") == {"separated": {"order": 6, "limit_eta": 0.25}}


@pytest.mark.parametrize(("step", "variance"), [("tweedie", 0.25), ("stochastic", 1), ("first", 1), ("heun", 1)])
def test_many_steps_end_at_the_right_variance(step, variance, rng):
    start = 2 * rng.standard_normal((20_000, 1))
    assert reverse_diffusion(start, 3**0.5, NORMAL.noisy_score, step, 100, rng).var() == pytest.approx(variance, 0.05)


def test_the_flow_rescales_a_gaussian():
    assert flow(np.array([[3.0]]), 3**0.5, NORMAL.noisy_score, 16).item() == pytest.approx(1.5, rel=1e-6)


def test_binned_wasserstein(rng):
    a, b = rng.normal(size=(2000, 2)), rng.normal(0.2, 1.5, (1500, 2))
    assert binned_wasserstein(a, b) == pytest.approx(wasserstein(a, b, convention="sliced"), rel=0.01)
    assert binned_wasserstein(a[:, :1], a[:, :1] + 1e-7) == pytest.approx(1e-7, rel=1e-4)


def test_diffusion_orders():
    rows = pd.DataFrame(diffusion_rows(1, 2, 3, "exact", {"steps": [32, 64], "n": 500}, {}))
    orders = diffusion_orders_table(rows).query("step != 'stochastic'")
    assert list(orders["order"]) == pytest.approx([0, 1, 2, 2] * 2, abs=0.2)
    assert list(rows.query("steps == 32 and seed == 0")["cost"] / 32) == [1, 1, 1, 4, 2, 1, 1, 1, 6, 2]


def test_the_network_learns_every_level(rng):
    (scores,), points = train_scores(NORMAL.sample(5000, rng)[None], 3, 200, [rng]), np.array([[-1.0], [1.0]])
    for sigma in (0.3, 2):
        assert np.diff(scores(sigma).value(points)[:, 0]).item() == pytest.approx(-2 / (1 + sigma**2), rel=0.25)


def test_tweedie_wins_on_narrow_points_only():
    # Around one point, `tweedie` and `first` tie at a width of σ/√8.
    rows = pd.DataFrame(narrowing_rows(1, 0.005, [0.3, 0.4], 20_000)).query("signal == 'points'")
    errors = rows.pivot(index="width", columns="denoiser", values="error")
    assert list(errors["tweedie"] < errors["first"]) == [True, False]


def test_the_sweeps_distances(rng):
    a, b = rng.normal(size=(300, 2)), rng.normal(0.2, 1.5, (300, 2))
    expected = [second_moment_error(a, b), wasserstein(a, b, convention="sliced"), dcor.energy_distance(a, b)]
    found = distances([a, b, a], [b, a])
    np.testing.assert_allclose(found[::2], [[expected, [0, 0, 0]]] * 2, rtol=2e-3)
    np.testing.assert_allclose(found[1, :, 1:], [[0, 0], expected[1:]], rtol=2e-3)


def test_a_network_that_gives_zero_does_nothing(rng):
    networks = {"parameters": np.zeros((2, len(initial_parameters(2, rng)))), "signal": np.array(["gaussian"] * 2)}
    found = cell_rows(1, "gaussian", BUILT_IN, 0.5, 4000, networks, BUILT_IN, dict.fromkeys(METHODS, BUILT_IN))
    rows = pd.DataFrame(found).query("metric == 'wasserstein'")
    exact, learned = (rows[rows["score"] == kind].set_index("denoiser") for kind in ("exact", "learned"))
    assert list(learned["error"]) == pytest.approx([exact["error"]["identity"]] * 4)
    assert list(learned["gain"].dropna()) == pytest.approx([1] * 3)
    assert exact["error"].is_monotonic_decreasing and 0 < exact["floor"].max() < exact["error"].min()


@pytest.mark.parametrize(
    ("function", "wrong", "column", "peer"),
    [
        ("energy_distance", "exact", "exact", "dcor"),
        ("energy_distance", "sliced", "sliced", "dcor"),
        ("wasserstein", "exact", "wasserstein", "pot"),
        ("wasserstein", "first_coordinate", "first_coordinate", "pot_first_coordinate"),
    ],
)
def test_a_disagreement_with_pot_or_dcor_is_an_error(function, wrong, column, peer, monkeypatch, rng):
    samples = [{name: rng.normal(size=(1, 40, 2)) for name in ("clean", *METHODS)}]
    assert len(distance_check.distance_rows(["torus"], samples)) == 4
    right = getattr(distance_check, function)

    def faulty(a, b, convention="exact"):
        return right(a, b, convention=convention) * (1.003 if convention == wrong else 1)

    monkeypatch.setattr(distance_check, function, faulty)
    with pytest.raises(ValueError, match=f"for torus, identity, our distance `{column}` is .*, but {peer} gives"):
        distance_check.distance_rows(["torus"], samples)
