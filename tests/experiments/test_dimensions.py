"""The study of dimensions: its signals, its measures and its verdicts."""

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import wasserstein_distance

from distshrink import denoise
from distshrink.distributions import GaussianMixture
from distshrink.experiments.extensions.dimensions.figures import dimensions_figure
from distshrink.experiments.extensions.dimensions.measure import dimensions_rows
from distshrink.experiments.extensions.dimensions.methods import by_default
from distshrink.experiments.extensions.dimensions.signals import SIGNALS, hidden_axes
from distshrink.experiments.extensions.dimensions.tables import dimensions_table
from distshrink.experiments.extensions.dimensions.yardstick import Yardstick
from distshrink.experiments.report.claims.dimensions import slice_claims
from distshrink.shrinkage.maps import apply_map
from tests.checkout import ROOT

TRAINING = yaml.safe_load((ROOT / "config/config.yaml").read_text())["training"] | {"epochs": 1}


@pytest.mark.parametrize("name", ["hidden_axes", "chain", "patches", "digits"])
def test_the_signals_are_standard(name, rng):
    x = SIGNALS[name](64, rng).draw(5000, rng)
    assert x.var(0).mean() == pytest.approx(1, abs=0.1) and np.abs(x.mean(0)).max() < 0.15


def test_the_exact_map_is_that_of_the_closed_form(rng):
    signal, y = hidden_axes(4, rng), rng.normal(size=(50, 4))
    bimodal = GaussianMixture([0.5, 0.5], [-0.9, 0.9], [0.19, 0.19]).noisy_score(0.5)
    along = signal.axes[:, :1]
    assert_allclose(signal.exact_map(y, 0.5, "second") @ along, apply_map(y @ along, 0.5, "second", bimodal), atol=1e-3)


def test_only_the_axes_and_the_classifier_see_shape(rng):
    signal = hidden_axes(64, rng)
    clean, normal = signal.draw(4000, rng), rng.normal(size=(4000, 64))
    yardstick = Yardstick(clean, signal.axes, 0.5)
    errors, floors = yardstick(normal), yardstick(signal.draw(4000, rng))
    by_scipy = np.mean([wasserstein_distance(normal @ axis, clean @ axis) for axis in signal.axes.T])
    assert errors["axes"] == pytest.approx(by_scipy / 0.5)
    assert errors["axes"] > 3 * floors["axes"] and errors["random"] < 1.3 * floors["random"]
    assert errors["classifier"] > 0.2 and abs(floors["classifier"]) < 0.04


def test_a_setting_gives_a_table_and_a_figure():
    table = dimensions_table(
        pd.DataFrame(dimensions_rows(0, "hidden_axes-16-250-gaussian", 2, 0.5, 1000, {}, TRAINING))
    )
    errors = table.query("measure == 'axes'").set_index(["score", "method"])["error"]
    assert errors["exact", "second"] < errors["none", "linear"] < errors["none", "identity"]
    assert [axes.get_xlabel() for axes in dimensions_figure(table).axes] == ["dimension"] * 2


def test_auto_is_what_denoise_gives_and_its_score_is_in_place(rng):
    y = rng.normal(50, 1, (400, 33))
    default = by_default(y, 0.5, 3, "cpu")
    assert_array_equal(default.denoised, denoise(y, 0.5, seed=3))
    assert np.abs(default.score.value(y / 0.5).mean(0)).max() < 0.1


@pytest.mark.parametrize(("error", "verdict"), [(0.5, "holds"), (2, "does not hold")])
def test_the_verdict_follows_the_errors(error, verdict, rng):
    methods = {("none", "linear"): 1, ("mixture", "flow"): 1, ("conditioned", "first"): 0.5}
    labels = {"signal": "chain", "dimension": 8, "n": 100, "noise": "gaussian", "measure": "axes"}
    rows = pd.DataFrame(
        labels | {"seed": seed, "score": score, "method": method, "error": rng.normal(size, 0.01)}
        for (score, method), size in (methods | {("conditioned", "second"): error}).items()
        for seed in range(3)
    )
    assert [row["verdict"] for row in slice_claims(rows)] == [verdict]
