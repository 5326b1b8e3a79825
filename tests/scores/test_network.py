import subprocess
import sys

import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores.autograd import matching_loss
from distshrink.shrinkage.scores.layers import initial_parameters
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.network_torch import train_with_autograd
from distshrink.shrinkage.scores.training import Trainer

DEVICES = ["cpu", "cpu:0"]  # the second goes through torch, as a GPU does


@pytest.mark.parametrize("dimension", [1, 2, 5])
@pytest.mark.parametrize("method", ["first", "second"])
def test_fast_maps_equal_autograd(dimension, method, rng):
    network = NetworkScore(2 * initial_parameters(dimension, rng), dimension)
    y = rng.normal(size=(1111, dimension))
    assert_allclose(apply_map(y, 1, method, network), apply_map(y, 1, method, network.by_autograd()), atol=1e-11)


@pytest.mark.parametrize("method", ["first", "second"])
def test_single_precision_changes_only_the_rounding(method, rng):
    parameters, y = initial_parameters(2, rng).astype(np.float32), rng.normal(size=(1111, 2))
    single = NetworkScore(parameters, 2, np.float32)
    assert_allclose(apply_map(y, 1, method, single), apply_map(y, 1, method, single.by_autograd()), atol=2e-5)


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("dimension", [1, 3])
def test_stacked_training_equals_autograd_with_torch_adam(dimension, device, rng):
    datasets = rng.normal(size=(4, 300, dimension))  # more than one group
    stacked = Trainer(datasets, [np.random.default_rng(seed) for seed in range(4)], device=device).train(3)
    for seed, dataset in enumerate(datasets):
        assert_allclose(stacked[seed], train_with_autograd(dataset, np.random.default_rng(seed), 3), atol=1e-5)


@pytest.mark.parametrize("device", DEVICES)
def test_the_held_out_loss_equals_autograd(device, rng):
    data = rng.normal(size=(1, 300, 2))
    trainer, points = Trainer(data, [rng], device=device), torch.tensor(data[0], requires_grad=True)
    function = NetworkScore(trainer.train(1)[0], 2).by_autograd().function
    assert trainer.loss(data) == pytest.approx([matching_loss(function(points), points).mean().item()], abs=1e-5)


def test_the_studies_train_on_the_cpu_without_loading_torch():
    code = """
import sys, numpy as np
from distshrink.experiments.common.networks import train_networks
from distshrink.experiments.extensions.diffusion.network import train_scores
train_networks(0, "", [0], np.ones((1, 9, 2)), dict(epochs=1, learning_rate=0.1, batch_size=4, device="cpu"))
train_scores(np.ones((9, 2)), 1, 1, np.random.default_rng(0))(0.5).value_and_loss_gradient(np.ones((9, 2)))
assert "torch" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_training_finds_the_gaussian_score(rng):
    network = NetworkScore(Trainer(rng.normal(0, 2, (1, 6400, 2)), [rng]).train(10)[0], 2)
    y = rng.normal(size=(200, 2))
    assert np.abs(network.value(y) + y / 4).mean() < np.abs(y / 4).mean() / 2


def test_training_errors_name_their_cause(rng):
    data = rng.normal(size=(1, 300, 2))
    with pytest.raises(FloatingPointError, match="loss turned NaN"):
        Trainer(data, [rng], learning_rate=1e30).train(2)
    with pytest.raises(ValueError, match="device 'cuda:99' is not available"):
        Trainer(data, [rng], device="cuda:99")
