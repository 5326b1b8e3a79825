"""Fits mixtures of many sizes under each candidate noise law, and weighs them by an information criterion."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from distshrink.archive import storable
from distshrink.arrays import Array
from distshrink.laws.mixture.components import SignalMixture
from distshrink.laws.mixture.likelihood import MixtureFit, fit_mixture, free_parameters
from distshrink.laws.mixture.sample import Sample
from distshrink.laws.mixture.starts import clustered_start, peaked_start
from distshrink.noise.gaussian_mixture import MAX_SHAPED_DIMENSION, NoiseMixture, noise_mixture

_SIZES = (1, 2, 3, 4, 6, 8, 12, 16)
_LARGE_SIZES = (24, 32, 48, 64)
_GAIN_TO_GROW = 0.003  # for each row; large sizes are slow, so they must earn their turn
_ROWS_PER_PARAMETER = 5
# All in log-likelihood. AIC would average at a temperature of 1; averaging more widely is steadier.
_SEARCH_COST, _AVERAGING_COST = 1.5, 1.0  # of a parameter
_TEMPERATURE = 8.0
_SMALLEST_WEIGHT = 0.02
# When the kurtosis is unknown, heavy-tailed and light-tailed noise compete with Gaussian noise.
_OTHER_KURTOSES = (6.0, 1.8)
_HANDICAP = 3.0
_HOPELESS = 10.0


@storable("member")
class Member(NamedTuple):
    """One of the mixtures that are averaged."""

    weight: float
    signal: SignalMixture
    kurtosis: Array  # (d,), of the noise that it was fitted under
    family: str = ""
    converged: bool = True

    @property
    def noise(self) -> NoiseMixture:
        return noise_mixture(self.kurtosis)


def fit_members(sample: Sample, kurtosis: Array | None, rng: np.random.Generator) -> list[Member]:
    """A member's weight is that of its noise law, times its own among the fits under that law:

    law ∝ exp(its best criterion − handicap),    fit ∝ exp(criterion / temperature).
    """
    start = cache(partial(clustered_start, sample, rng=rng))  # shared by all the searches
    peaks = peaked_start(sample)

    def search(law: Array) -> list[MixtureFit]:
        return list(_search(sample, law, start, peaks))

    gaussian = np.full(sample.dimension, 3.0)
    if sample.dimension > MAX_SHAPED_DIMENSION or sample.cells:  # the likelihood can follow no other
        laws, searches = [gaussian], [search(gaussian)]
    elif kurtosis is not None:
        laws, searches = [kurtosis], [search(kurtosis)]
    else:
        gaussian_fits = search(gaussian)
        others = _other_laws(sample, gaussian_fits)
        laws, searches = [gaussian, *others], [gaussian_fits, *map(search, others)]

    # In one column the signal can mimic the noise's shape, so a law must beat the richest signal under the others.
    cost = _SEARCH_COST if sample.dimension > 1 else 0.0
    bests = np.array([max(fit.criterion(cost) for fit in fits) for fits in searches])
    bests[1:] -= _HANDICAP
    members = []
    for law, law_weight, fits in zip(laws, softmax(bests), searches, strict=True):
        weights = softmax([fit.criterion(_AVERAGING_COST) / _TEMPERATURE for fit in fits])
        for weight, fit in zip(weights, fits, strict=True):
            members.append(Member(law_weight * weight, fit.signal, law, fit.family, fit.converged))

    smallest = min(_SMALLEST_WEIGHT, max(member.weight for member in members))
    kept = [member for member in members if member.weight >= smallest]
    total = sum(member.weight for member in kept)
    return [member._replace(weight=member.weight / total) for member in kept]


def _other_laws(sample: Sample, gaussian_fits: list[MixtureFit]) -> list[Array]:
    """A search in several columns is slow, so a law must first hold up when the best fit so far is redone under it."""
    laws = [np.full(sample.dimension, value) for value in _OTHER_KURTOSES]
    if sample.dimension == 1:
        return laws
    best = max(gaussian_fits, key=lambda fit: fit.criterion(_SEARCH_COST))
    trials = [fit_mixture(sample, noise_mixture(law), best.signal, best.tied).log_likelihood for law in laws]
    least = max(best.log_likelihood, *trials) - _HOPELESS
    return [law for law, trial in zip(laws, trials, strict=True) if trial > least]


def _search(
    sample: Sample, kurtosis: Array, start: Callable[[int], SignalMixture], peaks: SignalMixture | None
) -> Iterator[MixtureFit]:
    """Grow the mixture, with free and then with tied covariances, until two sizes in a row gain nothing."""
    noise = noise_mixture(kurtosis)

    def has_rows_for(initial: SignalMixture, tied: bool) -> bool:
        return len(initial.weights) == 1 or free_parameters(initial, tied) * _ROWS_PER_PARAMETER <= sample.size

    for tied in (False, True):
        if peaks and has_rows_for(peaks, tied):
            yield fit_mixture(sample, noise, peaks, tied)
        best, gain, misses = -np.inf, 0.0, 0
        sizes = _SIZES[1:] if tied else _SIZES  # one component has nothing to be tied to
        for size in (*sizes, *_LARGE_SIZES):
            if size in _LARGE_SIZES and gain < max(_GAIN_TO_GROW * sample.size, _HOPELESS):
                break
            if not has_rows_for(start(size), tied):
                break
            fit = fit_mixture(sample, noise, start(size), tied)
            yield fit
            gain = fit.criterion(_SEARCH_COST) - best
            if gain > 0:
                best, misses = fit.criterion(_SEARCH_COST), 0
            else:
                misses += 1
            if misses == 2:
                break
