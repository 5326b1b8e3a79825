"""The studies' quick routes to a score, each against the plain one."""

import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

from distshrink.distributions.paper import SIGNALS, paper_signal
from distshrink.experiments.common.ring import exact_scores
from distshrink.experiments.extensions.diffusion.network import score_at, weighted_loss
from distshrink.shrinkage.maps import METHODS, apply_map
from distshrink.shrinkage.scores.autograd import AutogradScore
from distshrink.shrinkage.scores.layers import initial_parameters
from distshrink.shrinkage.scores.paper_network import from_vector
from distshrink.shrinkage.scores.stack import Stack


@pytest.mark.parametrize("name", SIGNALS)
@pytest.mark.parametrize("sigma", [0.01, 1, 3])
def test_exact_scores_are_the_signals_own(name, sigma, rng):
    signal = paper_signal(name)
    y = np.vstack([[0, 0], signal.sample(300, rng) + sigma * rng.normal(size=(300, 2))])
    for method in METHODS:
        quick, plain = (apply_map(y, sigma, method, of(sigma)) for of in (exact_scores(signal), signal.noisy_score))
        assert_allclose(quick, plain, rtol=0, atol=1e-10 * sigma**2 + 1e-14)


def plain_score(parameters, y, sigma):
    spread = torch.sqrt(0.25 + sigma**2)
    inputs = torch.cat([y / torch.sqrt(1 + sigma**2), spread.log().expand(len(y), 1)], 1)
    return from_vector(parameters, y.shape[1] + 1, torch.float64)(inputs)[:, :-1] / spread


@pytest.mark.parametrize("dimension", [1, 2])
def test_the_loss_over_many_levels_is_that_of_the_score_at_each(dimension, rng):
    parameters = initial_parameters(dimension + 1, rng)
    noisy, levels = rng.normal(size=(5, 1, dimension)), rng.uniform(0, 3, 5)
    expected = []
    for point, level in zip(noisy, levels, strict=True):
        value, jacobian, _ = score_at(parameters, dimension, level).derivatives(point)
        expected.append((0.25 + level**2) * (np.sum(value**2) / 2 + np.trace(jacobian[0])))
    stack = Stack([from_vector(parameters, dimension + 1, torch.float64)], torch.ones(1, 1, dimension + 1))
    found = weighted_loss(stack, torch.tensor(noisy).view(1, 5, -1), torch.tensor(levels).view(1, 5, 1))
    assert found.item() == pytest.approx(np.mean(expected), abs=1e-5)


@pytest.mark.parametrize("dimension", [1, 2])
@pytest.mark.parametrize("sigma", [0.0, 2.0])
def test_the_network_at_one_level_equals_autograd(dimension, sigma, rng):
    parameters, y = initial_parameters(dimension + 1, rng), rng.normal(size=(50, dimension))
    plain = AutogradScore(lambda points: plain_score(parameters, points, torch.tensor(sigma)), dimension)
    quick = score_at(parameters, dimension, sigma)
    assert_allclose(quick.value_and_loss_gradient(y), plain.value_and_loss_gradient(y), atol=5e-5)
