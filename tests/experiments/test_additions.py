"""A user's denoisers, signals and networks, without the workflow."""

import numpy as np
import pytest
import torch
from torch import nn

import distshrink
from distshrink.distributions import paper_signal
from distshrink.experiments.common.denoising import NamedDenoiser, denoise_stack
from distshrink.experiments.common.entries import BUILT_IN
from distshrink.experiments.common.networks import autograd_scores
from distshrink.experiments.common.registry import PAPER_DENOISERS, entries_of
from distshrink.experiments.common.signals import NamedSignal
from distshrink.experiments.common.training import train_networks
from distshrink.experiments.comparison.answer import Answer
from distshrink.experiments.paper.figure_3.measure import sweep_rows
from distshrink.shrinkage.scores.training import Trainer

SCORE = paper_signal("mixture").noisy_score(1)
TRAINING = {"epochs": 2, "learning_rate": 0.01, "weight_decay": 0, "batch_size": 32, "device": "cpu"}


@pytest.fixture
def entry(monkeypatch):
    """Makes a function reachable by a name, as one in the user's module is."""

    def named(function):
        monkeypatch.setattr(distshrink, "users_function", function, raising=False)
        return {"function": "distshrink:users_function"}

    return named


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda y: 1 / 0, "ZeroDivisionError"),
        (lambda y: y[1:], r"shape \(9, 2\), not \(8, 2\)"),
        (lambda y: y.T, r"shape \(9, 2\), not \(2, 9\)"),
        (lambda y: y * np.nan, "NaN or infinite"),
        (lambda y: None, "returned None"),
        (lambda y: {"a": y}, "returned a dictionary"),
        (lambda y, score: score(y[:, 0]), r"the score takes points of shape \(n, 2\)"),
    ],
)
def test_a_faulty_denoiser_is_named_with_its_cell(function, cause, entry, rng):
    with pytest.raises(RuntimeError, match=f"denoiser 'mine' .distshrink:users_function. failed in a cell: .*{cause}"):
        NamedDenoiser("mine", entry(function), 0)(rng.normal(size=(9, 2)), 1, SCORE, "a cell")


def test_an_unknown_argument_is_refused(entry):
    with pytest.raises(RuntimeError, match=r"'eta'; it may ask for y, sigma"):
        NamedDenoiser("mine", entry(lambda y, eta: y), 0)


@pytest.mark.parametrize(
    "function",
    [
        lambda y, sigma, score: distshrink.denoise(y, sigma, method="second", score=score),
        lambda y, errors, score, draws, readings=None: Answer(
            distshrink.denoise(y, errors, method="second", score=score)[:draws]
        ),
    ],
)
def test_a_user_can_write_second(function, entry, rng):
    y = rng.normal(size=(50, 2))
    mine, ours = NamedDenoiser("mine", entry(function), 0), NamedDenoiser("second", BUILT_IN, 0)
    np.testing.assert_allclose(mine(y, 1, SCORE, ""), ours(y, 1, SCORE, ""), atol=1e-12)


def test_a_denoiser_gets_the_rows_as_drawn_and_cannot_spoil_them(entry, rng):
    seen = []

    def spoiling(y):
        seen.append(y.copy())
        y *= 0
        return y

    data = dict(zip(("clean", "noise"), rng.normal(size=(2, 500)), strict=True))
    alone = sweep_rows(dict(data), 0, 0.5, {"first": BUILT_IN})
    assert sweep_rows(dict(data), 0, 0.5, {"mine": entry(spoiling), "first": BUILT_IN})[3:] == alone
    np.testing.assert_array_equal(seen[0][:, 0], data["clean"] + data["noise"])


def test_a_denoiser_may_stay_out_of_all_seeds_but_not_of_some(entry):
    data = {"noisy": np.stack([np.zeros((5, 2)), np.ones((5, 2))])}

    def run(function):
        return denoise_stack(data, 0.5, [SCORE] * 2, {"mine": entry(function)}, 0, ["seed 0", "seed 1"])

    assert run(lambda y: NotImplemented) == {}
    with pytest.raises(RuntimeError, match=r"failed in seed 1: .*NotImplemented here"):
        run(lambda y: NotImplemented if y.any() else y)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda n, rng: np.zeros(n), r"shape \(7, 2\), not \(7,\)"),
        (lambda n, rng: np.full((n, 2), np.inf), "NaN or infinite"),
        (lambda n: None, "TypeError"),
    ],
)
def test_a_faulty_signal_is_named_with_its_cell(function, cause, entry, rng):
    with pytest.raises(RuntimeError, match=f"signal 'mine' .* failed in a cell: .*{cause}"):
        NamedSignal("mine", entry(function), "a cell").sample(7, rng)


def test_a_mixture_brings_its_exact_score(entry, rng):
    signal, y = NamedSignal("mine", entry(paper_signal("mixture")), ""), rng.normal(size=(5, 2))
    assert signal.has_exact_score
    np.testing.assert_array_equal(signal.noisy_score(1)(y), SCORE(y))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ({"first": None}, "denoisers.first: the verdicts need"),
        ({"first": "json:loads"}, "give yours another name"),
        ({"mine": "builtin"}, "only identity, tweedie, first, second are built in"),
        ({"clean": "json:loads"}, "reserved"),
        ({"mine": "no_such_module:mine"}, "denoisers.mine: .*there is no module"),
        ({"mine": "json:mine"}, "does not define 'mine'"),
    ],
)
def test_a_bad_line_of_the_config_is_refused(lines, cause):
    with pytest.raises(ValueError, match=cause):
        entries_of("denoisers", lines, PAPER_DENOISERS)


class RandomFeatures(nn.Module):
    def __init__(self, dimension):
        super().__init__()
        self.frequencies = torch.randn(dimension, 8)  # not part of the state that is stored
        self.layers = nn.Sequential(nn.Dropout(0.1), nn.Linear(8, dimension))

    def forward(self, y):
        return self.layers(torch.sin(y @ self.frequencies))


def test_a_stored_network_is_the_one_that_was_trained(entry, monkeypatch, rng):
    trained, train = [], Trainer.train
    monkeypatch.setattr(Trainer, "train", lambda *arguments: trained.extend(train(*arguments)) or trained)
    network, y = entry(RandomFeatures), rng.normal(size=(20, 2))
    stored = train_networks(0, "", [0, 1], rng.normal(size=(2, 64, 2)), TRAINING, network, fast=True)
    for score, module in zip(autograd_scores(stored, network), trained, strict=True):
        np.testing.assert_allclose(score(y), module.eval()(torch.tensor(y).float()).detach(), atol=1e-6)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda d: "a network", "must return a torch.nn.Module, not str"),
        (lambda d: nn.Tanh(), "no weights"),
        (lambda d: nn.Linear(d, 1), r"for \(5, 2\) it returned \(5, 1\)"),
        (lambda d: nn.Sequential(nn.Linear(d, 4), nn.BatchNorm1d(4), nn.Linear(4, d)), "mixes the rows"),
    ],
)
def test_a_faulty_network_is_named_with_its_cell(build, cause, entry, rng):
    with pytest.raises(RuntimeError, match=f"network 'training.network' .* failed in a cell: .*{cause}"):
        train_networks(0, "a cell", [0], rng.normal(size=(1, 64, 2)), TRAINING, entry(build), fast=False)
