"""The samplers against closed forms, with a stand-in network that is exact for a normal signal."""

from types import SimpleNamespace

import numpy as np
import pytest
import torch

from distshrink.experiments.extensions.pretrained.jobs import METHODS
from distshrink.experiments.extensions.pretrained.model import Model
from distshrink.experiments.extensions.pretrained.samplers import Spacing, converged, sample
from distshrink.experiments.extensions.pretrained.search import descend

pytest.importorskip("diffusers", reason="`make pretrained` installs it")

VARIANCE = 0.25
SPACING = Spacing(top=10, bottom=0.05, power=1 / 7)
LOG_SIGMAS = torch.linspace(-5, 5, 101)
Z = torch.randn(3, 1, 4, 4, generator=torch.Generator().manual_seed(0))


def normal_model(prediction="epsilon", calls=None):
    def network(scaled, timestep):
        if calls is not None:
            calls.append(timestep)
        sigma = (timestep / 10 - 5).exp()
        scale = (1 + sigma**2).sqrt()
        noise, signal = (factor * scale * scaled / (VARIANCE + sigma**2) for factor in (sigma, VARIANCE))
        outputs = {"epsilon": noise, "sample": signal, "v_prediction": (noise - sigma * signal) / scale}
        return SimpleNamespace(sample=outputs[prediction])

    return Model(network, LOG_SIGMAS, prediction)


def exact_end():
    """The flow keeps y over its standard deviation, and Tweedie's step follows it."""
    top, bottom, _ = SPACING
    return Z * np.sqrt((1 + top**2) / (VARIANCE + top**2)) * VARIANCE / np.sqrt(VARIANCE + bottom**2)


@pytest.mark.parametrize("prediction", ["epsilon", "sample", "v_prediction"])
def test_every_kind_of_prediction_gives_the_score(prediction):
    score = normal_model(prediction).score(Z, torch.tensor(0.77))
    torch.testing.assert_close(score, -Z / (VARIANCE + 0.77**2), rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize(
    ("method", "order"), [("first", 1), ("ddim", 1), ("second", 2), ("second_in_sigma", 2), ("dpm_solver", 2)]
)
def test_each_sampler_reaches_the_flow_at_its_order(method, order):
    coarse, fine = (
        (sample(normal_model(), method, Z, passes, SPACING, None) - exact_end()).norm() for passes in (101, 201)
    )
    assert np.log2(float(coarse / fine)) == pytest.approx(order, abs=0.2)


def test_the_converged_images_are_the_end_of_the_flow():
    torch.testing.assert_close(converged(normal_model(), Z, 96, SPACING), exact_end(), rtol=5e-4, atol=0)


def test_ddim_from_diffusers_is_the_first_order_step_in_sigma():
    levels = np.append(SPACING.levels(6), 0)
    factors = 1 + np.diff(levels) * levels[:-1] / (VARIANCE + levels[:-1] ** 2)
    expected = Z * np.sqrt(1 + levels[0] ** 2) * factors.prod()
    torch.testing.assert_close(sample(normal_model(), "ddim", Z, 6, SPACING, None), expected, rtol=1e-4, atol=0)


def test_the_stochastic_step_reaches_the_law_of_the_signal(rng):
    z = torch.tensor(rng.standard_normal((2, 1, 100, 100)), dtype=torch.float32)
    images = sample(normal_model(), "stochastic", z, 300, SPACING, rng)
    assert images.var().item() == pytest.approx(VARIANCE, rel=0.05)


@pytest.mark.parametrize("method", METHODS)
def test_no_sampler_exceeds_its_passes(method, rng):
    calls = []
    sample(normal_model(calls=calls), method, Z, 10, SPACING, rng)
    # Four steps of two passes, and Tweedie's.
    assert len(calls) == (5 if method.startswith("second") else 10)


LADDERS = {"top": [1, 2, 4, 8], "bottom": [0.5, 1, 2, 4], "power": [0, 0.5]}
MOVES = [(field, direction) for field in LADDERS for direction in (-1, 1)]


def test_the_search_finds_the_least_of_a_bowl():
    def error(spacing):
        return (spacing.top - 8) ** 2 + (spacing.bottom - 1) ** 2 + spacing.power

    assert descend(error, Spacing(4, 2, 0.5), LADDERS, MOVES) == (8, 1, 0)


def test_the_search_keeps_the_bottom_below_the_top():
    assert descend(lambda spacing: spacing.top - spacing.bottom, Spacing(4, 2, 0), LADDERS, MOVES) == (4, 2, 0)


def test_a_search_that_finds_nothing_finite_says_so():
    with pytest.raises(ValueError, match="not finite"):
        descend(lambda _: np.inf, Spacing(4, 2, 0), LADDERS, MOVES)
