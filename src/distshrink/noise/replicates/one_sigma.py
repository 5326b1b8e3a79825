"""The noise's size and kurtosis, from repeated readings of each subject."""

import itertools
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from distshrink.arrays import Array, as_points
from distshrink.exceptions import DenoisingWarning
from distshrink.noise.replicates.lines import Lines
from distshrink.noise.replicates.mistyped import mistyped_readings, name_mistyped

_MIN_SUBJECTS = 20
_NOTABLE_GROWTH, _CLEAR = 1.8, 3.5  # of the noise between the outer quarters: as a ratio, and in standard errors


class ReplicateNoise(NamedTuple):
    mean: Array
    sigma: float
    kurtosis: float


def noise_from_replicates(readings: Any) -> ReplicateNoise:
    """Each row's mean, and the σ and kurtosis of the noise in that mean, from (n, k) readings with k ≥ 2.

    The readings' errors are taken as independent and alike. A constant offset between columns is not noise.
    A single reading has σ√k and kurtosis 3 + k(κ − 3).
    A reading that seems mistyped is named in a warning and left out, of its row's mean too. Another warning says
    when the noise's size follows the level, which one σ cannot describe.

    >>> rng = np.random.default_rng(0)
    >>> noise = noise_from_replicates(rng.normal(size=(5000, 1)) + rng.normal(size=(5000, 4)))
    >>> round(noise.sigma, 1)
    0.5
    """
    noise, messages = examine_replicates(as_points(readings, "readings"))
    for message in messages:
        warnings.warn(message, DenoisingWarning, stacklevel=2)
    return noise


def examine_replicates(
    points: Array, row_name: Callable[[int], str] = "position {}".format
) -> tuple[ReplicateNoise, list[str]]:
    """The estimate with its warnings, unraised."""
    subjects, count = points.shape
    if count < 2 or subjects < _MIN_SUBJECTS:
        raise ValueError(
            f"replicates need at least 2 columns and {_MIN_SUBJECTS} rows; there are {count} and {subjects}"
        )
    mistyped = mistyped_readings(points)
    has_typo = mistyped.any(1)
    sound, means = points[~has_typo], points.mean(1)
    shifts = sound.mean(0) - sound.mean()
    means[has_typo] = (points[has_typo] - shifts).mean(1, where=~mistyped[has_typo])
    messages = [name_mistyped(Lines.from_wide(points), mistyped.ravel(), row_name)] if has_typo.any() else []
    noise = ReplicateNoise(means, *_size_and_kurtosis(sound))
    if ends := _spread_by_level(sound):
        messages.append(
            f"the noise's size follows the level: a reading's sd is {ends[0]:.3g} in the lowest quarter of the rows "
            f"and {ends[1]:.3g} in the highest, so one sigma misleads; use `recover(readings, noise.Replicates())` "
            "(--replicates), or noise.Proportional(cv) (--cv)"
        )
    return noise, messages


def _spread_by_level(readings: Array) -> tuple[float, float] | None:
    """The noise's sd in the lowest and the highest quarter of the rows, if they differ enough to matter."""
    centred = readings - readings.mean(0)
    variances = centred.var(1, ddof=1)[np.argsort(centred.mean(1), kind="stable")]
    ends = variances[: len(variances) // 4], variances[-(len(variances) // 4) :]
    # Mean sizes are steadier than mean squares when the noise has heavy tails.
    less, more = sorted(map(np.sqrt, ends), key=np.mean)
    error = np.sqrt((less.var() + more.var()) / len(less))
    if more.mean() < _NOTABLE_GROWTH * less.mean() or more.mean() - less.mean() <= _CLEAR * error:
        return None
    return float(np.sqrt(ends[0].mean())), float(np.sqrt(ends[1].mean()))


def _size_and_kurtosis(points: Array) -> tuple[float, float]:
    """Of the noise in a mean of k readings, from the differences D between pairs of columns of `points` (n, k):

    σ² = E D² / 2k,    κ = 3 + 2 (E D⁴ / (E D²)² − 3) / k.
    """
    subjects, count = points.shape
    centred = points - points.mean(0)
    unit = np.abs(centred).max() or 1.0
    differences = ((a - b) / unit for a, b in itertools.combinations(centred.T, 2))
    second, fourth = np.mean([[np.mean(each**2), np.mean(each**4)] for each in differences], axis=0)
    if second < 1e-24:
        raise ValueError("the replicates agree exactly, so they show no noise")
    # A difference of two errors has twice their variance and half their excess kurtosis.
    single_kurtosis = max(3 + 2 * (fourth / second**2 - 3), 1.0)
    variance = second / 2 * subjects / (subjects - 1)
    return float(unit * np.sqrt(variance / count)), float(3 + (single_kurtosis - 3) / count)
