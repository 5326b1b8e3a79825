"""The family for many columns: the best of linear rescaling, a mixture's flow and the network's maps.

A few Gaussians cannot follow many directions that each have a shape, and the paper's half step is too short for a thin
signal. Which is the case shows on rows that no family was fitted to.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from distshrink.arrays import Array
from distshrink.checks.held_out import best_of
from distshrink.laws import matched
from distshrink.laws.matched import MatchedMap
from distshrink.laws.mixture import aligned
from distshrink.laws.mixture import posterior as mixture
from distshrink.laws.mixture.aligned import AlignedPosterior
from distshrink.laws.mixture.posterior import MixturePosterior
from distshrink.laws.network import conditioned as network
from distshrink.laws.score_map import ScoreMap, Units, snapped
from distshrink.numerics.order import content_order
from distshrink.numerics.robust import robust_spread
from distshrink.observations.observations import Observations
from distshrink.observations.observe import MAX_FULL_DIMENSION
from distshrink.shrinkage.scores.conditioned import ConditionedScore

_FEWEST_ROWS, _ROWS_PER_COLUMN = 300, 5  # for anything richer than rescaling
_HELD_OUT_SHARE, _MOST_HELD_OUT = 0.2, 10_000
_MOST_FITTED, _MOST_MATCHED = 100_000, 20_000  # rows; the winner is then matched on all
_REFITTED_ROWS = 5000  # up to here, the full mixture would miss the held-out rows
_MOST_DIRECTIONS = 128  # of each kind
_REACH, _FARTHEST = 10, 1e4  # times the range of the middle 98% of a column, and times its robust spread

Mixture = MixturePosterior | AlignedPosterior


class WideFit(NamedTuple):
    map: MatchedMap
    warnings: list[str]
    score: ConditionedScore | None  # of the rows over their noise's root, whether or not it won; None for few rows


def fit(observations: Observations, rng: np.random.Generator, device: str) -> WideFit:
    points, noise = observations.points, observations.additive
    units = Units(np.median(points, axis=0), noise.root(robust=False))
    box = _box(points, units.centre, noise.deviations)
    rows = rng.permutation(np.flatnonzero(~matched.outside(points, box)))
    if len(rows) < 2:
        raise ValueError("nearly every row has a value far beyond the rest of its column; look for codes for gaps")

    linear = ScoreMap(model=None, units=units, method="linear", families={"1 normal": 1.0})
    fewest = max(_FEWEST_ROWS, _ROWS_PER_COLUMN * points.shape[1])
    with threadpool_limits(1):
        if len(rows) >= fewest:
            winner, law, score = _contest(observations, rows, linear, box, rng, device)
            warnings = []
        else:
            winner, law, score = linear, None, None
            warnings = [_only_rescaled(len(rows), points.shape[1], fewest)]
        if law is None:
            law = aligned.normal(matched.implied_signal(units.points(points[rows])), units)
        result = matched.matched(winner, points[rows], noise, box)
    if result is None:
        raise ValueError(f"the `{winner.method}` map gave values that are not finite; rescale the data")
    return WideFit(replace(result, law=law), warnings, score)


def _only_rescaled(rows: int, columns: int, fewest: int) -> str:
    how = "linearly" if matched.has_covariance(rows, columns) else "linearly, each by itself"
    return (
        f"{rows} rows are too few to learn a shape in {columns} columns, which takes {fewest}; "
        f"the columns are only rescaled {how}"
    )


def _contest(
    observations: Observations, rows: np.ndarray, linear: ScoreMap, box: Array, rng: np.random.Generator, device: str
) -> tuple[ScoreMap, Mixture | None, ConditionedScore]:
    """The best map, the best mixture and the score. A family enters only if it has found more than a normal law."""
    points, noise, units = observations.points, observations.additive, linear.units
    held_out, fitted = np.split(rows, [min(int(_HELD_OUT_SHARE * len(rows)), _MOST_HELD_OUT)])
    training = snapped(units.points(points[fitted[:_MOST_FITTED]]))
    checked = snapped(units.points(points[held_out]))

    network_maps, score = network.fit(training, checked, units, rng, device)
    mixtures: list[Mixture] = []
    full = None
    if points.shape[1] <= MAX_FULL_DIMENSION:
        full = mixture.fit(observations.select(fitted), rng)
        if next(iter(full.families)) != "1 normal":
            mixtures.append(full)
    if on_shared_axes := aligned.fit(training, checked, units, rng):
        mixtures.append(on_shared_axes)

    moved = {}
    for candidate in (*mixtures, *network_maps, linear):
        if with_moments := matched.matched(candidate, points[rows[:_MOST_MATCHED]], noise, box):
            moved[candidate] = units.points(with_moments.move(points[held_out], noise))
    directions = _directions(training, score)

    def nearest(candidates: list) -> int:
        return best_of([moved[each] for each in candidates], checked, directions, observations.kurtosis)

    # The first of a list wins a tie, so the best mixture is preferred to the network, and that to rescaling.
    law: Mixture | None = full
    preferred: list[ScoreMap] = []
    if finite_mixtures := [each for each in mixtures if each in moved]:
        law = finite_mixtures[nearest(finite_mixtures)]
        preferred = [law]
    elif mixtures:  # they all diverged, which speaks against any shape
        preferred = [linear]
    finalists = [each for each in (*preferred, *network_maps, linear) if each in moved] or [linear]
    winner = finalists[nearest(finalists)]

    if full and law is full and len(rows) <= _REFITTED_ROWS:
        law = mixture.fit(observations.select(rows), rng)
        if winner is full:
            winner = law
    return winner, law, _uncentred(score, units)


def _directions(training: Array, score: ConditionedScore) -> Array:
    """(d, m): some of the principal axes, of the network's ridges and of the columns."""
    kinds = (matched.implied_signal(training).axes, score.ridge_directions, np.eye(training.shape[1]))
    return np.hstack([each[:, :: math.ceil(each.shape[1] / _MOST_DIRECTIONS)] for each in kinds])


def _uncentred(score: ConditionedScore, units: Units) -> ConditionedScore:
    """From a score of L⁻¹(y − centre) to that of L⁻¹y, for L the noise's root."""
    mean = score.frame.mean + np.linalg.solve(units.root, units.centre)
    return replace(score, frame=score.frame._replace(mean=mean))


def _box(points: Array, centre: Array, deviations: Array) -> Array:
    """(2, d): the rows outside it count in nothing. A code such as 1e20 would swamp a covariance in rounding."""
    scaled = points[content_order(points)[:_MOST_MATCHED]] / deviations
    low, high = np.quantile(scaled, [0.01, 0.99], axis=0, method="nearest")
    reach = deviations * np.minimum(_REACH * np.maximum(high - low, 1), _FARTHEST * robust_spread(scaled))
    return np.array([centre - reach, centre + reach])
