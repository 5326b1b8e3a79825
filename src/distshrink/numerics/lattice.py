"""Points as weighted averages of the corners of their lattice cells, for binning and for interpolation."""

import itertools

import numpy as np

from distshrink.arrays import Array

MAX_DIMENSION = 3
_REACH = 2**19  # cells from the origin; three such coordinates fit in one integer


class Lattice:
    """The `nodes` (m, d) around some points (n, d). A point's weight on a corner is Πₖ (1 − distanceₖ / spacing)."""

    def __init__(self, points: Array, spacing: float) -> None:
        dimension = points.shape[1]
        position = np.clip(points / spacing, -_REACH, _REACH)
        cell = np.floor(position)
        fraction = position - cell
        shape = (2 * _REACH + 2,) * dimension
        corners = np.array(list(itertools.product((0, 1), repeat=dimension)))
        keys = np.ravel_multi_index(tuple((cell + _REACH).astype(np.int64).T), shape)
        cells, cell_of_point = np.unique(keys, return_inverse=True)
        offsets = np.ravel_multi_index(tuple(corners.T), shape)
        nodes, node_of_corner = np.unique(offsets[:, None] + cells, return_inverse=True)
        self.nodes = (np.column_stack(np.unravel_index(nodes, shape)) - _REACH).astype(float) * spacing
        self._indices = node_of_corner.reshape(len(corners), -1)[:, cell_of_point]
        self._weights = np.array([np.where(corner, fraction, 1 - fraction).prod(1) for corner in corners])

    def counts(self, weights: Array) -> Array:
        """Linear binning. It keeps the mean, and acts as extra noise of variance spacing²/6."""
        return np.bincount(self._indices.ravel(), (self._weights * weights).ravel(), len(self.nodes)).astype(float)

    def interpolate(self, values: Array) -> Array:
        """From values (nodes, d) at the nodes to values at the points."""
        return np.einsum("cn,cnd->nd", self._weights, values[self._indices])
