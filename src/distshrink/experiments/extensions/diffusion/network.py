"""The paper's network f, with the noise level as a further input.

With u = √(1 + σ²) and w = √(0.25 + σ²), the score is s(y) = f(y/u, log w)/w, so that f's inputs and outputs are of
order 1 at every σ. f has as many outputs as inputs, and the last is not used.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.common.steps import Scores
from distshrink.shrinkage.scores.gradient import JacobianPass, input_streams
from distshrink.shrinkage.scores.layers import initial_parameters, split_layers
from distshrink.shrinkage.scores.network import NetworkScore
from distshrink.shrinkage.scores.training import Adam

_BATCH_SIZE = 256
_LEARNING_RATE = 0.005
_SMALLEST_SPREAD = 0.5  # keeps the scales finite where there is no noise


def _scales(sigma: Array | float) -> tuple[Array, Array]:
    """u and w."""
    return np.sqrt(1 + sigma**2), np.sqrt(_SMALLEST_SPREAD**2 + sigma**2)


def _used_layers(parameters: Array, dimension: int) -> list[Array]:
    *layers, last = split_layers(parameters, dimension + 1)
    return [*layers, last[..., :-1]]


def score_at(parameters: Array, dimension: int, sigma: float) -> NetworkScore:
    """At one level this is a plain network: the level joins the first bias, and the scales join the outer layers."""
    unit, spread = _scales(sigma)
    first, *hidden, last = _used_layers(parameters, dimension)
    *weights, level_weight, bias = first
    layers = [np.divide(weights, unit), bias + np.log(spread) * level_weight, *hidden, last / spread]
    return NetworkScore(np.concatenate([layer.ravel() for layer in layers]), dimension, np.float32)


def loss_gradient(parameters: Array, dimension: int, rows: int) -> Callable[[Array, Array], Array]:
    """The gradient of the mean of w²J = ½‖f‖² + (w/u) ∇·f, from noisy rows (n, d) with their own levels (n, 1).

    It follows `parameters` as they change in place.
    """
    network, gradient = JacobianPass(_used_layers(parameters[None], dimension), rows), np.zeros_like(parameters)

    def at(noisy: Array, levels: Array) -> Array:
        unit, spread = _scales(levels)
        inputs = np.hstack([noisy / unit, np.log(spread)]).astype(parameters.dtype)
        streams = input_streams(inputs[None])[:, :-1]  # the divergence leaves out the level
        streams[:, 1:] *= spread / unit
        network.forward(streams).write_parameter_gradient(_used_layers(gradient[None], dimension))
        return gradient / rows

    return at


def train_scores(clean: Array, sigma: float, updates: int, rng: np.random.Generator) -> Scores:
    """Minimises the paper's loss J, over fresh noise of every level up to `sigma`."""
    dimension = clean.shape[1]
    adam = Adam(initial_parameters(dimension + 1, rng).astype(np.float32))
    gradient_at = loss_gradient(adam.parameters, dimension, _BATCH_SIZE)
    for update in range(updates):
        levels = rng.uniform(0, sigma, (_BATCH_SIZE, 1))
        noisy = rng.choice(clean, _BATCH_SIZE) + levels * rng.standard_normal((_BATCH_SIZE, dimension))
        with np.errstate(all="ignore"):
            adam.step(gradient_at(noisy, levels), _LEARNING_RATE * (1 - update / updates))
    if not adam.is_finite():
        raise FloatingPointError("the training of the noise-conditioned network turned NaN or infinite")
    return partial(score_at, adam.parameters, dimension)
