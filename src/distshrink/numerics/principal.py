"""Principal axes, and the affine map from one covariance to another."""

from typing import NamedTuple

import numpy as np

from distshrink.archive import storable
from distshrink.arrays import Array

_LEAST_RATIO = 1e-14  # of two eigenvalues; below this the smaller is rounding error


@storable("principal axes")
class Principal(NamedTuple):
    mean: Array
    axes: Array  # in columns, the widest first
    variances: Array

    def coordinates(self, points: Array) -> Array:
        """(n, d), along the axes."""
        return (points - self.mean) @ self.axes

    def power(self, exponent: float) -> Array:
        """Σ^exponent (d, d), for the covariance matrix Σ."""
        return self.axes * self.variances**exponent @ self.axes.T


def principal(points: Array) -> Principal:
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(points.T)))
    axes = axes * np.sign(axes[np.abs(axes).argmax(0), np.arange(len(axes))])  # LAPACK's signs are arbitrary
    return Principal(points.mean(0), axes[:, ::-1].copy(), np.maximum(variances, _LEAST_RATIO * variances[-1])[::-1])


def transport(source: Principal, target: Principal) -> Array:
    """The symmetric matrix that takes one covariance to the other, and moves the points least in doing so.

    With roots S and T of the covariances, it is S⁻¹ (S T² S)^½ S⁻¹. The middle comes from the singular values of S T,
    which span half as many orders of magnitude as the eigenvalues of S T² S.
    """
    left, values, _ = np.linalg.svd(source.power(0.5) @ target.power(0.5))
    half = source.power(-0.5) @ left
    return half * values @ half.T
