"""The noise-conditioned score, against autograd and against scores that are known exactly."""

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from distshrink.distributions import GaussianMixture
from distshrink.laws.network import conditioned_training
from distshrink.numerics.principal import Principal, principal
from distshrink.shrinkage.maps import apply_map
from distshrink.shrinkage.scores import conditioned_torch
from distshrink.shrinkage.scores.conditioned import ConditionedScore, Weights


def random_score(rng, dimension, used, size=0.3):
    shapes = [(used, 5), (3, 1, 5), (3, 1, 5), (2, 3, 1, 5), (2, 5), (used + 2, 7), (8, 7), (7, used)]
    frame = principal(rng.normal(size=(50, dimension)) * rng.uniform(1, 4, dimension))
    return ConditionedScore(frame, Weights(*(size * rng.normal(size=shape) for shape in shapes)))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(seed=st.integers(0, 1000), used=st.integers(1, 4), spare=st.integers(0, 2))
def test_the_product_is_that_of_autograd(seed, used, spare):
    rng = np.random.default_rng(seed)
    score, y = random_score(rng, used + spare, used), rng.normal(size=(6, used + spare))
    frame, weights = (each._make(torch.tensor(a.copy()) for a in each) for each in (score.frame, score.weights))
    value, loss_gradient = score.value_and_loss_gradient(y)
    expected = torch.autograd.functional.jvp(
        lambda y, v: conditioned_torch.score(frame, weights, y, v),
        (torch.tensor(y), torch.zeros(6, 1).double()),
        (torch.tensor(-value), torch.full((6, 1), 2.0).double()),
    )
    assert_allclose([value, loss_gradient], [each.numpy() for each in expected], atol=1e-12)
    assert_allclose(score.value(y), value)


def test_with_no_departure_the_maps_are_the_gaussians(rng):
    frame = Principal(np.zeros(1), np.eye(1), np.array([3.0]))
    score = ConditionedScore(frame, random_score(rng, 1, 1, size=0).weights)
    assert_allclose(apply_map(np.ones((1, 1)), 1, "second", score), 1 - 0.5 / 3 - 0.5**2 / (2 * 3**2))


def test_a_trained_score_obeys_the_heat_equation(rng):
    """So one product gives the ∇J of the exact divergence, and both are near that of the true score."""
    law = GaussianMixture([0.4, 0.6], [[-2, -1], [1.5, 1]], [np.eye(2), [[0.8, -0.3], [-0.3, 1.5]]])
    y = law.sample(22_000, rng) + rng.normal(size=(22_000, 2))
    score, beats_gaussian, converged = conditioned_training.train(y[:18_000], y[18_000:], rng)
    assert beats_gaussian and converged
    value, product = score.value_and_loss_gradient(y[:2000])
    exact_divergence = score.derivatives(y[:2000]).loss_gradient()
    true_value, true_gradient = law.noisy_score(1).value_and_loss_gradient(y[:2000])
    assert np.linalg.norm(value - true_value) < 0.2 * np.linalg.norm(true_value)
    assert np.corrcoef([product.ravel(), exact_divergence.ravel(), true_gradient.ravel()]).min() > 0.75
    assert np.linalg.norm(product) == pytest.approx(np.linalg.norm(exact_divergence), rel=0.35)


def test_gaussian_rows_teach_it_nothing(rng):
    y = 2 * rng.normal(size=(1500, 12))
    with torch.inference_mode():  # as a caller's own code may have it
        assert not conditioned_training.train(y[:1200], y[1200:], rng).beats_gaussian


def test_a_missing_device_is_named(rng):
    with pytest.raises(ValueError, match="device 'cuda:99' is not available"):
        conditioned_training.train(rng.normal(size=(50, 3)), rng.normal(size=(10, 3)), rng, "cuda:99")
