"""Noise laws with variance 1, as Gaussian mixtures that are exact or converge with their number of nodes."""

from typing import NamedTuple

import numpy as np
from scipy.special import roots_laguerre, roots_legendre

from distshrink.arrays import Array

GAUSSIAN_FOURTH_MOMENTS = ("gaussian", "three_point")
INDEPENDENT = ("gaussian", "laplace", "uniform", "rademacher", "student", "three_point")
SYMMETRIC = (*INDEPENDENT, "dependent")
_DEGREES_OF_FREEDOM = 12


class LineLaw(NamedTuple):
    weights: Array
    means: Array
    variances: Array

    def moment(self, order: int) -> float:
        previous, current = np.zeros_like(self.means), np.ones_like(self.means)
        for index in range(order):
            previous, current = current, self.means * current + index * self.variances * previous
        return float(self.weights @ current)


# Draw one of the line laws with its probability, then every coordinate independently from that law.
NoiseLaw = list[tuple[float, LineLaw]]


def _line(weights: object, means: object, variances: object) -> LineLaw:
    first, second, third = np.broadcast_arrays(
        *(np.atleast_1d(np.array(part, float)) for part in (weights, means, variances))
    )
    return LineLaw(first / first.sum(), second, third)


def noise_law(name: str, nodes: int = 40) -> NoiseLaw:
    match name:
        case "gaussian":
            line = _line(1, 0, 1)
        case "laplace":  # a Gaussian with exponential variance
            variances, weights = roots_laguerre(nodes)
            line = _line(weights, 0, variances)
        case "uniform":
            points, weights = roots_legendre(nodes)
            line = _line(weights, np.sqrt(3) * points, 0)
        case "rademacher":
            line = _line(1, [-1, 1], 0)
        case "student":  # a Gaussian with inverse-gamma variance, by the trapezoid rule in log χ²
            squares = np.geomspace(1e-6, 120, 3 * nodes)
            line = _line(
                squares ** (_DEGREES_OF_FREEDOM / 2) * np.exp(-squares / 2), 0, (_DEGREES_OF_FREEDOM - 2) / squares
            )
        case "three_point":  # κ = 3, yet far from Gaussian
            line = _line([1, 4, 1], np.sqrt(3) * np.array([-1, 0, 1]), 0)
        case "skewed":  # exponential, centred
            points, weights = roots_laguerre(nodes)
            line = _line(weights, points - 1, 0)
        case "dependent":  # the coordinates share one random scale
            return [(0.5, _line(1, 0, 0.25)), (0.5, _line(1, 0, 1.75))]
        case _:
            raise ValueError(f"unknown noise law {name!r}")
    return [(1.0, line)]


def kurtosis_of(law: NoiseLaw) -> float:
    return round(sum(probability * line.moment(4) for probability, line in law), 9)
