"""A survey's weights, strata and clusters, and the variance of a weighted mean under them.

Clusters are taken as drawn with replacement within strata, and variances come from Taylor linearisation.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from distshrink.arrays import Array
from distshrink.noise.readings import refuse_rows
from distshrink.numerics.rounding import to_significant_digits

_CLUSTERS_AT_ONCE = 50_000  # bounds the memory
# Clusters are counted as Kish counts rows. Below the first number, one of them holds over 95% of the weight.
# Between the two, the variance comes out too low, and the least df makes up for that.
_FEWEST_CLUSTERS, _LEAST_DF = 1.1, 0.5
_SLACK = 2  # clusters of ordinary unevenness keep the textbook's degrees of freedom


def effective_counts(weights: Array) -> Array:
    """The weights, scaled to sum to the number of equal rows that would be as precise (Kish)."""
    return weights * (weights.sum() / (weights @ weights))


@dataclass(frozen=True, eq=False)
class Design:
    weights: Array  # (n,)
    clusters: np.ndarray  # (n,): without clusters, each row is its own
    strata: np.ndarray  # of every cluster, even one with no row here: a part of the rows is a domain of the whole

    @classmethod
    def simple(cls, rows: int) -> "Design":
        return cls(np.ones(rows), np.arange(rows), np.zeros(rows, dtype=np.intp))

    def select(self, rows: np.ndarray) -> "Design":
        return replace(self, weights=self.weights[rows], clusters=self.clusters[rows])

    @cached_property
    def _sizes(self) -> np.ndarray:
        return np.bincount(self.strata)

    @property
    def lone_strata(self) -> int:
        return int(np.sum(self._sizes == 1))

    @cached_property
    def df(self) -> float:
        """The clusters that have rows, less one for each stratum with several of them. Uneven weights leave fewer."""
        present = np.flatnonzero(self._cluster_weights)
        means = int(np.sum(np.bincount(self.strata[present]) > 1))
        by_rows, by_clusters = effective_counts(self.weights).sum() - 1, _SLACK * (self._effective_clusters - 1)
        return float(max(min(len(present) - means, by_rows, by_clusters), _LEAST_DF))

    def require_df(self) -> None:
        if self._effective_clusters < _FEWEST_CLUSTERS:
            share = self._cluster_weights.max() / self.weights.sum()
            raise ValueError(
                f"one cluster holds {share:.0%} of the weight, which leaves the design no degrees of freedom. "
                "To describe that cluster alone, give only its rows, and no clusters or strata"
            )

    @property
    def is_simple(self) -> bool:
        """Whether the rows are as good as a simple random sample."""
        return len(self._sizes) == 1 and not np.ptp(self.weights) and np.bincount(self.clusters).max() == 1

    @property
    def _cluster_weights(self) -> Array:
        return np.bincount(self.clusters, self.weights).astype(float)

    @property
    def _effective_clusters(self) -> float:
        return float(effective_counts(self._cluster_weights).sum())

    def covariance_of_mean(self, scores: Array, labels: np.ndarray | None = None) -> Array:
        """Of the weighted mean of `scores` (n, k), which must be 0. With `labels`, row i has scores[labels[i]].

        A stratum with one cluster is compared with the mean of all the strata, which errs on the wide side.
        """
        from scipy import sparse

        labels = np.arange(len(scores)) if labels is None else labels
        shares, shape = self.weights / self.weights.sum(), (len(self.strata), len(scores))
        by_cluster = sparse.csr_array((shares, (self.clusters, labels)), shape)
        by_stratum = sparse.csr_array((shares, (self.strata[self.clusters], labels)), (len(self._sizes), len(scores)))
        means = by_stratum @ scores * ((self._sizes > 1) / self._sizes)[:, None]
        factors = np.sqrt(self._sizes / np.maximum(self._sizes - 1, 1))
        covariance = np.zeros((scores.shape[1],) * 2)
        for start in range(0, len(self.strata), _CLUSTERS_AT_ONCE):
            part = slice(start, start + _CLUSTERS_AT_ONCE)
            deviations = (by_cluster[part] @ scores - means[self.strata[part]]) * factors[self.strata[part], None]
            covariance += deviations.T @ deviations
        return covariance


def make_design(
    rows: int,
    weights: Array | None,
    strata: np.ndarray | None,
    clusters: np.ndarray | None,
    row_name: Callable[[int], str],
) -> Design | None:
    """From numbers and codes. None if the rows are as good as a simple random sample."""
    if weights is not None:
        refuse_rows(np.isnan(weights), row_name, lambda _: "the weight is missing")
        refuse_rows(weights < 0, row_name, lambda row: f"the weight {weights[row]:g} is negative")
        if not weights.any():
            raise ValueError("every weight is 0")
    equal = weights is None or not np.ptp(weights)
    if equal and strata is None and clusters is None:
        return None
    strata = np.zeros(rows, dtype=np.intp) if strata is None else strata
    clusters = np.arange(rows) if clusters is None else clusters
    # The same label in two strata is two clusters, since surveys often number them afresh in each.
    _, firsts, nested = np.unique(strata * (clusters.max() + 1) + clusters, return_index=True, return_inverse=True)
    if len(firsts) < 2:
        raise ValueError("all the rows are in one cluster, so nothing shows how much clusters vary")
    shares = np.ones(rows) if weights is None else to_significant_digits(weights / weights.max())
    return Design(shares, nested, strata[firsts])
