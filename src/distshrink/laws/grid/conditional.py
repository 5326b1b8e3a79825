"""The law of X at a row's predictors, as a change to one common law.

A row has two predictors, each in standard units: z for the law's centre, and s for its width (see `dependence.py`).
With four coefficients b, and each term less its mean over the rows, they have two effects:

    on the centre,  a = b₁z + b₂z²;    on the width,  w = b₃z + b₄s.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.grid.families import LOCATION_SD, ShapeFamily

COEFFICIENTS = 4
_LARGEST_TILT = 30
_TILTED_RANGE = 3.0  # beyond it the tilt levels off, or it would decide the tails


def terms_of(predictors: Array) -> Array:
    """(..., 4): what the coefficients multiply."""
    z, s = predictors.T
    return np.array([z, z**2, z, s]).T


@storable("no dependence")
@dataclass(frozen=True, eq=False)
class Conditional:
    """No dependence: every row has the common law."""

    keeps_mass: ClassVar[bool] = True

    def moved(self, masses: Array, predictors: Array) -> Array:
        """A linear map of laws (..., cells). Unless it `keeps_mass`, the result is only proportional to a law."""
        return masses

    def pulled_back(self, likelihood: Array, predictors: Array) -> Array:
        """Its transpose: a likelihood (..., cells), in the cells of the common law."""
        return likelihood

    def law(self, masses: Array, predictors: Array) -> Array:
        """(..., cells): the law at one pair of predictors."""
        moved = self.moved(masses, predictors)
        return moved if self.keeps_mass else moved / moved.sum(-1, keepdims=True)

    def perturbed(self, z: Array) -> Self:
        """Another dependence that the data allow with the same common law, for a standard normal z (4,)."""
        return self


@dataclass(frozen=True, eq=False)
class Dependent(Conditional, ABC):
    PRIOR_SDS: ClassVar[Array]

    edges: Array  # of the cells, on the scale where the change is simplest
    atom: int | None
    term_means: Array  # over the rows; taking them out keeps the coefficients from moving the population as a whole
    coefficients: Array  # b over its prior sds
    root: Array  # of their covariance

    @classmethod
    @abstractmethod
    def trial_masses(cls, family: ShapeFamily, theta: Array, effects: Array) -> Array:
        """(strata, batch, cells): a simple family's laws, for fitting the coefficients. `effects` is (..., 4)."""

    def _effects(self, predictors: Array) -> Array:
        return self.PRIOR_SDS * self.coefficients * (terms_of(predictors) - self.term_means)

    def perturbed(self, z: Array) -> Self:
        return replace(self, coefficients=self.coefficients + self.root @ z)


def _centre_and_width(effects: Array) -> tuple[Array, Array]:
    return effects[..., :2].sum(-1), effects[..., 2:].sum(-1)


@storable("shift")
@dataclass(frozen=True, eq=False)
class Shift(Dependent):
    """X = pivot + a + exp(w) (W − pivot), for W from the common law, after Chen (arXiv:2212.14444).

    A declared spike stays put.
    """

    # In units of the law's spread. A predictor may explain most of it, and is nearly linear.
    PRIOR_SDS = np.array([0.6, 0.15, 0.3, 0.3])

    pivot: float

    @classmethod
    def trial_masses(cls, family: ShapeFamily, theta: Array, effects: Array) -> Array:
        shifts, log_widths = _centre_and_width(effects)
        moved = np.tile(theta, (len(effects), 1, 1))
        moved[..., 0] += shifts / LOCATION_SD
        moved[..., 1] += log_widths
        return family.masses(moved.reshape(-1, family.size)).reshape(len(effects), len(theta), -1)

    def _sources(self, predictors: Array) -> Array:
        """Where each edge's point came from, counted in cells."""
        shift, log_width = _centre_and_width(self._effects(predictors))
        sources = self.pivot + (self.edges - self.pivot - shift) * np.exp(-log_width)
        positions = np.interp(sources, self.edges, np.arange(len(self.edges)))
        positions[[0, -1]] = 0, len(self.edges) - 1
        return positions

    def moved(self, masses: Array, predictors: Array) -> Array:
        positions, spread = self._sources(predictors), masses.copy()
        if self.atom is not None:
            spread[..., self.atom] = 0
        cells = np.minimum(positions.astype(int), masses.shape[-1] - 1)
        cumulative = np.cumsum(spread, axis=-1)[..., cells] - spread[..., cells] * (cells + 1 - positions)
        moved = np.maximum(np.diff(cumulative), 0)
        if self.atom is not None:
            moved[..., self.atom] = masses[..., self.atom]
        return moved

    def pulled_back(self, likelihood: Array, predictors: Array) -> Array:
        cells = np.arange(likelihood.shape[-1])
        transitions = np.diff(np.clip(self._sources(predictors) - cells[:, None], 0, 1))  # (from, to)
        if self.atom is not None:
            transitions[self.atom] = cells == self.atom
        return likelihood @ transitions.T


@storable("tilt")
@dataclass(frozen=True, eq=False)
class Tilt(Dependent):
    """g(x) is reweighted by exp(a x + w (x² − 1)), so that its edges and peaks stay where they are."""

    keeps_mass = False
    PRIOR_SDS = np.array([1, 0.2, 0.3, 0.3])

    baseline: Array  # (cells,): the mean of the factors, which keeps the common law near the population's

    @staticmethod
    def factors(edges: Array, effects: Array) -> Array:
        x = _TILTED_RANGE * np.tanh((edges[1:] + edges[:-1]) / 2 / _TILTED_RANGE)
        linear, quadratic = _centre_and_width(effects)
        exponents = np.multiply.outer(linear, x) + np.multiply.outer(quadratic, x**2 - 1)
        return np.exp(np.clip(exponents, -_LARGEST_TILT, _LARGEST_TILT))

    @classmethod
    def trial_masses(cls, family: ShapeFamily, theta: Array, effects: Array) -> Array:
        masses = cls.factors(family.edges, effects) * family.masses(theta)
        return masses / masses.sum(2, keepdims=True)

    def moved(self, masses: Array, predictors: Array) -> Array:
        return masses * (self.factors(self.edges, self._effects(predictors)) / self.baseline)

    def pulled_back(self, likelihood: Array, predictors: Array) -> Array:
        return self.moved(likelihood, predictors)
