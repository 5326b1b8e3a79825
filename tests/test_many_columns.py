"""From 10 columns, the default chooses among linear rescaling, the mixtures and the network's maps."""

import re
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.linalg import sqrtm

from distshrink import Denoiser, DenoisingWarning, denoise, load, recover
from distshrink.checks.held_out import best_of
from distshrink.cli.main import main
from distshrink.laws.mixture import aligned
from distshrink.laws.network import conditioned_training
from distshrink.laws.score_map import Units
from distshrink.numerics.principal import Principal, principal, transport
from tests.shared_fits import shared_fits  # noqa: F401

pytestmark = pytest.mark.filterwarnings("error")
SIGMA = 0.5


def rotated_coins(rng, rows=4000, columns=36):
    axes = stats.ortho_group.rvs(columns, random_state=rng)
    return rng.normal(rng.choice([-0.95, 0.95], (rows, columns)), 0.3) @ axes.T, axes


def thin(rng, rows=3000, columns=36):
    """Most rows lie far closer to the centre than the noise."""
    axes = stats.ortho_group.rvs(columns, random_state=rng)
    sizes = np.where(rng.random((rows, 1)) < 0.7, 0.1, 2)
    return sizes * rng.normal(size=(rows, columns)) * np.geomspace(2, 0.3, columns) @ axes.T, axes


def error(moved, x, axes):
    return np.abs(np.sort(moved @ axes, axis=0) - np.sort(x @ axes, axis=0)).mean()


def rescaled(y):
    noisy = np.cov(y.T)
    return y.mean(0) + (y - y.mean(0)) @ sqrtm(np.eye(len(noisy)) - SIGMA**2 * np.linalg.inv(noisy)).real


@pytest.fixture(scope="module", params=[rotated_coins, thin])
def fitted(request):
    rng = np.random.default_rng(5)
    x, axes = request.param(rng)
    y = rng.normal(x, SIGMA)
    with warnings.catch_warnings(action="ignore", category=DenoisingWarning):  # a thin signal looks like a spike
        return request.param, Denoiser(SIGMA).fit(y), x, y, axes


def test_the_family_suits_the_signal(fitted):
    signal, denoiser, x, y, axes = fitted
    report = denoiser.diagnostics_
    assert report.converged and len(report.model_check) == 36 and len(report.warnings) <= 4
    if signal is thin:
        assert report.method in ("flow", "tweedie")  # and not the half step
    else:
        assert report.families == {"network": 1.0} and not report.warnings
    assert error(denoiser.transform(y), x, axes) < (0.3 if signal is thin else 0.65) * error(rescaled(y), x, axes)


def test_the_result_has_the_implied_moments(fitted):
    _, denoiser, _, y, _ = fitted
    moved = denoiser.transform(y)
    assert_allclose(moved.mean(0), y.mean(0), atol=1e-8)
    assert_allclose(np.cov(moved.T), np.cov(y.T) - SIGMA**2 * np.eye(36), atol=1e-8)


def test_the_map_is_fixed_and_survives_saving(fitted, tmp_path):
    _, denoiser, _, y, _ = fitted
    denoiser.save(tmp_path / "map.npz")
    loaded = Denoiser.load(tmp_path / "map.npz")
    assert_array_equal(loaded.transform(y), denoiser.transform(y))
    assert_allclose(loaded.transform(y[[7]]), denoiser.transform(y)[[7]], atol=1e-10)
    assert loaded.diagnostics_.families == denoiser.diagnostics_.families


@pytest.mark.parametrize("columns", [10, 33])
@pytest.mark.usefixtures("shared_fits")
def test_the_entry_points_agree(columns, rng, tmp_path):
    y = rng.normal(rotated_coins(rng, 600, columns)[0], SIGMA)
    found = recover(y, SIGMA, kurtosis=3)
    assert_array_equal(denoise(y, SIGMA, kurtosis=3), found.denoised)
    assert found.sd(column=2).value == pytest.approx(1, abs=0.15)
    assert found.sample(4000).std() == pytest.approx(1, abs=0.05)
    assert (found.density(y[:3]) > found.density(4 * y[:3])).all()

    names = [f"c{index}" for index in range(columns)]
    pd.DataFrame(y, columns=names).to_parquet(source := tmp_path / "in.parquet")
    flags = ["--columns", ",".join(names), "--sigma", "0.5", "--kurtosis", "3", "--device", "cpu"]
    assert main(["denoise", str(source), *flags, "--output", f"{tmp_path}/out.parquet"]) == 0
    assert_array_equal(pd.read_parquet(tmp_path / "out.parquet").filter(like="denoised"), found.denoised)


def test_a_result_saves_its_law(rng, tmp_path):
    y = rng.normal(size=(60, 10))
    with pytest.warns(DenoisingWarning):
        (found := recover(y, SIGMA, kurtosis=3)).save(tmp_path / "result.npz")
    assert_array_equal(load(tmp_path / "result.npz").sample(5), found.sample(5))


def test_a_gaussian_signal_is_rescaled_under_correlated_noise(rng):
    root = np.eye(40) + 0.1 * rng.normal(size=(40, 40))
    y = 2 * rng.normal(size=(1500, 40)) + rng.normal(size=(1500, 40)) @ root.T
    denoiser = Denoiser(root @ root.T).fit(y)
    assert (denoiser.diagnostics_.method, denoiser.diagnostics_.families) == ("linear", {"1 normal": 1.0})
    assert_allclose(np.cov(denoiser.transform(y).T), np.cov(y.T) - root @ root.T, atol=1e-8)


