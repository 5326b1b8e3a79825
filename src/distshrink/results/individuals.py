"""What is known of each row's true value in one column, from the whole row wherever that says more."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.laws.grid.posterior import GridPosterior
from distshrink.laws.grid.row_draws import draw_rows
from distshrink.laws.whole_row.regression import Predictions
from distshrink.noise.readings import Readings
from distshrink.observations.observations import Observations
from distshrink.results.fitted import FittedResult
from distshrink.results.result_file import SavedResult
from distshrink.results.whole_rows import ColumnGivenRow, FittedRows, prediction_terms, with_terms


class _Part(NamedTuple):
    """Rows that one fit judges. The errors may only seem to predict the values, so it may have two posteriors."""

    rows: np.ndarray  # a mask
    readings: Readings
    posteriors: list[GridPosterior]
    stretch: Array | None = None  # how many times less precise each row's prediction is than any in the fit


class RowAnswers:
    def __init__(self, known: FittedResult | SavedResult, observations: Observations) -> None:
        self._known, self._observations = known, observations
        self._predictions: Predictions | None = None
        if isinstance(whole := known.whole_rows, FittedRows) and whole.observations is observations:
            self._predictions = whole.predictions
        elif whole:
            self._predictions = whole.regression.predictions(observations)

    def individuals(self, index: int, level: float) -> Array:
        """(4, n): each row's mean, sd and the ends of its interval."""
        found = np.empty((4, len(self._observations)))
        for part in self._parts(index):
            found[:, part.rows] = _stretched_individuals(part, level)
        return found

    def probabilities(self, index: int, threshold: float, *, above: bool) -> Array:
        """(n,): each fitted row's chance of lying beyond the threshold. Two posteriors count equally."""
        found = np.empty(len(self._observations))
        for rows, readings, posteriors, _ in self._parts(index):
            found[rows] = np.mean([each.probabilities(readings, threshold, above=above) for each in posteriors], axis=0)
        return found

    def fill_with_draws(self, draws: Array, index: int, rng: np.random.Generator) -> None:
        """`draws` is (m, n), for the fitted rows. Two posteriors take turns."""
        for rows, readings, posteriors, _ in self._parts(index):
            for turn, posterior in enumerate(posteriors):
                own = draws[turn :: len(posteriors)]
                for number, values in draw_rows(posterior, readings, len(own), rng):
                    own[number, rows] = values

    def _parts(self, index: int) -> Iterator[_Part]:
        readings, whole, predictions = self._observations.columns[index], self._known.whole_rows, self._predictions
        alone = np.ones(len(readings), dtype=bool)
        if whole and predictions and (given_row := whole.column(index)):
            alone = ~predictions.has_others(index)
            if not alone.all():
                yield _given_the_row(given_row, readings, predictions, index, ~alone)
        if not alone.any():
            return

        column = self._known.column(index)
        unknown = alone & readings.is_blank & (readings.covariates is None)
        if unknown.any():
            yield _part(unknown, readings, [column.posterior.of_the_population()])
        if (rest := alone & ~unknown).any():
            yield _part(rest, readings, [each for each in (column.posterior, column.with_independent_errors) if each])


def _part(rows: np.ndarray, readings: Readings, posteriors: list[GridPosterior]) -> _Part:
    """A blank cell's error says nothing of its value either, so it gets the typical one."""
    readings = readings.select(rows)
    if readings.blank is not None:
        readings = replace(readings, levels=np.where(readings.blank, posteriors[0].typical_level, readings.levels))
    return _Part(rows, readings, posteriors)


def _given_the_row(
    column: ColumnGivenRow, readings: Readings, predictions: Predictions, index: int, rows: np.ndarray
) -> _Part:
    sds = predictions.sds[:, index]
    terms = prediction_terms(
        predictions.offsets[:, index], np.minimum(sds, column.largest_sd), has_sd_term=column.has_sd_term
    )
    part = _part(rows, with_terms(readings, terms), column.posteriors)
    return part._replace(stretch=np.maximum(sds[rows] / column.largest_sd, 1))


def _stretched_individuals(part: _Part, level: float) -> Array:
    """For a stretch k and the row's centre c, X = c + k (X′ − c), where X′ has the fitted law."""
    readings, stretch, dependence = part.readings, part.stretch, part.posteriors[0].dependence
    if stretch is None or dependence is None or (stretch == 1).all():
        return _individuals(part.posteriors, readings, level)
    centres, _ = dependence.centres_and_scales(readings.levels, readings.covariates)
    shrunk = replace(
        readings,
        values=readings.values + (centres - readings.values) * (1 - 1 / stretch),
        errors=readings.errors / stretch,
        levels=readings.levels / stretch**2,
    )
    mean, sd, low, high = _individuals(part.posteriors, shrunk, level)
    mean, low, high = centres + stretch * (np.array([mean, low, high]) - centres)
    return np.array([mean, stretch * sd, low, high])


def _individuals(posteriors: list[GridPosterior], readings: Readings, level: float) -> Array:
    """An interval spans those of both posteriors, and the sd is the larger of their errors about the first's mean."""
    mean, sd, low, high = posteriors[0].individuals(readings, level)
    for other in posteriors[1:]:
        other_mean, other_sd, other_low, other_high = other.individuals(readings, level)
        sd = np.maximum(sd, np.hypot(other_sd, other_mean - mean))
        low, high = np.minimum(low, other_low), np.maximum(high, other_high)
    return np.array([mean, sd, low, high])
