"""Errors against η."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.paper.theorems.quadrature.errors import (
    DENOISERS,
    Setting,
    moment_errors,
    monge_ampere_errors,
)
from distshrink.experiments.paper.theorems.quadrature.noises import INDEPENDENT, SYMMETRIC
from distshrink.experiments.paper.theorems.quadrature.signals import Bumps, Square
from distshrink.pipeline.storage import Row

QUANTITIES = {"moment": moment_errors, "monge_ampere": monge_ampere_errors}
CURVE = ["signal", "dimension", "noise", "sigma_factor", "quantity", "denoiser"]


def _scenarios(dimension: int, sigma_factors: list[float]) -> Iterator[tuple[Bumps | Square, str, float]]:
    for noise in (*(SYMMETRIC if dimension > 1 else INDEPENDENT), "skewed"):
        yield Bumps(dimension), noise, 1.0
    if dimension == 2:
        yield Square(dimension), "gaussian", 1.0
        yield from ((Bumps(dimension), "gaussian", float(factor)) for factor in sigma_factors if factor != 1)


def curve_rows(dimension: int, etas: list[float], sigma_factors: list[float]) -> list[Row]:
    """`error` is the largest over test functions, or over the domain.

    `quadrature_error` is its change on a grid 1.5 times as fine, at the two ends of the range of η.
    """
    rows = []
    for signal, noise, factor in _scenarios(dimension, sigma_factors):
        for eta in sorted(etas):
            setting = Setting(signal, noise, eta, factor)
            for quantity, measure in QUANTITIES.items():
                errors = measure(setting)
                refined = measure(replace(setting, refinement=1.5)) if eta in (min(etas), max(etas)) else None
                for name in DENOISERS:
                    labels = (type(signal).__name__.lower(), dimension, noise, factor, quantity, name)
                    error = np.abs(errors[name]).max()
                    rows.append(
                        dict(zip(CURVE, labels, strict=True))
                        | {"eta": eta, "error": error}
                        | {"quadrature_error": refined and abs(np.abs(refined[name]).max() - error)}
                        | {"corollary_ratio": _corollary_ratio(quantity, errors) if name == "tweedie" else None}
                    )
    return rows


def _corollary_ratio(quantity: str, errors: dict[str, Array]) -> float:
    """Tweedie's error over the corollary's term: for the test function farthest from 1, or sup over sup."""
    if quantity == "monge_ampere":
        return float(np.abs(errors["tweedie"]).max() / errors["corollary"].max())
    ratios = errors["tweedie"] / errors["corollary"]
    return float(ratios[np.abs(ratios - 1).argmax()])
