import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

from distshrink.distributions import GaussianMixture
from distshrink.experiments.common.entries import BUILT_IN
from distshrink.experiments.common.registry import PAPER_DENOISERS
from distshrink.experiments.paper.figure_3.closed_forms import exact_errors, sampling_floor
from distshrink.experiments.paper.figure_3.data import sweep_data
from distshrink.experiments.paper.figure_3.measure import sweep_rows
from distshrink.experiments.paper.theorems.folds.measure import first_fold
from distshrink.experiments.paper.theorems.quadrature.errors import Setting, monge_ampere_errors
from distshrink.experiments.paper.theorems.quadrature.noises import kurtosis_of, noise_law
from distshrink.experiments.paper.theorems.quadrature.signals import Bumps
from distshrink.experiments.paper.theorems.rates.measure import curve_rows
from distshrink.experiments.report.claims.theorems import theorem_claims
from distshrink.metrics import energy_distance, second_moment_error, wasserstein
from distshrink.shrinkage import maps
from distshrink.shrinkage.scores.autograd import AutogradScore
from tests.checkout import ROOT

CRITERIA = yaml.safe_load((ROOT / "config/config.yaml").read_text())["claims"]
KURTOSES = {
    "gaussian": 3,
    "laplace": 6,
    "uniform": 1.8,
    "rademacher": 1,
    "student": 3.75,
    "three_point": 3,
    "skewed": 9,
}


@pytest.mark.parametrize("name", KURTOSES)
def test_noise_laws_have_their_moments(name):
    ((_, line),) = law = noise_law(name)
    assert_allclose([line.moment(1), line.moment(2), kurtosis_of(law)], [0, 1, KURTOSES[name]], atol=1e-10)


def test_tabulated_score_equals_the_closed_form():
    bumps = Bumps(3)
    points, density = Setting(bumps, "gaussian", 0.32).on_grid(np.linspace(-2, 2, 4))
    score = GaussianMixture(bumps.weights, bumps.means, [np.diag(row) for row in bumps.variances]).noisy_score(0.8)
    for ours, expected in zip(density.score().known, score.derivatives(points), strict=True):
        assert_allclose(ours, expected, atol=1e-12)


def test_monge_ampere_residual_equals_finite_differences():
    bumps, y = Bumps(1), np.linspace(-2.5, 2.5, 201)[:, None]
    score = GaussianMixture(bumps.weights, bumps.means, bumps.variances[:, 0]).noisy_score(1)
    low, middle, high = (maps.apply_map(y + step, 1, "second", score) for step in (-1e-5, 0, 1e-5))
    setting = Setting(bumps, "gaussian", 0.5)
    expected = setting.on_grid(y[:, 0])[1].partial() - bumps.density(middle) * (high - low)[:, 0] / 2e-5
    assert_allclose(monge_ampere_errors(setting)["second"], expected, atol=1e-9)


def verdicts():
    curves = pd.DataFrame(curve_rows(1, [0.001, 0.004], []))
    return {row["source"]: row["verdict"] for row in theorem_claims(curves, CRITERIA)}


def test_the_theorems_hold():
    found = verdicts()
    assert [found[f"Theorem {number}"] for number in range(1, 5)] == ["holds"] * 4
    assert found["Corollary 1"] == found["Corollary 2"] == "holds"
    assert found["After Theorem 4 (a sketch)"] == "holds with caveat"


@pytest.mark.parametrize(
    ("method", "lead", "rest", "turned"),
    [
        ("first", -1, 1, {"Theorem 1", "Theorem 3"}),
        ("first", 1.05, 1, {"Theorem 1", "Theorem 3"}),
        ("second", 1, -1, {"Theorem 2", "Theorem 4"}),
        ("second", 1, 0.9, {"Theorem 2", "Theorem 4"}),
        ("tweedie", 1, 0.5, {"Corollary 1", "Corollary 2"}),
    ],
)
def test_a_wrong_sign_or_constant_turns_the_verdict(method, lead, rest, turned, monkeypatch):
    correct = maps.displacement

    def faulty(y, eta, name, score, excess=None):
        step, half = correct(y, eta, name, score, excess), correct(y, eta, "first", score)
        return lead * half + rest * (step - half) if name == method else step

    monkeypatch.setattr(maps, "displacement", faulty)
    failed = {source for source, verdict in verdicts().items() if verdict == "does not hold"}
    assert {source for source in failed if source[:-2] in ("Theorem", "Corollary")} == turned


def test_first_fold_of_a_known_map():
    def problem(eta):
        return AutogradScore(lambda y: -4 * y, 1), np.zeros((1, 1))

    assert first_fold(problem, "first", 0.01, 4) == pytest.approx(0.25, rel=0.005)
    assert first_fold(problem, "first", 0.01, 0.2) is None


@pytest.mark.parametrize("eta", [0.3, 0.9])
def test_sweep_agrees_with_the_closed_forms(eta):
    for row in sweep_rows(sweep_data(5, 400_000), 5, eta, dict.fromkeys(PAPER_DENOISERS, BUILT_IN)):
        power = 0.5 if row["metric"] == "energy" else 1
        assert abs(row["sampled"] ** power - row["exact"] ** power) < 4 * row["floor"] ** power


def test_closed_forms_keep_their_digits_at_small_eta():
    assert exact_errors("second", 1e-6)["second_moment"] / 1e-18 == pytest.approx(1, rel=1e-5)


def test_sampling_floor_is_the_mean_error_of_a_perfect_map(rng):
    pairs = [((x + z) / 2**0.5, x) for x, z in rng.normal(size=(300, 2, 4000))]
    simulated = [
        np.mean([metric(*pair) for pair in pairs]) for metric in (second_moment_error, wasserstein, energy_distance)
    ]
    assert_allclose(simulated, list(sampling_floor(0.5, 4000).values()), rtol=0.12)
