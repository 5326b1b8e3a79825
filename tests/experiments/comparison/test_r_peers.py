"""Each R peer against a direct call of its package, as that package's documentation makes it."""

import re
import subprocess

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose
from scipy import stats

from distshrink.experiments.comparison import entrants
from distshrink.experiments.comparison.command import command_for, outside_command
from distshrink.experiments.comparison.peers.ashr import peer_ashr
from distshrink.experiments.comparison.peers.deconvolver import peer_deconvolver
from distshrink.experiments.comparison.peers.in_r import fitted_law
from distshrink.experiments.comparison.peers.mashr import peer_mashr
from distshrink.experiments.comparison.r_packages import R_PEERS, installed
from tests.checkout import ROOT

DRAWS = 100_000


def rscript(package):
    if not (found := installed(package)):
        pytest.skip(f"no R on the PATH has {package}; see workflow/envs")
    return found.rscript


def in_r(package, code, **vectors):
    """The numbers that the code's last line gives."""
    values = [f"{name} <- c({', '.join(map(repr, np.ravel(each).tolist()))})" for name, each in vectors.items()]
    script = "\n".join([f"library({package})", *values, f"cat(format({{{code}}}, digits = 15))"])
    script = script.replace(", ", ",\n")  # R limits the length of a line of its input
    printed = subprocess.run([rscript(package), "-"], input=script, capture_output=True, text=True, check=True).stdout
    return np.array(printed.split(), float)


def test_the_draws_of_ashr_follow_the_law_that_ash_fits(rng):
    errors = rng.uniform(0.3, 1, 300)
    y, at = 5 + rng.exponential(size=300) + errors * rng.standard_normal(300), np.linspace(4, 9, 21)
    code = 'mixcdf(ash(y, errors, "halfuniform", mode = "estimate", method = "shrink")$fitted_g, at)'
    expected = in_r("ashr", code, y=y, errors=errors, at=at)
    assert_allclose((peer_ashr(y[:, None], errors, rng, DRAWS) <= at).mean(0), expected, atol=0.006)


def test_the_draws_of_deconvolver_follow_its_g_in_the_units_of_the_data(rng):
    z, sigma = rng.choice([-2, 2], 500) + rng.standard_normal(500), 7
    code = 'deconv(seq(min(z), max(z), 0.2), z, family = "Normal", pDegree = 6)$stats[, c("theta", "G")]'
    theta, expected = in_r("deconvolveR", code, z=z).reshape(2, -1)
    draws = peer_deconvolver(sigma * z[:, None], sigma, rng, DRAWS)
    assert_allclose((draws <= sigma * (theta + 0.1)).mean(0), expected, atol=0.006)


def test_the_mixture_of_mashr_has_the_likelihood_that_mash_reports(rng):
    y = rng.laplace(size=(300, 1)) * [2, 1, -1] + 0.7 * rng.standard_normal((300, 3))
    y -= y.mean(0)
    code = """data <- mash_set_data(matrix(y, ncol = 3, byrow = TRUE), 0.7)
        strong <- get_significant_results(mash_1by1(data), 0.05)
        learned <- cov_ed(data, cov_pca(data, 3, subset = strong), subset = strong)
        get_loglik(mash(data, c(cov_canonical(data), learned), verbose = FALSE))"""
    (expected,) = in_r("mashr", code, y=y)
    law = fitted_law("peer_mashr", y, 0.7)
    weights, covariances = law[:, 0], law[:, 1:].reshape(-1, 3, 3)
    densities = [stats.multivariate_normal(cov=each + 0.49 * np.eye(3)).pdf(y) for each in covariances]
    assert np.log(weights @ densities).sum() == pytest.approx(expected, abs=1e-3)

    draws = peer_mashr(y + 10, 0.7, rng, DRAWS)
    assert_allclose(draws.mean(0), 10, atol=0.05)
    assert_allclose(np.cov(draws.T), np.tensordot(weights, covariances, 1), rtol=0.05, atol=0.05)


def test_mashr_fits_a_table_without_strong_signals(rng):
    rscript("mashr")
    assert peer_mashr(rng.standard_normal((100, 2)), 1.0, rng, 1000).std() < 0.6


def test_the_documented_r_method_runs(tmp_path, rng):
    program, script = rscript("deconvolveR"), tmp_path / "rescale.R"
    script.write_text(re.search("```r\n(.*?)```", (ROOT / "docs/methods.md").read_text(), re.DOTALL)[1])
    y = rng.normal(3, [2, 4], (500, 2))
    moved = outside_command(y, 1.0, rng, DRAWS, f"'{program}' '{script}'")
    command_for(program, str(script)).stop()
    assert_allclose([moved.mean(0), moved.var(0, ddof=1)], [y.mean(0), y.var(0, ddof=1) - 1])


def test_a_peer_stays_out_of_cells_that_it_does_not_suit_without_starting_r(rng):
    column, table = np.zeros((11, 1)), np.zeros((5, 2))
    assert peer_ashr(table, 1, rng, 9) is peer_ashr(column, 1, rng, 9, max_rows=10) is NotImplemented
    assert peer_deconvolver(table, 1, rng, 9) is peer_mashr(column, 1, rng, 9) is NotImplemented


def test_without_r_its_peers_are_left_out_unless_conda_brings_them(monkeypatch):
    monkeypatch.setattr(entrants, "installed", lambda package: None)
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    without, with_conda = entrants.Entrants(config), entrants.Entrants(config, conda_installs_r=True)
    assert set(without.absent) == set(R_PEERS)
    assert without.compare["methods"]["peer_ashr"] is without.compare["real"]["methods"]["peer_mashr"] is None
    assert (with_conda.compare, with_conda.absent) == (config["compare"], {})


@pytest.mark.parametrize("peer", R_PEERS.values(), ids=list(R_PEERS))
def test_each_package_is_pinned_in_its_environment_file(peer):
    pins = yaml.safe_load((ROOT / peer.environment).read_text())["dependencies"]
    assert any(pin.startswith(f"r-{peer.package.lower()}=") for pin in pins)
