"""A family of laws on the grid: a shape, times the exponential of a Gaussian process, plus any declared spike.

Every parameter is a function of one entry of θ, whose prior is N(0, I). So one optimiser and one sampler serve all.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import expit

from distshrink.arrays import Array
from distshrink.numerics.priors import Prior, values_of

LOCATION_SD = 3.0  # in standard deviations of the pilot estimate; the log of the scale has an sd of 1
_LARGEST_THETA = 12  # an optimiser's trial steps beyond it would overflow
_STRAY_ROWS = 1e-3  # spread over all the cells, so that no reading is impossible
_BUMP_WIDTH = 0.8  # of their spacing, which makes the process nearly stationary
_EVEN_RANGE = 2.0  # beyond it, the process varies ever more slowly, since the rows thin out
_DECLARED_SPIKE_SHARE = Prior(0, 1.8, expit)  # nearly uniform from 0 to 1


@dataclass(frozen=True)
class Shape:
    """S(t) = cdf((t − location) / scale, parameters), with location = 3 θ[0] and scale = exp θ[1].

    The parameters take the other entries of θ, through their `priors`.
    """

    name: str
    cdf: Callable[..., Array] | None  # None for a law with no spread
    starts: Array  # (tries, size): values of θ for the search to start from
    priors: Mapping[str, Prior] = field(default_factory=dict)  # a `spike_share` puts that much on the location
    mirrored: bool = False

    @property
    def size(self) -> int:
        return self.starts.shape[1]

    def __call__(self, theta: Array, t: Array) -> Array:
        """The distribution function (batch, len(t)), for θ (batch, size)."""
        columns = np.clip(theta.T[:, :, None], -_LARGEST_THETA, _LARGEST_THETA)
        if self.mirrored:
            return 1 - self._upright(columns, -t[::-1])[:, ::-1]
        return self._upright(columns, t)

    def _upright(self, theta: Array, t: Array) -> Array:
        location = LOCATION_SD * theta[0]
        if self.cdf is None:
            return _point_mass(location, t)
        log_scale, parameters = theta[1], values_of(self.priors, theta[2:])
        spike_share = parameters.pop("spike_share", None)
        cdf = self.cdf((t - location) * np.exp(-log_scale), **parameters)
        if spike_share is None:
            return cdf
        return cdf + spike_share * (_point_mass(location, t) - cdf)


def _point_mass(location: Array, t: Array) -> Array:
    """Its distribution function at the edges t. It is shared between two cells, so that it moves smoothly."""
    steps = np.arange(len(t))
    return np.clip(steps - np.interp(location, t, steps) + 0.5, 0, 1)


@dataclass(frozen=True)
class ShapeFamily:
    """θ has the shape's entries, then one for a declared spike's share, then those of the Gaussian process."""

    shape: Shape
    edges: Array  # t at the cells' edges: on the family's scale, and standardised by the pilot estimate
    atom: int | None  # the cell of a declared spike
    rows: float
    scale: str = ""  # in words, if it is not that of the data
    basis: Array | None = None  # B (k, cells) of the Gaussian process

    @property
    def name(self) -> str:
        words = [self.shape.name]
        if self.scale:
            words.append(self.scale)
        if self.basis is not None:
            words.append("with a Gaussian process")
        return " ".join(words)

    @property
    def size(self) -> int:
        for_spike = 0 if self.atom is None else 1
        for_process = 0 if self.basis is None else len(self.basis)
        return self.shape.size + for_spike + for_process

    def padded(self, leading: Array) -> Array:
        """Values of θ (tries, size) that begin as given, and are otherwise 0."""
        leading = np.atleast_2d(leading)
        return np.hstack([leading, np.zeros((len(leading), self.size - leading.shape[1]))])

    def masses(self, theta: Array) -> Array:
        """The laws g (batch, cells), for θ (batch, size):

            g_c ∝ (S(t_c₊₁) − S(t_c)) · exp(Σₖ θₖ B_kc).

        A declared spike then takes its share, and a thousandth of a row is spread over all the cells.
        """
        cdf = self.shape(theta[:, : self.shape.size], self.edges)
        masses = np.maximum(cdf[:, 1:] - cdf[:, :-1], 1e-200)
        if self.basis is not None:
            masses *= np.exp(np.clip(theta[:, -len(self.basis) :] @ self.basis, -100, 100))
        masses /= masses.sum(1, keepdims=True)
        if self.atom is not None:
            share = _DECLARED_SPIKE_SHARE.value(theta[:, self.shape.size])
            masses *= 1 - share[:, None]
            masses[:, self.atom] += share
        stray = _STRAY_ROWS / self.rows
        return (1 - stray) * masses + stray / masses.shape[1]

    def with_process(self, span: Array, length: float, sd: float) -> "ShapeFamily":
        """Adds a Gaussian process to the log density over `span`, as normal bumps that lie `length` apart:

            B_kc ∝ exp(−½ ((u_c − k · length) / (0.8 length))²),    Σₖ B_kc² = sd²,

        where u = 2 arcsinh(t / 2) at the middle of the cell.
        """

        def stretched(t: Array) -> Array:
            return _EVEN_RANGE * np.arcsinh(t / _EVEN_RANGE)

        low, high = stretched(span)
        centres = np.arange(np.floor(low / length), np.ceil(high / length) + 1) * length
        middles = np.clip(stretched((self.edges[1:] + self.edges[:-1]) / 2), centres[0], centres[-1])
        bumps = np.exp(-(((middles - centres[:, None]) / (_BUMP_WIDTH * length)) ** 2) / 2)
        return replace(self, basis=sd * bumps / np.sqrt((bumps**2).sum(0)))
