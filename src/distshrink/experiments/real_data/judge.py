"""Every measure of one answer. Distances and widths are in standard deviations of the truth."""

from functools import cache

import numpy as np

from distshrink.arrays import Array, as_points
from distshrink.experiments.comparison.answer import Answer, Summaries
from distshrink.experiments.comparison.yardstick import Yardstick
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row

_QUANTILES = (0.1, 0.5, 0.9)
_CELLS = 300  # of the histogram that stands for a law in Bayes' rule


class Judge:
    """`truth` is the whole population, (N, d). If d > 1, its columns share one variance."""

    def __init__(self, truth: Array, directions: int) -> None:
        self._truth, self._scale = truth, float(truth[:, 0].std())
        self._yardsticks = {"error": Yardstick(truth, directions)}
        if truth.shape[1] > 1:
            self._yardsticks["error_columns"] = Yardstick(truth, np.eye(truth.shape[1]))
            self._yardsticks["error_axes"] = Yardstick(truth, np.linalg.eigh(np.cov(truth.T))[1].T)
        self._floor_of_draws = cache(self._distance_of_clean_draws)

    def score(self, answer: Answer, clean: Array, y: Array, sigma: float) -> Row:
        """A sample with one point for each row is taken as the rows, moved; any other as draws from a law."""
        sample = as_points(answer.sample, "the estimate")
        moved = len(sample) == len(clean)
        row: Row = {name: yardstick(sample) / self._scale for name, yardstick in self._yardsticks.items()}
        floor = self._yardsticks["error"](clean) if moved else self._floor_of_draws(len(sample))
        row |= {"scored_on": "rows" if moved else "draws", "floor": floor / self._scale}
        if answer.rows:
            guess, low, high = (np.reshape(each, clean.shape) for each in answer.rows())
            row |= self._guesses(guess, clean) | self._row_intervals(low, high, clean)
        elif moved:
            row |= self._guesses(sample, clean)
        elif clean.shape[1] == 1:
            row |= self._guesses(posterior_means(sample, y, sigma), clean)
        if answer.summaries is not None and clean.shape[1] == 1:
            row |= self._summaries(answer.summaries)
        return row

    def error(self, sample: Array) -> float:
        return self._yardsticks["error"](sample) / self._scale

    def _distance_of_clean_draws(self, size: int) -> float:
        return self._yardsticks["error"](rng_for("floor").choice(self._truth, size))

    def _guesses(self, guess: Array, clean: Array) -> Row:
        return {"row_rmse": float(np.sqrt(np.mean((as_points(guess, "the guess") - clean) ** 2))) / self._scale}

    def _row_intervals(self, low: Array, high: Array, clean: Array) -> Row:
        covered = (low <= clean) & (clean <= high)
        return {"row_coverage": float(covered.mean()), "row_width": float(np.mean(high - low)) / self._scale}

    def _summaries(self, found: Summaries) -> Row:
        x = self._truth[:, 0]
        threshold = x.mean() + x.std()
        truths = np.array([x.mean(), x.std(), *np.quantile(x, _QUANTILES), np.mean(x > threshold)])
        _, low, high = np.transpose(
            [found.mean(), found.sd(), *map(found.quantile, _QUANTILES), found.share_above(threshold)]
        )
        covered = (low <= truths) & (truths <= high)
        return {
            "coverage": float(covered.mean()),
            "width": float(np.mean((high - low)[:-1])) / self._scale,  # the share is in other units
            "coverage_mean": float(covered[0]),
            "coverage_sd": float(covered[1]),
            "coverage_quantiles": float(covered[2:-1].mean()),
            "coverage_share": float(covered[-1]),
        }


def posterior_means(draws: Array, y: Array, sigma: float) -> Array:
    """The guess that a law implies under Gaussian noise, for a method that gives only the law. One column."""
    counts, edges = np.histogram(draws, _CELLS)
    sums, _ = np.histogram(draws, edges, weights=draws)
    counts, atoms = counts[counts > 0], sums[counts > 0] / counts[counts > 0]
    logs = np.log(counts) - 0.5 * ((y - atoms) / sigma) ** 2
    weights = np.exp(logs - logs.max(1, keepdims=True))
    return (weights @ atoms / weights.sum(1))[:, None]
