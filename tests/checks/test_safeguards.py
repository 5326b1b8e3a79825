import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from distshrink import Denoiser, DenoisingWarning, denoise
from distshrink.laws.score_map import ScoreMap

pytestmark = pytest.mark.filterwarnings("error")
Y = np.random.default_rng(0).normal(0, 2, 600)


@pytest.mark.parametrize(
    ("y", "sigma", "options", "message"),
    [
        (Y, 3, {}, "exceeds the observed variance"),
        (Y, np.linspace(3, 4, 600), {}, "exceeds the observed variance"),
        (pd.DataFrame({"a": Y, "dose": 5}), 1, {}, "column 'dose' is constant"),
        (pd.Series(Y[:5], name="age"), 1, {}, "too few rows: 5 in column 'age'"),
        (np.ones((600, 1025)), 1, {}, "limit is 1024"),
        (np.r_[Y, np.nan], 1, {}, "position 600"),
        (Y, 0, {}, "must be positive"),
        (Y, np.inf, {}, "every error of the data is infinite"),
        (Y, [1, 2], {}, "sigma has shape"),
        (Y, -np.ones(600), {}, "negative standard error"),
        (Y.reshape(-1, 2), [[1, 2], [2, 1]], {}, "positive definite"),
        (pd.Series(Y), pd.Series(np.ones(600))[::-1], {}, "another order"),
        (pd.DataFrame({"a": Y, "b": Y[::-1]}), pd.Series({"b": 1, "a": 0.1}), {}, "another order"),
        (Y, 1, {"kurtosis": 0}, "cannot be below 1"),
        (Y, 1, {"method": "third"}, "unknown method"),
        (Y, 1, {"seed": -1}, "seed must be"),
    ],
)
def test_refusals(y, sigma, options, message):
    with pytest.raises(ValueError, match=message):
        denoise(y, sigma, **options)


def test_large_noise_is_a_warning():
    with pytest.warns(DenoisingWarning, match="noise is large"):
        denoise(Y, 1.7)


@pytest.mark.parametrize("aspect", ["values", "spread"])
def test_errors_that_follow_the_signal_are_a_warning(aspect, rng):
    errors = 0.2 + (Y - Y.min()) / 20 if aspect == "values" else 0.2 + np.abs(Y) / 10
    with pytest.warns(DenoisingWarning, match=f"correlated with its {aspect}"):
        denoise(Y + errors * rng.normal(size=600), errors, method="first", kurtosis=3)


def test_auto_falls_back_where_the_plain_formula_diverges():
    def rippled(y):
        return -y / 4 + 0.02 * (60 * y).sin()

    assert denoise(Y, 1, method="second", score=rippled).var() > 2 * Y.var()
    with pytest.warns(DenoisingWarning, match="`second` diverged.*falls back"):
        denoiser = Denoiser(1, score=rippled).fit(Y)
    assert denoiser.diagnostics_.method == "first"
    assert denoiser.transform(Y).var() == pytest.approx(Y.var() - 1, rel=0.1)


def test_auto_returns_the_data_when_no_map_is_safe():
    with pytest.warns(DenoisingWarning) as caught:
        assert (denoise(Y, 1, score=lambda y: y.sqrt()) == Y).all()
    assert "returned unchanged" in str(caught[-1].message)


def test_diagnostics_have_their_closed_forms():
    report = Denoiser(1, method="first", score=lambda y: -(y**3)).fit(Y).diagnostics_
    variance = Y.var(ddof=1)
    assert report.fold_share == pytest.approx(np.mean(1.5 * Y**2 > 1), abs=0.002)
    assert report.noise_share == pytest.approx([1 / variance])
    assert report.implied_variance == pytest.approx([variance - 1])
    assert report.achieved_variance == pytest.approx([(Y - Y**3 / 2).var(ddof=1)])


def mostly_zero(rng, n=1000):
    """The mean of two yes-or-no readings, with its pooled σ."""
    readings = rng.random((n, 2)) < rng.beta(0.1, 1.5, (n, 1))
    return readings.mean(1), np.sqrt(readings.var(1, ddof=1).mean() / 2)


@pytest.mark.parametrize("score", ["network", "mixture"])
@pytest.mark.parametrize("seed", [0, 1])
def test_a_named_second_on_a_heap_of_zeros_stays_near_or_warns_at_every_call(score, seed, tmp_path):
    rng = np.random.default_rng(seed)
    y, sigma = mostly_zero(rng)
    y = y * rng.lognormal(0, seed, len(y))  # with the second seed, only the zeros are tied
    new = y + rng.normal(0, 0.01 * sigma, len(y))
    denoiser = Denoiser(sigma, method="second", score=score)

    def reloaded(rows):
        denoiser.save(tmp_path / "map.npz")
        return Denoiser.load(tmp_path / "map.npz").transform(rows)

    for call, rows in [(denoiser.fit_transform, y), (denoiser.transform, new), (reloaded, new)]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            move = np.sqrt(np.mean((call(rows) - rows) ** 2)) / sigma
        assert move < 1.1 or any("`second` diverged" in str(each.message) for each in caught)


def test_new_rows_that_a_learned_second_throws_far_get_a_warning(rng, monkeypatch):
    y = rng.normal(0, 2, 500)
    denoiser = Denoiser(1, method="second").fit(y)
    with warnings.catch_warnings(action="error"):
        denoiser.transform(np.linspace(-10, 10, 9))
    monkeypatch.setattr(ScoreMap, "move", lambda self, points, noise: points + np.array([[0], [40], [0]]))
    with pytest.warns(DenoisingWarning, match="moved 1 row.* by over 25 times their noise, the first at position 1"):
        denoiser.transform(y[:3])


def test_a_map_that_diverged_warns_again_on_new_rows(rng):
    denoiser = Denoiser(1, method="second").fit(rng.normal(0, 2, 500))
    denoiser.diagnostics_ = replace(denoiser.diagnostics_, warnings=("`second` diverged (it folds)",))
    with pytest.warns(DenoisingWarning, match="when it was fitted, `second` diverged"):
        denoiser.transform([0.5])
