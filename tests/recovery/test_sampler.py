"""The short chains against a long one that shares none of their code."""

import numpy as np
import pytest

from distshrink.laws.grid import summaries
from distshrink.laws.grid.draws import posterior_masses
from distshrink.laws.grid.fit import build_likelihood
from distshrink.laws.grid.search import fit_candidates
from distshrink.numerics.laplace import find_mode, values_and_gradients
from distshrink.numerics.metropolis import metropolis_draws
from distshrink.observations.observe import Facts, observe


def long_chain(log_likelihoods, counts, mode, rng, walkers=100, steps=1000):
    """Differential evolution (ter Braak, 2006). Each half of the walkers steps along the other half's differences."""

    def log_posterior(theta):
        return log_likelihoods(theta) @ counts - (theta**2).sum(1) / 2

    size = len(mode.at)
    halves = mode.at + 0.3 * rng.standard_normal((2, walkers, size)) @ mode.root
    values, kept = np.array([log_posterior(half) for half in halves]), []
    for step in range(steps):
        own, others, own_values = halves[step % 2], halves[1 - step % 2], values[step % 2]
        lengths = rng.lognormal(0, 1, (walkers, 1)) / np.sqrt(size)
        proposed = own + lengths * (rng.permutation(others) - rng.permutation(others))
        proposed_values = log_posterior(proposed)
        taken = np.log(rng.random(walkers)) < proposed_values - own_values
        own[taken], own_values[taken] = proposed[taken], proposed_values[taken]
        if step > steps / 3 and step % 15 == 0:
            kept.append(own.copy())
    return np.vstack(kept)


def compared(drawn, exact):
    """For each figure (a row): the exact share within the draws' 95% interval, and the ratio of the widths."""
    (low, high), exact_ends = (np.quantile(each, [0.025, 0.975], axis=1) for each in (drawn, exact))
    held = ((low[:, None] <= exact) & (exact <= high[:, None])).mean(1)
    return held, (high - low) / np.diff(exact_ends, axis=0)[0]


@pytest.mark.parametrize("rows", [30, 3000])
def test_a_curved_ridge(rows, rng):
    """Only θ₀ + θ₁²/2 is measured."""
    y, counts = np.array([-0.5, 1.5]), np.full(2, rows / 2)

    def log_likelihoods(theta):
        return -((y - theta[:, :1] - theta[:, 1:] ** 2 / 2) ** 2) / 2

    mode = find_mode(log_likelihoods, counts, np.zeros((1, 2)))
    at_mode, gradients = values_and_gradients(log_likelihoods, mode.at)

    def ratios(theta):
        return np.maximum(np.exp(log_likelihoods(theta) - at_mode), 1e-30)

    drawn = metropolis_draws(ratios, gradients, counts, mode, 2000, rng)
    exact = long_chain(log_likelihoods, counts, mode, rng, steps=6000)
    held, widths = compared(*(np.array([*each.T, each[:, 0] + each[:, 1] ** 2 / 2]) for each in (drawn, exact)))
    assert held.min() > 0.9
    assert widths == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize(("sigma", "rows"), [(4, 1000), (1, 40), (0.7, 20_000)])
def test_the_families_under_heavy_noise_on_few_rows_and_on_many(sigma, rows, rng):
    y = rng.normal(rng.gamma(4, 0.5, rows), sigma)
    (readings,) = observe(y, sigma, Facts(kurtosis=3)).columns
    likelihood, _ = build_likelihood(readings, np.zeros((rows, 2)), None)
    candidates = {candidate.family.name: candidate for candidate in fit_candidates([likelihood])}

    def figures(masses):
        quantiles = (summaries.quantiles(likelihood.grid, masses, share) for share in (0.1, 0.5, 0.9))
        return np.array([summaries.deviations(likelihood.grid, masses), *quantiles])

    results = []
    for name in ("normal", "skewed", "rising edge", "2 peaks"):
        _, family, mode, _ = candidates[name]
        exact = family.masses(long_chain(likelihood.of(family), likelihood.groups.counts, mode, rng))
        results.append(compared(figures(posterior_masses(likelihood, family, mode, 1000, rng)), figures(exact)))
    held, widths = np.mean(results, axis=(0, 2))
    assert held > 0.92
    assert widths == pytest.approx(1, abs=0.12)
