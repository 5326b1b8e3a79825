"""Every entry point gives the same rows, and reports the same doubts."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from distshrink import Denoiser, DenoisingWarning, denoise, noise, recover
from distshrink.cli.main import main
from distshrink.laws.mixture import likelihood
from distshrink.laws.network import training
from distshrink.numerics import laplace
from tests.shared_fits import shared_fits  # noqa: F401

pytestmark = pytest.mark.filterwarnings("error")
ROWS = 600


def noisy(rng, columns, by_row):
    errors = rng.uniform(0.3, 0.8, (ROWS, columns)) if by_row else 0.6
    return rng.normal(rng.exponential(1, (ROWS, columns)), errors), errors


@pytest.mark.parametrize("by_row", [False, True], ids=["one sigma", "errors by row"])
@pytest.mark.parametrize("names", ["a", "ab"])
@pytest.mark.usefixtures("shared_fits")
def test_the_entry_points_agree(names, by_row, rng, tmp_path):
    y, errors = noisy(rng, len(names), by_row)
    expected = recover(y, errors).denoised
    assert_array_equal(denoise(y, errors), expected)
    assert_array_equal(Denoiser(errors).fit_transform(y), expected)

    error_names = [f"{name}_se" for name in names]
    table = pd.DataFrame(np.hstack([y, np.broadcast_to(errors, y.shape)]), columns=[*names, *error_names])
    table.to_parquet(source := tmp_path / "in.parquet")
    flags = ["--se-columns", ",".join(error_names)] if by_row else ["--sigma", "0.6"]
    assert (
        main(["denoise", str(source), "--columns", ",".join(names), *flags, "--output", f"{tmp_path}/out.parquet"]) == 0
    )
    assert_array_equal(pd.read_parquet(tmp_path / "out.parquet").filter(like="denoised"), expected)


@pytest.mark.filterwarnings("ignore::distshrink.DenoisingWarning")
@pytest.mark.parametrize(("columns", "kind"), [(1, 0.6), (2, 0.6), (10, 0.6), (2, noise.Replicates())], ids=str)
def test_a_seed_fixes_each_family(columns, kind, rng):
    """Tests that share their fits rely on this."""
    y = rng.normal(rng.exponential(1, (300, 1)), 0.6, (300, columns))
    kurtosis = 3 if kind == 0.6 else None
    first, second = (recover(y, kind, kurtosis=kurtosis) for _ in range(2))
    assert_array_equal(first.denoised, second.denoised)
    assert_array_equal(first.sample(5), second.sample(5))


@pytest.mark.parametrize("columns", [1, 2])
def test_the_map_is_a_fixed_function_of_a_row_and_its_error(columns, rng):
    y, errors = noisy(rng, columns, by_row=True)
    errors[:400] = 0.5  # enough rows for a class of their own
    denoiser = Denoiser(errors, kurtosis=3).fit(y)
    y, errors = np.r_[y, 3 * y[:3]], np.r_[errors, 3 * errors[:3]]
    together = denoiser.transform(y, sigma=errors)
    for rows in ([0], [450], [-1], rng.permutation(ROWS)[:50]):
        assert_allclose(denoiser.transform(y[rows], sigma=errors[rows]), together[rows], atol=1e-10)


def test_a_result_is_not_changed_through_what_it_returns(rng):
    found = recover(pd.Series(noisy(rng, 1, by_row=False)[0][:, 0]), 0.6)
    before = found.denoised.copy()
    returned = found.denoised
    returned.iloc[:], returned.index.name = 0, "row"
    pd.testing.assert_series_equal(found.denoised, before)


@pytest.mark.parametrize("columns", [1, 2])
def test_the_families_are_reported(columns, rng):
    y = rng.normal(rng.choice([-2, 2], (2000, 1)), 0.8, (2000, columns))
    report = Denoiser(0.6, kurtosis=3).fit(y).diagnostics_
    assert report.converged
    assert sum(report.families.values()) == pytest.approx(1)
    assert list(report.families.values()) == sorted(report.families.values(), reverse=True)
    assert next(iter(report.families)).startswith(("twin peaks", "2 "))


@pytest.mark.parametrize(
    ("module", "limit", "columns", "score", "named"),
    [
        (laplace, {"_MOST_STEPS": 1}, 1, "mixture", "the family"),
        (likelihood, {"_MAX_ITERATIONS": 1}, 2, "mixture", "the mixture"),
        (training, {"_MAX_STEPS": 12, "_PATIENCE_STEPS": 4}, 1, "network", "the network"),
    ],
)
def test_an_optimiser_that_runs_out_of_steps_is_reported(module, limit, columns, score, named, rng, monkeypatch):
    for name, value in limit.items():
        monkeypatch.setattr(module, name, value)
    y = rng.normal(rng.lognormal(0, 0.8, (1500, columns)), 0.5)
    with pytest.warns(DenoisingWarning) as caught:
        report = Denoiser(0.5, score=score, kurtosis=3).fit(y).diagnostics_
    assert not report.converged
    assert any(f"did not converge for {named}" in str(each.message) for each in caught)


def test_another_kind_of_noise_is_sent_to_recover():
    with pytest.raises(ValueError, match=r"use recover\(y, noise\).denoised"):
        denoise(np.arange(30), noise.Poisson())
