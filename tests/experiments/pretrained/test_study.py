"""The study's jobs, one after another, on a tiny random model."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
import torch

from distshrink.experiments.common.style import save
from distshrink.experiments.extensions.pretrained import figures, images, jobs, measure, search, tables
from distshrink.experiments.extensions.pretrained.model import load_model
from distshrink.pipeline import storage
from tests.tiny_diffusion import save_tiny_model

LADDERS = {"top": [10], "bottom": [0.1, 1.6], "power": [0.143]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return save_tiny_model(tmp_path_factory.mktemp("model"))


@pytest.fixture(scope="module")
def results(folder, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("results")

    def stored(name, result):
        storage.save(str(scratch / name), result)
        return storage.load(str(scratch / name))

    network = {"seed": 0, "model": folder, "device": "cpu"}
    development, reported = (
        stored("flow.npz", images.converged_images(**network, starts=starts, count=count, passes=8, ladders=LADDERS))
        for starts, count in (("development", jobs.DEVELOPMENT_IMAGES), ("reported", 3))
    )
    trials, samples = [], []
    for method in jobs.METHODS:
        options = {**network, "method": method, "main": 4, "ladders": LADDERS}
        found = stored("search.json", search.search_spacings(development, passes=[3, 4, 5], **options))
        samples.append(stored("samples.npz", images.sampled_images(reported, found, **options)))
        trials += found
    denoised = stored("denoised.npz", images.denoised_images(reported, **network, sigmas=[0.2]))
    rows = stored("rows.json", measure.error_rows(reported, samples, denoised))
    return {
        "development": development,
        "images": (reported, samples, denoised),
        "table": tables.pretrained_table(pd.DataFrame(rows), folder),
        "trials": tables.pretrained_spacings_table(trials),
    }


def test_the_table_has_each_measure_that_a_method_has(results):
    table = results["table"]
    methods = table.groupby(["experiment", "measure"])["method"].agg(set)
    assert methods["sampler", "patches"] == methods["usual_spacing", "patches"] == set(jobs.METHODS)
    assert methods["sampler", "flow"] == set(jobs.METHODS) - {"stochastic"}
    assert methods["one_step", "patches"] == {"identity", "tweedie", "first", "second", "second_probe"}
    assert ((table["low"] <= table["error"]) & (table["error"] <= table["high"])).all()
    assert (table.query("measure in ('flow', 'patches')")["floor"] > 0).all()


@pytest.mark.parametrize("noise", ["gaussian", "laplace"])
def test_the_added_noise_has_the_stated_level(results, noise):
    rows = results["table"].query("method == 'identity' and measure == 'pixels' and noise == @noise")
    assert rows["error"].item() == pytest.approx(0.2, rel=0.15)


def test_spacings_are_the_best_trials_on_other_starts(results):
    assert not np.isin(results["images"][0]["z"], results["development"]["z"]).any()
    trials = results["trials"].assign(total=lambda rows: rows["patches"] + rows["flow"].fillna(0))
    best = trials.loc[trials.groupby(["method", "passes"])["total"].idxmin()]
    assert set(best.index) == set(trials.index[trials["chosen"]])
    used = results["table"].query("experiment == 'sampler'").groupby(["method", "passes"])["bottom"].first()
    assert used.tolist() == best["bottom"].tolist()


def test_both_figures_are_drawn(results, tmp_path):
    errors, sheet = figures.pretrained_figure(results["table"]), figures.pretrained_images_figure(*results["images"])
    save(errors, [tmp_path / "errors.png"])
    save(sheet, [tmp_path / "sheet.png"])
    assert [len(axes.lines) for axes in errors.axes] == [6, 7, 5]  # each method, and the floor
    assert sum(len(axes.images) for axes in sheet.axes) == 4 * 7 + 6


def test_the_score_at_a_whole_timestep_is_the_networks(tmp_path):
    from_top = load_model(save_tiny_model(tmp_path, flat=True, schedule={"beta_end": 0.01}), "cpu")
    kept = np.prod(1 - np.linspace(0.0001, 0.01, 1000)[:301])
    sigma, z = np.sqrt((1 - kept) / kept), from_top.normal(2, "test")
    expected = -from_top.network(z, 300).sample / sigma
    score = from_top.score(z / np.sqrt(kept), from_top.tensor(sigma))
    torch.testing.assert_close(score, expected, rtol=1e-3, atol=1e-4)


def test_the_network_and_its_inputs_go_to_the_device(folder):
    model = load_model(folder, "meta")
    assert model.score(model.normal(2, "test"), model.tensor(1.0)).device.type == "meta"


def test_a_device_that_is_not_there_is_named(folder):
    with pytest.raises(ValueError, match=r"training\.device is 'cuda:99'"):
        load_model(folder, "cuda:99")


def test_a_level_that_the_model_never_saw_is_refused(folder):
    with pytest.raises(ValueError, match=r"from 0\.01 to 157\.4, but the config asks for 200"):
        images.converged_images(0, folder, "cpu", "reported", 3, 8, LADDERS | {"top": [200]})


def test_a_model_of_another_kind_is_refused(tmp_path):
    with pytest.raises(ValueError, match="must take no class labels and map images of 1 or 3 channels to the same"):
        load_model(save_tiny_model(tmp_path, num_class_embeds=2, out_channels=6), "cpu")


def test_a_schedule_without_betas_is_refused(tmp_path):
    folder = save_tiny_model(tmp_path)
    (tmp_path / "scheduler/scheduler_config.json").write_text(json.dumps({"sigma_max": 50}))
    with pytest.raises(ValueError, match="must have a schedule of betas"):
        load_model(folder, "cpu")


def test_a_folder_without_a_model_is_refused(folder, tmp_path):
    with pytest.raises(ValueError, match="no scheduler was found in that folder"):
        load_model(str(tmp_path), "cpu")


def test_without_diffusers_the_error_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "diffusers", None)
    with pytest.raises(ImportError, match="make pretrained"):
        load_model(str(tmp_path), "cpu")


def test_the_files_of_a_folder_are_watched(folder):
    assert len(jobs.model_files(folder)) == 3
    assert jobs.model_files("google/ddpm-cifar10-32") == []
