"""Each of the README's findings against the stored table behind it."""

import pandas as pd
import pytest

from distshrink.experiments.common.outcomes import TIE_MARGIN
from distshrink.experiments.report.article.contrasts import contrasts, dimension_contrasts
from distshrink.experiments.report.claims.verdict import span
from tests.checkout import ROOT

README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def stored(name):
    return pd.read_csv(ROOT / f"results/reference/{name}.csv")


@pytest.fixture(scope="module")
def over_rescaling():
    found = contrasts({name: stored(name) for name in ("comparison", "real_laws", "real_noise")}, TIE_MARGIN)
    return found.query("method == 'second' and rival == 'linear'").set_index(["study", "group"]).sort_index()


def test_the_theorems():
    theorems = stored("claims").query("source.str.fullmatch('Theorem [1-4]')")
    assert theorems["verdict"].tolist() == ["holds"] * 4
    assert "The theorems hold" in README


def test_longer_training():
    rows = stored("training_length").query("denoiser == 'second' and epochs == epochs.max()")
    ratios = (rows["error"] / rows["identity_error"]).groupby(rows["remedy"])
    assert f"trains for {rows['epochs'].iloc[0]} epochs" in README
    assert "over 100 times the error of doing nothing" in README
    assert ratios.min()["none"] > 100
    assert ratios.max()[["weight_decay", "early_stopping"]].max() < 0.5


def test_where_the_maps_help(over_rescaling):
    ratios = over_rescaling["value"]
    assert f"`second` has {ratios['column', 'gaussian']:.2f} times the error of linear rescaling" in README
    assert "{:.2f}, {:.2f} and {:.2f} times as the noise grows".format(*ratios["grid_by_eta"]) in README


def test_many_dimensions():
    rows = dimension_contrasts(stored("dimensions_seeds"), TIE_MARGIN)
    rows = rows.query("signal == 'hidden_axes' and method == 'conditioned second' and rival == 'none linear'")
    reach = rows.query("measure == 'axes' and outcome == 'wins'")["dimension"].max()
    random = rows.query("measure == 'random' and dimension >= 32")["value"]
    assert f"lasts to {reach} dimensions" in README
    assert f"random directions, from 32 dimensions on, `second` has {span(random)} times" in README


def test_the_pretrained_model():
    rows = stored("pretrained").query("experiment == 'sampler' and measure == 'flow' and method in ('first', 'second')")
    assert f"they end {span(rows['ratio'], '.1f')} times as far from the converged images" in README
    assert rows["ratio"].min() > 1


def test_real_noise(over_rescaling):
    assert f"median set, `second` has {over_rescaling['median']['real_noise', '2']:.1f} times" in README
