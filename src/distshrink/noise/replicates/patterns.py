"""The units, condensed to the distinct patterns of their binned readings, and the levels that each may have."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from distshrink.arrays import Array
from distshrink.noise.replicates.lines import Lines
from distshrink.noise.replicates.occasions import Shifts
from distshrink.noise.replicates.reading_law import NOISINESS, ReadingLaw
from distshrink.noise.replicates.rough import Rough
from distshrink.noise.replicates.scale import Scale
from distshrink.numerics.sampling import even_shares

_MOST_READINGS = 6  # a longer unit is cut into pieces, since its level would be too sharp for the nodes
# Lengths are in rough standard deviations of the noise.
_BIN_WIDTH = 0.4
_NODE_SPACING = 0.45
_CENTRAL_NODES = 0.5 * np.sinh(np.linspace(-1.6, 1.6, 13))  # closer together, for a law of X with little spread
_REACH = 5.0  # of a unit's level beyond its readings
_SPARSE_NODES = 40  # over the whole range, for any stretch without readings
_FEWEST_UNITS = 30
_LEAST_PROBABILITY = 1e-9  # so that one wild reading does not decide the tails


class Patterns(NamedTuple):
    """A case is a pattern at one of its nodes, and a term is an interval of readings at a node."""

    counts: Array
    at_floor: np.ndarray  # the patterns with no reading above it
    nodes: Array  # in the readings' units
    case_starts: np.ndarray  # of each pattern
    case_nodes: np.ndarray
    case_terms: sparse.csr_array  # (cases, terms): how many of the case's readings lie in each interval
    term_ends: np.ndarray  # (2, terms): positions among the cuts, with −2 and −1 for the open ends
    cuts: Array  # readings
    cut_nodes: np.ndarray

    @property
    def cost(self) -> int:
        """Roughly, of one likelihood. A distribution function takes several times as long as a product."""
        return len(self.case_nodes) + self.case_terms.nnz // 4 + 8 * len(self.cuts)

    def likelihoods(self, law: ReadingLaw) -> Array:
        """(cases,): the mean over the classes of noisiness w of  Π_readings P(the reading's interval | level, w)."""
        below = law.cdf(self.cuts, law.transformed(self.nodes)[self.cut_nodes], NOISINESS[:, None]).T
        below = np.vstack([below, np.zeros_like(NOISINESS), np.ones_like(NOISINESS)])
        lower, upper = below.take(self.term_ends, axis=0)
        logs = self.case_terms @ np.log(np.maximum(upper - lower, 0) + _LEAST_PROBABILITY)
        return np.exp(logs) @ np.full(len(NOISINESS), 1 / len(NOISINESS))


def condense(
    lines: Lines, weights: Array, rough: Rough, scale: Scale, shifts: Shifts, budget: int, rng: np.random.Generator
) -> Patterns:
    """If all would cost more than `budget`, only a sample is used, and the intervals know it."""
    if lines.counts.max() > _MOST_READINGS:  # they come sorted, and each piece must be a sample of its unit
        lines = lines.sorted_within_units(rng.random(len(lines.values)))
    turns = np.arange(len(lines.units)) - lines.starts[lines.units]
    starts_piece = turns % _MOST_READINGS == 0
    pieces, weights = np.cumsum(starts_piece) - 1, weights[lines.units[starts_piece]]
    ends = shifts.removed(_bins(lines.values, rough, scale), lines.occasions)
    intervals, labels = np.unique(_pairs(*ends), return_inverse=True)
    table = np.full((len(weights), min(lines.counts.max(), _MOST_READINGS)), -1)
    table[pieces, turns % _MOST_READINGS] = labels
    table = np.sort(table, axis=1)

    order = _representative_order(Lines(rough.stabilised(lines.values), pieces, lines.occasions).variances, rng)
    repeated = table[order, -2] >= 0
    size = len(table)
    while True:
        chosen = np.r_[order[repeated][:size], order[~repeated][:size]]
        own, of_units = np.unique(table[chosen], axis=0, return_inverse=True)
        counts = np.bincount(of_units.ravel(), weights[chosen]).astype(float)
        counts *= counts.sum() / np.sum(weights[chosen] ** 2)  # Kish's effective size
        patterns = _patterns(own, counts, np.array([intervals.real, intervals.imag]), rough)
        if patterns.cost <= budget or size <= _FEWEST_UNITS:
            return patterns
        size = max(int(size * min(budget / patterns.cost, 0.7)), _FEWEST_UNITS)


def _representative_order(variances: Array, rng: np.random.Generator) -> np.ndarray:
    """Positions of which the first few span the variances' ranks evenly, and so show the noise's size."""
    priorities = (even_shares(len(variances)) + rng.random()) % 1
    return np.argsort(variances, kind="stable")[np.argsort(priorities)]


def _pairs(first: Array, second: Array) -> np.ndarray:
    """As complex numbers, which NumPy sorts far faster than rows."""
    return np.column_stack([first, second]).view(complex).ravel()


def _bins(values: Array, rough: Rough, scale: Scale) -> Array:
    """(2, lines): the ends of the interval that holds each reading."""
    bins = np.floor(rough.stabilised(values) / _BIN_WIDTH + 0.5) + np.array([[-0.5], [0.5]])
    lower, upper = scale.halfway(rough.unstabilised(_BIN_WIDTH * bins))
    lower, upper = np.minimum(lower, values - scale.step / 2), np.maximum(upper, values + scale.step / 2)
    ends = np.clip(scale.halfway(np.array([lower, upper])), scale.floor.threshold, scale.ceiling.threshold)
    ends[:, scale.at_floor(values)] = [[-np.inf], [scale.floor.threshold]]
    ends[:, scale.at_ceiling(values)] = [[scale.ceiling.threshold], [np.inf]]
    return ends


def _patterns(table: np.ndarray, counts: Array, intervals: Array, rough: Rough) -> Patterns:
    """`table` has each pattern's readings as positions among the `intervals` (2, m), and −1 for a gap."""
    present, closed = table >= 0, np.isfinite(intervals[0]) & np.isfinite(intervals[1])
    heights = rough.stabilised(np.where(np.isfinite(intervals), intervals, intervals[::-1]))
    inside = present & closed[table]
    lowest = np.where(inside, heights[0, table], np.inf).min(1) - _REACH
    highest = np.where(inside, heights[1, table], -np.inf).max(1) + _REACH
    nodes = _nodes(heights[:, np.unique(table[present])], np.median(rough.stabilised(rough.typical)))
    first, last = np.searchsorted(nodes, [lowest, highest])
    anywhere = ~inside.any(1)  # readings at the ends of the scale say little of the level
    first[anywhere], last[anywhere] = 0, len(nodes)

    # Each pattern at each node within its reach, and then the distinct intervals and ends that those cases need.
    case_starts = np.cumsum(last - first) - (last - first)
    case_patterns = np.repeat(np.arange(len(table)), last - first)
    case_nodes = np.arange(len(case_patterns)) + (first - case_starts)[case_patterns]
    cases, columns = np.nonzero(present[case_patterns])
    keys = table[case_patterns[cases], columns] * len(nodes) + case_nodes[cases]
    terms, labels = np.unique(keys, return_inverse=True)
    term_intervals, term_nodes = np.divmod(terms, len(nodes))
    ends = intervals[:, term_intervals]
    finite, term_ends = np.isfinite(ends), np.where(ends < 0, -2, -1)
    cuts, term_ends[finite] = np.unique(_pairs(ends[finite], term_nodes[finite.nonzero()[1]]), return_inverse=True)
    return Patterns(
        counts=counts,
        at_floor=(~present | np.isinf(intervals[0, table])).all(1),
        nodes=rough.unstabilised(nodes),
        case_starts=case_starts,
        case_nodes=case_nodes,
        case_terms=sparse.csr_array((np.ones(len(cases)), (cases, labels))),
        term_ends=term_ends,
        cuts=cuts.real.copy(),
        cut_nodes=cuts.imag.astype(np.intp),
    )


def _nodes(heights: Array, centre: float) -> Array:
    """Evenly spaced wherever there are readings within reach."""
    reach = np.ceil(_REACH / _NODE_SPACING)
    near = np.unique(np.round((heights - centre) / _NODE_SPACING))[:, None] + np.arange(-reach, reach + 1)
    steps = np.union1d(near, np.round(np.linspace(near.min(), near.max(), _SPARSE_NODES)))
    offsets = _NODE_SPACING * steps
    return centre + np.union1d(offsets[np.abs(offsets) > _CENTRAL_NODES[-1] + _NODE_SPACING / 4], _CENTRAL_NODES)
