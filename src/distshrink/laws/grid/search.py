"""Fits every family that could matter under each candidate likelihood, and finds its marginal likelihood."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid import catalogue
from distshrink.laws.grid.families import Shape, ShapeFamily
from distshrink.laws.grid.likelihood import Likelihood
from distshrink.laws.grid.pilot import PilotFit, PilotLaw, pilot_fit, pilot_laws
from distshrink.laws.grid.sharper_noise import Bins, sharper_likelihood
from distshrink.numerics.laplace import Mode, find_mode

_HOPELESS = 9.0  # log odds below the best, which leaves a family 1% of the best one's weight
_NO_SPREAD_ODDS = 5  # it is one family against twenty that can each come close to it
_MOST_PEAKS = 5  # a Gaussian process finds more
# The best few shapes may be slightly off, so each also gets a faint, slow Gaussian process.
_PERTURBED_SHAPES, _FAINT_SD, _LONGEST_LENGTH = 4, 0.3, 0.8
_FREE_SD, _CLUSTER_SD = 1.0, 2.5  # of processes that can make any shape; between clusters, the dips are deep
_MOST_PARAMETERS = 220  # the cost of a step grows as their cube


class Candidate(NamedTuple):
    """One family of laws, fitted under one likelihood."""

    likelihood: Likelihood
    family: ShapeFamily
    mode: Mode
    log_odds: float  # log(prior odds × marginal likelihood): its posterior odds against any other, up to a constant


class _FittedShape(NamedTuple):
    candidate: Candidate
    span: Array  # where the rows are, on its scale


def fit_candidates(likelihoods: list[Likelihood], bins: Bins | None = None) -> list[Candidate]:
    """Under each likelihood, and then, given the groups' `bins`, under a sharp noise with the best one's kurtosis."""
    search = _Search(likelihoods[0])
    for likelihood in likelihoods:
        search.consider(likelihood)
    best = max(search.candidates, key=lambda candidate: candidate.log_odds)
    if bins and (sharper := sharper_likelihood(best.likelihood, best.family.masses(best.mode.at[None]), bins)):
        search.consider(sharper)
    return search.candidates


def log_prior_odds(likelihood: Likelihood, family: ShapeFamily) -> float:
    """Those of the noise's law, times those of the shape. All shapes but two have odds of 1."""
    if family.shape is catalogue.NORMAL:
        shape_odds = likelihood.noise.normal_odds
    elif family.shape.cdf is None:
        shape_odds = _NO_SPREAD_ODDS
    else:
        shape_odds = 1
    return np.log(likelihood.noise.prior * shape_odds)


class _Search:
    """Keeps every candidate so far, since the best of them decides which others are worth finishing."""

    def __init__(self, first: Likelihood) -> None:
        self.candidates: list[Candidate] = []
        self.grid, self.counts = first.grid, first.groups.counts
        self.rows = float(self.counts.sum())

    @property
    def best(self) -> float:
        return max((candidate.log_odds for candidate in self.candidates), default=-np.inf)

    def consider(self, likelihood: Likelihood) -> None:
        """It is skipped if not even the pilot estimate, which has no shape to keep, beats the best so far."""
        pilot = pilot_fit(likelihood.matrix, self.counts)
        if pilot.log_likelihood + np.log(likelihood.noise.prior) > self.best:
            self.explore(likelihood, pilot)

    def explore(self, likelihood: Likelihood, pilot: PilotFit) -> None:
        every_scale = pilot_laws(self.grid, pilot.masses, self.rows)
        data_scale, *log_or_logit = every_scale

        smooth = [
            self._fit_shape(likelihood, shape, law)
            for law in every_scale
            for shape in (catalogue.NORMAL, catalogue.SKEWED)
        ]
        smooth += [self._fit_shape(likelihood, catalogue.POWER_TAILS, law) for law in log_or_logit]
        sharp = [self._fit_shape(likelihood, shape, data_scale) for shape in catalogue.sharp_shapes(data_scale)]
        if self.grid.atom is None:
            sharp += [self._fit_shape(likelihood, shape, data_scale) for shape in catalogue.spiked_shapes(data_scale)]
        self._fit_shape(likelihood, catalogue.no_spread(data_scale), data_scale)
        peaked = [found for law in every_scale for found in self._fit_peaks(likelihood, law)]

        ranked = sorted([*smooth, *sharp, *peaked], key=lambda found: -found.candidate.log_odds)
        for candidate, span in ranked[:_PERTURBED_SHAPES]:
            if candidate.log_odds > self.best - 2 * _HOPELESS:
                self._fit(
                    likelihood, candidate.family.with_process(span, _LONGEST_LENGTH, _FAINT_SD), candidate.mode.at
                )
        base, span = max(smooth, key=lambda found: found.candidate.log_odds)
        self._fit_processes(base, span, pilot, _FREE_SD)
        if self._falls_short(pilot):
            self._fit_far_clusters(likelihood, pilot)

    def _fit(self, likelihood: Likelihood, family: ShapeFamily, starts: Array) -> Candidate:
        prior = log_prior_odds(likelihood, family)
        mode = find_mode(likelihood.of(family), self.counts, family.padded(starts), self.best - _HOPELESS - prior)
        self.candidates.append(Candidate(likelihood, family, mode, mode.log_marginal_likelihood + prior))
        return self.candidates[-1]

    def _fit_shape(self, likelihood: Likelihood, shape: Shape, law: PilotLaw) -> _FittedShape:
        family = ShapeFamily(shape, law.edges, self.grid.atom, self.rows, law.scale)
        return _FittedShape(self._fit(likelihood, family, shape.starts), law.span)

    def _fit_peaks(self, likelihood: Likelihood, law: PilotLaw) -> Iterator[_FittedShape]:
        """Ever more peaks, until one more lowers the odds."""
        previous = -np.inf
        for count in range(2, _MOST_PEAKS + 1):
            found = self._fit_shape(likelihood, catalogue.peaks_shape(law, count), law)
            yield found
            if found.candidate.log_odds < previous:
                break
            previous = found.candidate.log_odds

    def _fit_processes(self, base: Candidate, span: Array, pilot: PilotFit, sd: float) -> None:
        """Ever finer Gaussian processes, while they raise the odds or the pilot shows that much is unexplained."""
        length, previous = _LONGEST_LENGTH, base.log_odds
        while True:
            family = base.family.with_process(span, length, sd)
            if family.size > min(_MOST_PARAMETERS, len(self.grid.widths) / 2):
                return
            log_odds = self._fit(base.likelihood, family, base.mode.at).log_odds
            if log_odds < max(previous, self.best - _HOPELESS) and not self._falls_short(pilot):
                return
            length, previous = length / 2, log_odds

    def _fit_far_clusters(self, likelihood: Likelihood, pilot: PilotFit) -> None:
        """On a scale where all cells are equally wide, far clusters are near: the grid is fine only where rows are."""
        edges = np.sqrt(3) * np.linspace(-1, 1, len(self.grid.edges))
        family = ShapeFamily(catalogue.NORMAL, edges, self.grid.atom, self.rows, "on the scale of ranks")
        self._fit_processes(self._fit(likelihood, family, family.shape.starts), edges[[0, -1]], pilot, _CLUSTER_SD)

    def _falls_short(self, pilot: PilotFit) -> bool:
        """Whether the pilot's likelihood exceeds that of every family by more than chance."""
        return pilot.log_likelihood - max(each.mode.log_likelihood for each in self.candidates) > pilot.overfit
