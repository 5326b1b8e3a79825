"""Starting points for the mixture fits."""

import warnings

import numpy as np
from scipy.cluster.vq import kmeans2, vq

from distshrink.arrays import Array
from distshrink.laws.mixture.components import SignalMixture
from distshrink.laws.mixture.peaks import find_peaks
from distshrink.laws.mixture.sample import Sample

_ROWS = 2000
_FEWEST_PEAKS = 5  # k-means finds fewer by itself
_LEAST_VARIANCE = 0.3  # of the noise's; a component that starts as a spike is slow to widen


def clustered_start(sample: Sample, count: int, rng: np.random.Generator) -> SignalMixture:
    """One component for each k-means cluster; there may be fewer than `count`."""
    points = sample.evened[:_ROWS]
    # asinh keeps far clusters apart, yet stops lone outliers from claiming one each.
    tamed = np.arcsinh(points / (3 * sample.spread))
    with warnings.catch_warnings(action="ignore"):  # an empty cluster is simply left out
        tries = [kmeans2(tamed, count, minit="points", rng=rng) for _ in range(3)]
    labels = min(tries, key=lambda found: ((tamed - found[0][found[1]]) ** 2).sum())[1]
    return _from_labels(points, labels)


def peaked_start(sample: Sample) -> SignalMixture | None:
    """One component for each peak of the data, if they have many."""
    peaks = find_peaks(sample.evened)
    if len(peaks) < _FEWEST_PEAKS:
        return None
    points = sample.evened[: max(_ROWS, 100 * len(peaks))]
    return _from_labels(points, vq(points, peaks)[0])


def _from_labels(points: Array, labels: np.ndarray) -> SignalMixture:
    clusters = [points[labels == label] for label in np.unique(labels)]
    means, covariances = zip(*map(_trimmed_moments, clusters), strict=True)
    return SignalMixture(
        np.array([len(cluster) for cluster in clusters]) / len(points), np.array(means), np.array(covariances)
    )


def _trimmed_moments(points: Array) -> tuple[Array, Array]:
    """The mean (d,) and the covariance (d, d) less the noise's, with far rows drawn in."""
    low, middle, high = np.quantile(points, [0.1, 0.5, 0.9], axis=0)
    points = np.clip(points, middle - 4 * (middle - low), middle + 4 * (high - middle))
    offsets = points - points.mean(0)
    values, vectors = np.linalg.eigh(offsets.T @ offsets / len(points))
    variances = np.maximum(values - 1, max(_LEAST_VARIANCE, 1e-9 * values[-1]))
    return points.mean(0), vectors * variances @ vectors.T
