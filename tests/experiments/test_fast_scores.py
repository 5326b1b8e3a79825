"""The studies' quick routes to a score, each against the plain one."""

import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

from distshrink.distributions.paper import SIGNALS, paper_signal
from distshrink.experiments.common.ring import exact_scores
from distshrink.experiments.extensions.diffusion.network import loss_gradient, score_at
from distshrink.shrinkage.maps import METHODS, apply_map
from distshrink.shrinkage.scores.autograd import AutogradScore, matching_loss
from distshrink.shrinkage.scores.layers import initial_parameters, split_layers
from distshrink.shrinkage.scores.network_torch import forward


@pytest.mark.parametrize("name", SIGNALS)
@pytest.mark.parametrize("sigma", [0.01, 1, 3])
def test_exact_scores_are_the_signals_own(name, sigma, rng):
    signal = paper_signal(name)
    y = np.vstack([[0, 0], signal.sample(300, rng) + sigma * rng.normal(size=(300, 2))])
    for method in METHODS:
        quick, plain = (apply_map(y, sigma, method, of(sigma)) for of in (exact_scores(signal), signal.noisy_score))
        assert_allclose(quick, plain, rtol=0, atol=1e-10 * sigma**2 + 1e-14)


def plain_score(parameters, y, sigma):
    layers = [(layer[:-1], layer[-1]) for layer in split_layers(parameters, y.shape[1] + 1)]
    spread = torch.sqrt(0.25 + sigma**2)
    inputs = torch.cat([y / torch.sqrt(1 + sigma**2), spread.log().expand(len(y), 1)], 1)
    return forward(layers, inputs)[:, :-1] / spread


@pytest.mark.parametrize("dimension", [1, 2])
def test_the_gradient_over_many_levels_equals_autograd(dimension, rng):
    parameters = initial_parameters(dimension + 1, rng)
    noisy, levels = rng.normal(size=(50, dimension)), rng.uniform(0, 3, (50, 1))
    flat, points, sigmas = (torch.tensor(values, requires_grad=True) for values in (parameters, noisy, levels))
    (matching_loss(plain_score(flat, points, sigmas), points) * (0.25 + sigmas[:, 0] ** 2)).mean().backward()
    assert_allclose(loss_gradient(parameters, dimension, 50)(noisy, levels), flat.grad, atol=1e-12)


@pytest.mark.parametrize("dimension", [1, 2])
@pytest.mark.parametrize("sigma", [0.0, 2.0])
def test_the_network_at_one_level_equals_autograd(dimension, sigma, rng):
    parameters, y = initial_parameters(dimension + 1, rng), rng.normal(size=(50, dimension))
    plain = AutogradScore(lambda points: plain_score(torch.tensor(parameters), points, torch.tensor(sigma)), dimension)
    quick = score_at(parameters, dimension, sigma)
    assert_allclose(quick.value_and_loss_gradient(y), plain.value_and_loss_gradient(y), atol=5e-5)
