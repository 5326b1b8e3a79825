"""Signals in many dimensions. Their columns have variance 1 on average, and each has axes along which shape shows."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import stats

from distshrink.arrays import Array
from distshrink.distributions.mixture import GaussianMixture
from distshrink.distributions.paper import paper_signal
from distshrink.numerics.principal import principal
from distshrink.shrinkage.maps import apply_map

_PEAK, _PEAK_WIDTH = 0.9, np.sqrt(1 - 0.9**2)
_COORDINATES = (  # each an equal mixture of its parts, with mean 0 and variance 1
    [stats.norm(-_PEAK, _PEAK_WIDTH), stats.norm(_PEAK, _PEAK_WIDTH)],
    [stats.uniform(-np.sqrt(3), 2 * np.sqrt(3))],
    [stats.gamma(2, -np.sqrt(2), np.sqrt(0.5))],
    [stats.laplace(0, np.sqrt(0.5))],
)
_EDGES = np.linspace(-16, 16, 1601)  # of the cells on which a coordinate's law and its map are tabulated
_BEND = 0.6
_ROWS_FOR_AXES = 20_000


class Signal(NamedTuple):
    draw: Callable[[int, Generator], Array]
    axes: Array  # in columns: the hidden ones, or else the principal ones
    exact_map: Callable[[Array, float, str], Array] | None = None  # (y, σ, method), under Gaussian noise


def hidden_axes(dimension: int, rng: Generator) -> Signal:
    """Independent bimodal, uniform, gamma and Laplace coordinates, in turn, under a random rotation."""
    axes, kinds = _rotation(dimension, rng), len(_COORDINATES)

    def draw(n: int, rng: Generator) -> Array:
        parts = ([part.rvs(n, rng) for part in _COORDINATES[index % kinds]] for index in range(dimension))
        return np.column_stack([np.choose(rng.integers(len(each), size=n), each) for each in parts]) @ axes.T

    def exact_map(y: Array, sigma: float, method: str) -> Array:
        """The score is a sum over the hidden coordinates, so each moves by a map of its own."""
        hidden = y @ axes
        for index, parts in enumerate(_COORDINATES):
            moved = apply_map(_EDGES[:, None], sigma, method, _tabulated(parts).noisy_score(sigma))
            hidden[:, index::kinds] = np.interp(hidden[:, index::kinds], _EDGES, moved[:, 0])
        return hidden @ axes.T

    return Signal(draw, axes, exact_map)


def chain(dimension: int, rng: Generator) -> Signal:
    """Smooth, and no product: each hidden coordinate is a normal one, bent by the square of its neighbour's."""
    axes = _rotation(dimension, rng)

    def draw(n: int, rng: Generator) -> Array:
        normal = rng.standard_normal((n, dimension))
        return (normal + _BEND * (np.roll(normal, 1, axis=1) ** 2 - 1)) / np.sqrt(1 + 2 * _BEND**2) @ axes.T

    return Signal(draw, axes)


def patches(dimension: int, rng: Generator) -> Signal:
    """Grey windows of scikit-learn's china.jpg (by danielbuechele, CC BY 2.0), less their own mean."""
    from sklearn.datasets import load_sample_image

    height = max(side for side in range(1, int(np.sqrt(dimension)) + 1) if dimension % side == 0)
    grey = load_sample_image("china.jpg").mean(2)
    windows = np.lib.stride_tricks.sliding_window_view(grey, (height, dimension // height))

    def draw(n: int, rng: Generator) -> Array:
        chosen = windows[rng.integers(windows.shape[0], size=n), rng.integers(windows.shape[1], size=n)].reshape(n, -1)
        return chosen - chosen.mean(1, keepdims=True)

    return _standardised(draw, rng)


def digits(dimension: int, rng: Generator) -> Signal:
    """Draws from scikit-learn's 1,797 handwritten digits (Alpaydin and Kaynak, UCI repository, CC BY 4.0)."""
    from sklearn.datasets import load_digits

    images = load_digits().data
    if dimension != images.shape[1]:
        raise ValueError(f"the digits have {images.shape[1]} pixels, not {dimension}")
    return _standardised(lambda n, rng: images[rng.integers(len(images), size=n)], rng)


def _of_the_paper(name: str, dimension: int, rng: Generator) -> Signal:
    """A signal of Figures 4 and 5, on its own scale."""
    if dimension != 2:
        raise ValueError(f"the paper's signals have 2 dimensions, not {dimension}")
    law = paper_signal(name)
    return Signal(law.sample, np.eye(2), lambda y, sigma, method: apply_map(y, sigma, method, law.noisy_score(sigma)))


OF_THE_PAPER = {name: partial(_of_the_paper, name) for name in ("gaussian", "mixture", "square", "torus")}
SIGNALS = {"hidden_axes": hidden_axes, "chain": chain, "patches": patches, "digits": digits} | OF_THE_PAPER


def _rotation(dimension: int, rng: Generator) -> Array:
    return stats.ortho_group.rvs(dimension, random_state=rng)


def _tabulated(parts: list) -> GaussianMixture:
    masses = np.mean([np.diff(part.cdf(_EDGES)) for part in parts], axis=0)
    centres, kept = (_EDGES[1:] + _EDGES[:-1]) / 2, masses > 0
    return GaussianMixture(masses[kept] / masses.sum(), centres[kept], np.zeros(kept.sum()))


def _standardised(draw: Callable[[int, Generator], Array], rng: Generator) -> Signal:
    frame = principal(draw(_ROWS_FOR_AXES, rng))
    return Signal(lambda n, rng: (draw(n, rng) - frame.mean) / np.sqrt(frame.variances.mean()), frame.axes)