@pytest.mark.parametrize(("rows", "columns", "how"), [(150, 40, "linearly$"), (30, 200, "each by itself")])
def test_too_few_rows_are_rescaled_with_a_warning(rows, columns, how, rng):
    y = rng.normal(size=(rows, columns))
    with pytest.warns(DenoisingWarning) as caught:
        moved = denoise(y, SIGMA)
    assert len(caught) <= 6 and any(re.search(f"too few to learn a shape.*{how}", str(each.message)) for each in caught)
    assert moved.var(0, ddof=1).mean() == pytest.approx(y.var(0, ddof=1).mean() - SIGMA**2, rel=1e-3)


def test_columns_of_pure_noise_neither_stop_nor_flood(rng):
    y = rng.normal(rng.normal(size=(1000, 80)) * (np.arange(80) < 20), SIGMA)
    with pytest.warns(DenoisingWarning) as caught:
        moved = denoise(y, SIGMA)
    assert len(caught) <= 5 and re.match("noise is large.*58 more columns", str(caught[1].message))
    assert moved[:, 20:].std() < 0.5 * SIGMA


def test_a_code_for_a_gap_stays_put_and_spoils_nothing(rng):
    y = rng.normal(size=(800, 40))
    y[17, 5] = 1e20
    with pytest.warns(DenoisingWarning, match=r"1 row\(s\) of column 5 .*position 17 has 1e\+20"):
        moved = denoise(y, SIGMA)
    assert_array_equal(moved[17], y[17])
    assert_allclose(np.delete(moved, 17, 0), rescaled(np.delete(y, 17, 0)), atol=1e-8)


def test_a_network_that_runs_out_of_steps_is_reported(rng, monkeypatch):
    monkeypatch.setattr(conditioned_training, "_MOST_ROUNDS", 1)
    with pytest.warns(DenoisingWarning, match="did not converge for the network"):
        assert not Denoiser(SIGMA).fit(rng.normal(rotated_coins(rng)[0], SIGMA)).diagnostics_.converged


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: denoise(np.zeros((2, 10**6)), 1), "limit is 1024"),
        (lambda y: denoise(y, np.abs(y)), "errors that differ by row: the limit is 32"),
        (lambda y: denoise(y, SIGMA, method="second"), "a named method or score: the limit is 32"),
        (lambda y: recover(y, SIGMA, weights=np.abs(y[:, 0])), "weights or covariates: the limit is 32"),
        (lambda y: denoise(y, 3), "exceeds the observed variance"),
        (lambda y: denoise(y[:10], SIGMA), "too few rows: 10 in 40 columns"),
    ],
)
def test_refusals(call, message, rng):
    with pytest.raises(ValueError, match=message):
        call(rng.normal(size=(400, 40)))


def test_uneven_errors_keep_the_mixture(rng):
    errors = rng.uniform(0.3, 0.6, 400)
    y = rng.normal(rng.normal(size=(400, 10)), errors[:, None])
    assert Denoiser(errors, kurtosis=3).fit(y).diagnostics_.method == "flow"


def test_few_columns_need_no_torch():
    program = (
        "import sys, numpy as np, distshrink;"
        "distshrink.denoise(np.random.default_rng(0).normal(size=(200, 9)), 0.5, kurtosis=3);"
        "sys.exit('torch' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(seed=st.integers(0, 1000), columns=st.integers(1, 8))
def test_transport_is_the_symmetric_map_between_covariances(seed, columns):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=(2, 30, columns)) * np.exp(2 * rng.normal(size=(2, 1, columns)))
    matrix = transport(principal(a), principal(b))
    assert_allclose(matrix, matrix.T, atol=1e-9 * np.abs(matrix).max())
    assert_allclose(np.cov((a @ matrix).T), np.cov(b.T), atol=1e-6 * b.var())


def test_the_aligned_flow_in_one_column_matches_quantiles():
    weights, means, variances = np.array([0.3, 0.7]), np.array([-2.0, 1.0]), np.array([0.3, 2.0])
    frame = Principal(np.zeros(1), np.eye(1), np.ones(1))
    model = aligned.AlignedMixture(frame, weights, means[:, None], variances[:, None])
    y = np.linspace(-5, 5, 21)[:, None]
    moved = y + model.displacement(y, np.ones_like(y), None)
    before, after = stats.norm.cdf(y, means, np.sqrt(variances + 1)), stats.norm.cdf(moved, means, np.sqrt(variances))
    assert_allclose(after @ weights, before @ weights, atol=2e-3)
    law = aligned.AlignedPosterior(model=model, units=Units(np.ones(1), 2 * np.eye(1)))
    assert_allclose(law.density(y), stats.norm.pdf(y, 1 + 2 * means, 2 * np.sqrt(variances)) @ weights)


@pytest.mark.parametrize(("kurtosis", "draw"), [(3, stats.norm()), (6, stats.laplace(scale=0.5**0.5))])
def test_held_out_rows_pick_the_true_law_without_seeing_it(kurtosis, draw, rng):
    x = rng.laplace(size=(8000, 4))
    y = x + draw.rvs(x.shape, random_state=rng)
    rivals = [y, y * x.std() / y.std(), 0.85 * x, x]
    assert best_of(rivals, y, np.eye(4), np.full(4, float(kurtosis))) == 3
