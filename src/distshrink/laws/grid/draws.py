"""Draws from one family's posterior. Laplace's approximation is only their start: it fails on few rows and in tails."""

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.families import ShapeFamily
from distshrink.laws.grid.likelihood import Likelihood
from distshrink.numerics.laplace import Mode, values_and_gradients
from distshrink.numerics.metropolis import metropolis_draws

_MOST_CHAINED = 30  # parameters; with more, short chains hardly move
_EM_STEPS = 8
_LEAST_REACH = 0.1  # cells that hardly any reading can come from are corrected by less, as nothing holds them


def posterior_masses(
    likelihood: Likelihood, family: ShapeFamily, mode: Mode, size: int, rng: np.random.Generator
) -> Array:
    """Laws (size, cells)."""
    at_mode, gradients = values_and_gradients(likelihood.of(family), mode.at)
    if family.size > _MOST_CHAINED:
        return _corrected_by_em(likelihood, family, mode, at_mode, gradients, rng.standard_normal((size, family.size)))
    ratios_of_laws = likelihood.relative_to(family.masses(mode.at[None]))

    def ratios(theta: Array) -> Array:
        return ratios_of_laws(family.masses(theta))

    return family.masses(metropolis_draws(ratios, gradients, likelihood.groups.counts, mode, size, rng))


def _corrected_by_em(
    likelihood: Likelihood, family: ShapeFamily, mode: Mode, at_mode: Array, gradients: Array, z: Array
) -> Array:
    """Draws θ̂ + zR from the approximation, each rescaled by EM steps until it predicts the readings as it was meant to.

    With p̂ⱼ and Gⱼ a group's probability and the gradient of its log at the mode, a draw was meant to give it

        p*ⱼ = p̂ⱼ (1 + Gⱼ·zR / 2)²,

    which is linear in the square root, and so never negative. A step multiplies the mass g_c by the mean of
    p*ⱼ / pⱼ(g) over the groups, each weighted by nⱼ L_jc / p̂ⱼ.
    """
    counts = likelihood.groups.counts
    moves = z @ mode.root
    masses = family.masses(mode.at + moves)
    intended = np.exp(at_mode) * (1 + moves @ gradients / 2) ** 2
    responsibilities = likelihood.matrix * (counts * np.exp(-at_mode))[:, None]
    reach = np.maximum(responsibilities.sum(0), _LEAST_REACH * counts.sum())
    for _ in range(_EM_STEPS):
        shortfalls = intended / likelihood.probabilities(masses) - 1
        masses *= 1 + shortfalls @ responsibilities / reach
        masses /= masses.sum(1, keepdims=True)
    return masses
