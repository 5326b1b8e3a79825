"""Successes in a known number of trials."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betainc

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.noise.counts import CountLaw, checked_sizes, refuse_fractions
from distshrink.noise.readings import Measurement, NoiseKind, Readings, Request, refuse_rows


@dataclass(frozen=True, eq=False)
class Binomial(NoiseKind):
    """Y counts the successes in `trials`, one number or one for each row, and X is their probability."""

    misfit = "counts that vary less than independent trials would, or trials that are wrong: check them"

    trials: Any

    def readings(self, y: Any, request: Request) -> Readings:
        counts = self.one_column(y)
        trials, blank = checked_sizes(y, counts, self.trials, "trials", request)
        refuse_fractions(trials, "number of trials", request)
        refuse_rows(
            counts > trials,
            request.row_name,
            lambda row: f"the count {counts[row]:g} exceeds its {trials[row]:g} trials",
        )
        if trials.max() == 1 and not request.learned:
            raise ValueError("every row has one trial, which shows the mean probability but nothing of its spread")
        rates = counts / trials
        smoothed = (counts + 0.5) / (trials + 1)  # Jeffreys' estimate, so that a count of 0 has an error too
        of_one_trial = rates.var() if request.weights is None else rates[request.weights > 0].var()
        variances = np.where(trials > 1, rates * (1 - rates) / np.maximum(trials - 1, 1), of_one_trial)
        errors = np.sqrt(smoothed * (1 - smoothed) / trials)
        measurement = Measurement(laws=[_BinomialLaw()], bounds=(0, 1))
        return Readings(rates, errors, trials, variances, measurement, useless=blank, blank=blank)


@storable("binomial noise")
@dataclass(frozen=True)
class _BinomialLaw(CountLaw):
    name = "binomial"

    def log_likelihood(self, counts: Array, levels: Array, x: Array) -> Array:
        """k log x + (m − k) log(1 − x),  for k successes in m trials."""
        return counts * np.log(np.maximum(x, 1e-300)) + (levels - counts) * np.log(np.maximum(1 - x, 1e-300))

    def cdf(self, values: Array, levels: Array, x: Array) -> Array:
        """P(count ≤ k) = I₁₋ₓ(m − k, k + 1),  the regularised incomplete beta function."""
        next_count = (values * levels + 0.5)[:, None]
        return betainc(np.maximum(levels[:, None] + 1 - next_count, 1e-12), np.maximum(next_count, 1e-12), 1 - x)

    def draw(self, x: Array, levels: Array, rng: np.random.Generator) -> Array:
        return rng.binomial(np.round(levels).astype(np.int64), x) / levels
