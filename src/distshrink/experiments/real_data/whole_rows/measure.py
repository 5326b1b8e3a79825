"""Adds noise to every real table of a part, and scores each method's guesses at the cells."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

from distshrink.api import recover
from distshrink.arrays import Array
from distshrink.exceptions import DenoisingWarning
from distshrink.experiments.comparison.answer import Answer
from distshrink.experiments.comparison.attempt import attempt
from distshrink.experiments.real_data.truths import unpacked
from distshrink.experiments.real_data.whole_rows import rivals
from distshrink.experiments.real_data.whole_rows.rivals import Guesses
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row

_ERROR_RANGE = 2.0  # errors by cell lie from the noise's sd over this to the sd times this, evenly in their log
_MISSING_SHARE = 0.2


def guess_rows(
    populations: Arrays, seed: int, part: str, design: str, sizes: dict[str, int], noise_sd: float, time_cap: float
) -> list[Row]:
    """One row for each table and method. With missing cells, only those are scored."""
    rows = []
    for data, truth in unpacked(populations)[0].items():
        if truth.shape[1] == 1:
            continue
        rng = rng_for(seed, "whole rows", data, design)
        clean = rng.choice(truth, sizes[design])
        y, errors = _noisy(clean, design, noise_sd, rng)
        methods: dict[str, Callable[[Array, Array], Guesses]] = {"recover": _recover, "normal": rivals.normal}
        scored = np.isnan(y)
        if design != "missing":
            methods["xd"], scored = partial(rivals.extreme_deconvolution, rng=rng), ~scored
        cell = {"part": part, "design": design, "data": data, "columns": truth.shape[1], "n": len(clean)}
        for name, method in methods.items():
            (result,) = attempt(partial(method, y, errors), name, partial(_score, clean, scored), time_cap)
            rows.append(
                cell | {key: result.get(key) for key in ("method", "rmse", "coverage", "status", "cpu_seconds")}
            )
    return rows


def _noisy(clean: Array, design: str, noise_sd: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """The readings and their errors, each (n, d)."""
    errors = np.full(clean.shape, noise_sd)
    if design == "by_cell":
        errors *= _ERROR_RANGE ** rng.uniform(-1, 1, clean.shape)
    y = rng.normal(clean, errors)
    if design == "missing":
        missing = rng.random(clean.shape) < _MISSING_SHARE
        y[missing], errors[missing] = np.nan, np.inf
    return y, errors


def _recover(y: Array, errors: Array) -> Guesses:
    with warnings.catch_warnings(action="ignore", category=DenoisingWarning):
        rows = recover(y, errors[0] if (errors == errors[0]).all() else errors).individuals()
    return Guesses(rows.mean, rows.low, rows.high)


def _score(clean: Array, scored: np.ndarray, answer: Answer) -> Row:
    mean, low, high = answer.sample
    row = {"rmse": float(np.sqrt(np.mean((mean - clean)[scored] ** 2)))}
    if low is not None:
        row["coverage"] = float(((low <= clean) & (clean <= high))[scored].mean())
    return row
