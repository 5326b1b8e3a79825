import time

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import wasserstein_distance

from distshrink.experiments.comparison.cell import run_cells
from distshrink.experiments.comparison.registry import fingerprints, reference
from distshrink.experiments.comparison.summary import comparison_table, summary_table
from distshrink.experiments.comparison.yardstick import Yardstick
from distshrink.metrics.slices import directions
from distshrink.pipeline import fingerprint

SETTINGS = {"sizes": [500], "etas": [0.5], "seeds": 2, "clean_size": 5000, "directions": 8, "time_cap": 60}
SEEN = []


def slow(y):
    time.sleep(30)


def broken(y):
    return y * np.nan


def forgetful(y):
    pass


def watching(y, sigma, errors, kurtosis):
    SEEN.append((y, sigma, errors, kurtosis))
    return y


def half_step(y, sigma, score):
    return y + sigma**2 / 2 * score(y)


def zero(n, rng):
    return np.zeros((n, 1))


def unscaled(shape, rng):
    return rng.standard_normal(shape), np.full(shape[0], 2)


def cells(method, signal="mixture", noise="gaussian", **settings):
    """A name is taken from this file if it is here, and is built in otherwise."""
    names = {"signal": signal, "noise": noise, "method": method}
    own = {name: f"{__name__}:{name.removeprefix('peer_')}" for name in names.values()}
    functions = {
        kind: own[name] if name.removeprefix("peer_") in globals() else reference(f"{kind}s", name, "builtin")
        for kind, name in names.items()
    }
    return run_cells(7, names, functions, SETTINGS | settings)


def test_failures_are_recorded_and_shown_beside_every_ratio():
    rows = cells("identity") + cells("peer_linear") + cells("peer_slow", time_cap=0.05)
    runs = pd.DataFrame(rows + cells("peer_broken") + cells("forgetful"))
    table, summary = comparison_table(runs), summary_table(runs).set_index("method")
    assert list(table["status"]) == ["ok", "ok", "timeout", "failed: ValueError", "failed: ValueError"]
    assert list(table["told"][:2]) == ["nothing", "sigma"]
    assert summary["ratio"]["identity"] == pytest.approx(table["error"][0] / table["error"][1])
    assert list(summary["cells_with_failures"]) == [0, 0, 1, 1, 1]
    assert set(summary["failed_peers"]) == {"peer_broken in 1 of 1 cells; peer_slow in 1 of 1 cells"}


def test_the_summary_says_so_when_every_peer_fails():
    summary = summary_table(pd.DataFrame(cells("identity") + cells("peer_broken"))).set_index("method")
    assert summary["cells"]["identity"] == 0
    assert summary["failed_peers"]["identity"] == "peer_broken in 1 of 1 cells"


def test_a_cell_does_not_depend_on_the_others_in_its_job():
    alone, together = cells("peer_linear"), cells("peer_linear", etas=[0.1, 0.5], sizes=[200, 500])
    assert len(together) == 8
    assert [row["error"] for row in alone] == [row["error"] for row in together[-2:]]


@pytest.mark.parametrize("peer", ["peer_logspline", "peer_unimodal"])
def test_one_column_peers_enter_only_one_column_cells(peer):
    assert cells(peer) == []
    assert [row["status"] for row in cells(peer, signal="skewed")] == ["ok", "ok"]


def test_errors_by_row_are_the_true_ones_and_sigma_stays_a_number():
    cells("watching", signal="zero", noise="by_row", sizes=[20_000], etas=[2])
    y, sigma, errors, kurtosis = SEEN[-1]
    assert sigma == pytest.approx(2, rel=0.02)
    assert errors.max() / errors.min() == pytest.approx(5, rel=0.01)
    assert np.std(y[:, 0] / errors) == pytest.approx(1, rel=0.02)
    assert kurtosis == 3
    cells("watching", noise="laplace")
    assert SEEN[-1][1:] == (1, 1, 6)


def test_scales_that_change_the_noise_level_are_refused():
    with pytest.raises(ValueError, match="mean square 1"):
        cells("identity", noise="unscaled")


@pytest.mark.parametrize("size", [1, 7, 300, 1000, 1777])
def test_the_yardstick_is_sliced_wasserstein(size, rng):
    truth, estimate = rng.poisson(2, (1000, 3)).astype(float), rng.normal(2, 1, (size, 3)).round(1)
    expected = np.mean([wasserstein_distance(truth @ unit, estimate @ unit) for unit in directions(3, 5)])
    assert_allclose(Yardstick(truth, 5)(estimate), expected, rtol=1e-10)


def test_a_fingerprint_follows_the_versions_of_the_packages_that_it_uses(monkeypatch):
    functions = [reference("methods", name, "builtin") for name in ("peer_xd", "peer_linear")]

    def fingerprints(version):
        monkeypatch.setattr(fingerprint, "pins", lambda package: [version] if package == "pygmmis" else [])
        return [fingerprint.fingerprint.__wrapped__(function) for function in functions]

    assert [old == new for old, new in zip(fingerprints("1"), fingerprints("2"), strict=True)] == [False, True]


@pytest.mark.parametrize(("signal", "noise"), [("skewed", "by_row"), ("mixture", "laplace")])
@pytest.mark.parametrize(("method", "told"), [("recover", "sigma"), ("recover_kurtosis", "sigma and kurtosis")])
def test_recover_enters_any_cell_and_beats_the_noisy_rows(method, told, signal, noise):
    (row,), (noisy,) = (cells(name, signal, noise, seeds=1, sizes=[2000], etas=[0.9]) for name in (method, "identity"))
    assert (row["status"], row["told"]) == ("ok", told)
    assert row["error"] < 0.7 * noisy["error"]


def test_the_noisy_rows_are_not_charged_for_the_network():
    rows = cells("paper_maps", seeds=1) + cells("identity", seeds=1)
    assert {row["method"]: row["told"] for row in rows} == {
        **dict.fromkeys(["tweedie", "first", "second"], "sigma"),
        "identity": "nothing",
    }
    assert len(rows) == 4


def test_a_method_that_names_the_score_gets_that_of_the_papers_maps():
    (copy,), rows = cells("half_step", seeds=1), cells("paper_maps", seeds=1)
    assert copy["error"] == pytest.approx(next(row["error"] for row in rows if row["method"] == "first"), rel=1e-9)
    assert [len(fingerprints(f"{__name__}:{name}")) for name in ("half_step", "forgetful")] == [2, 1]
