"""A map that is built from a score can fold or diverge. This finds the first of several that does neither."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from distshrink.arrays import Array, require_finite
from distshrink.laws.protocols import Map
from distshrink.laws.score_map import ScoreMap
from distshrink.observations.observations import Observations
from distshrink.observations.spread import Spread
from distshrink.shrinkage.maps import smallest_stretch

_PROBED_ROWS, _RANKED_ROWS = 4000, 100_000
_NUDGE, _NUDGE_OF_VALUE = 1e-4, 1e-11  # of the noise, and at least this much of the value, which rounding would swallow
_MAX_FOLD_SHARE = 0.05
# In σ. Undoing the noise exactly would move rows by 1 in root mean square, and the best map moves them less.
_FARTHEST_MOVE, _FARTHEST_RMS_MOVE = 25, 1.1
_NOTABLE_MISS, _WORSE_THAN_NOTHING = 0.2, 1.0  # of the variance, in noise variances
_CHANCE = 3  # standard errors
_NEGLIGIBLE_TERM = 0.01  # of the noise

AnyScoreMap = TypeVar("AnyScoreMap", bound=ScoreMap)


class CheckedMap(NamedTuple, Generic[AnyScoreMap]):
    map: AnyScoreMap
    denoised: Array
    fold_share: float
    warnings: list[str]


def first_safe(
    maps: list[AnyScoreMap], observations: Observations, spread: Spread, seed: list[int]
) -> CheckedMap[AnyScoreMap]:
    """The first map that does not diverge, or else the last. The warnings say what went wrong on the way."""
    messages = []
    for candidate in maps:
        method, denoised = candidate.method, candidate.denoised(observations, np.random.default_rng(seed))
        folds = fold_share(candidate, observations, spread)
        reason = None if method == "identity" else _divergence(observations, spread, denoised, folds)
        reason = reason or _growing_terms(candidate, observations)
        if reason is None or candidate is maps[-1]:
            break
        messages.append(f"`{method}` diverged ({reason}), so `auto` falls back to a lower order")
    if reason and method != "tweedie":  # which is meant to shrink too far
        messages.append(f"`{method}` diverged ({reason}); `auto` would avoid that")
    elif method == "identity":
        messages.append("no map was safe, so the data are returned unchanged")
    elif method != "tweedie":
        achieved = spread.variance_of(denoised)
        messages += [
            f"the variance of {observations.layout.labels[index]} came out at {achieved[index]:.4g}, "
            f"where the noise implies {spread.signal[index]:.4g}"
            for index in np.flatnonzero(_variance_misses(achieved, observations, spread, _NOTABLE_MISS))
        ]
    return CheckedMap(candidate, require_finite(denoised), folds, messages)


def new_row_warnings(
    method: str, of_the_fit: Sequence[str], points: Array, denoised: Array, errors: Array
) -> list[str]:
    """For a map that differentiates a learned score, on rows that the fit has not checked. Arrays are (n, d).

    New rows need not follow the fitted law, so each is judged alone and not by the batch's mean move.
    """
    if method not in ("second", "series"):
        return []
    messages = [f"when it was fitted, {text}" for text in of_the_fit if text.startswith(f"`{method}` diverged")]
    if len(far := np.flatnonzero((np.abs(denoised - points) > _FARTHEST_MOVE * errors).any(1))):
        messages.append(
            f"`{method}` moved {len(far)} row(s) by over {_FARTHEST_MOVE} times their noise, the first at position "
            f"{far[0]}; the learned score cannot be trusted there"
        )
    return messages


def fold_share(fitted: Map, observations: Observations, spread: Spread) -> float:
    """The share of rows where the map reverses the order of nearby points, by finite differences."""
    points, noise, covariates = observations.points, observations.additive, observations.covariates
    copies = points.shape[1] + 1
    rows = _evenly_spread(observations, _PROBED_ROWS // copies)
    sizes = np.median(np.abs(np.where(spread.informative[rows], points[rows], 0)), axis=0)
    step = np.maximum(_NUDGE * np.sqrt(spread.noise), _NUDGE_OF_VALUE * sizes + 1e-200)
    tiled = np.tile(rows, copies)
    # The map squeezes a cell with a large error almost flat, so that cell needs a larger nudge.
    widths = np.maximum(noise.by_cell(len(points))[tiled] / np.sqrt(spread.signal + spread.noise + 1e-300), 1)

    def moved(nudges: Array) -> Array:
        own = None if covariates is None else covariates[tiled]
        return fitted.move(points[tiled] + widths * nudges, noise.select(tiled), own)

    return float(np.mean(smallest_stretch(moved, np.zeros_like(points[rows]), step) < 0))


def _evenly_spread(observations: Observations, most: int) -> np.ndarray:
    """Positions of rows at even steps of their rank in the first column."""
    rows = observations.counted_rows[:_RANKED_ROWS]
    rows = rows[np.argsort(observations.points[rows, 0], kind="stable")]
    return rows[np.unique(((np.arange(most) + 0.5) / most * len(rows)).astype(int))]


def _divergence(observations: Observations, spread: Spread, denoised: Array, folds: float) -> str | None:
    """Why this result is not to be trusted, if it is not."""
    if not np.isfinite(denoised).all():
        return "it gave values that are not finite"
    errors = np.maximum(observations.additive.deviations, np.sqrt(spread.noise) + 1e-200)
    moves = np.abs(denoised - observations.points) / errors
    allowed = max(_FARTHEST_RMS_MOVE, 1 + _CHANCE / np.sqrt(2 * moves.size))
    if moves.max() > _FARTHEST_MOVE or np.sqrt(np.mean(moves**2)) > allowed:
        return "it moved rows farther than the noise can have"
    if folds > _MAX_FOLD_SHARE:
        return f"it folds at {folds:.0%} of the rows"
    if _variance_misses(spread.variance_of(denoised), observations, spread, _WORSE_THAN_NOTHING).any():
        return "it left the variance farther off than it was"
    return None


def _growing_terms(score_map: ScoreMap, observations: Observations) -> str | None:
    """A series whose last term is larger than the one before has gone past its best order."""
    order, noise = score_map.order, observations.additive
    if order < 3:
        return None
    rows = _evenly_spread(observations, _PROBED_ROWS)
    sums = [
        replace(score_map, order=order - back).move(observations.points[rows], noise.select(rows)) for back in (2, 1, 0)
    ]
    before, last = np.abs(np.diff(sums, axis=0)).mean((1, 2))
    grows = last > max(before, _NEGLIGIBLE_TERM * np.median(noise.deviations))
    return f"its term of order {order} is larger than the one before" if grows else None


def _variance_misses(achieved: Array, observations: Observations, spread: Spread, allowed: float) -> np.ndarray:
    """Columns whose variance is off by more than `allowed` noise variances, beyond sampling error."""
    unit, cells, weights = spread.noise + 1e-300, spread.informative, spread.weights
    unevenness = 1 if weights is None else np.mean(weights**2) / weights.mean() ** 2
    with np.errstate(over="ignore"):
        fourth = np.mean((observations.additive.by_cell(len(cells)) ** 2 / unit) ** 2, axis=0, where=cells)
        sampling = np.sqrt((2 * fourth + 4 * spread.signal / unit) * unevenness / cells.sum(0))
    return np.abs(achieved - spread.signal) / unit > allowed + _CHANCE * sampling
