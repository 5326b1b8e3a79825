"""Runs `recover` on every real column of a part, at one size of the noise and one number of rows."""

import itertools
import warnings
from collections.abc import Iterator
from functools import partial
from operator import attrgetter

import numpy as np
import pandas as pd

from distshrink.api import recover
from distshrink.arrays import Array
from distshrink.exceptions import DenoisingWarning
from distshrink.experiments.comparison.answer import Answer
from distshrink.experiments.comparison.attempt import attempt
from distshrink.experiments.real_data.judge import Judge
from distshrink.experiments.real_data.summary import over_data_sets
from distshrink.experiments.real_data.trials import ADDED_NOISES
from distshrink.experiments.real_data.truths import unpacked
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row

_DRAWS = 5000  # from the estimated law, for its W₁
_WITH_INTERVALS = ("coverage", "row_coverage")
_SHARES = ("coverage_mean", "coverage_sd", "coverage_quantiles", "coverage_share")
_LENGTHS = ("width", "row_width", "error")


def regime_rows(
    populations: Arrays, seed: int, part: str, noise_sd: float, n: int, laws: list[str], seeds: int, time_cap: float
) -> list[Row]:
    """One row without bounds, and one with each column's least and greatest value as its bounds."""
    columns = {data: truth for data, truth in unpacked(populations)[0].items() if truth.shape[1] == 1}
    runs = []
    for data, truth in columns.items():
        for law, repeat in itertools.product(laws, range(seeds)):
            rng = rng_for(seed, "regimes", data, law, noise_sd, n, repeat)
            runs += [{"data": data} | run for run in _runs(truth, law, noise_sd, n, time_cap, rng)]
    return [
        {"part": part, "noise_sd": noise_sd, "n": n, "bounds": bool(bounds)} | _summary(alike)
        for bounds, alike in pd.DataFrame(runs).groupby("bounds")
    ]


def _runs(truth: Array, law: str, sigma: float, n: int, time_cap: float, rng: np.random.Generator) -> Iterator[Row]:
    """Both fits see the same rows."""
    draw, kurtosis = ADDED_NOISES[law]
    clean = rng.choice(truth, n)
    y = clean + sigma * draw(clean.shape, rng)
    score = partial(Judge(truth, directions=1).score, clean=clean, y=y, sigma=sigma)
    for bounds in (None, (truth.min(), truth.max())):
        (result,) = attempt(partial(_answer, y, sigma, kurtosis, bounds), "recover", score, time_cap)
        yield {"bounds": bounds is not None} | result


def _answer(y: Array, sigma: float, kurtosis: float, bounds: tuple[float, float] | None) -> Answer:
    with warnings.catch_warnings(action="ignore", category=DenoisingWarning):
        found = recover(y, sigma, kurtosis=kurtosis, bounds=bounds)
    return Answer(found.sample(_DRAWS), lambda: attrgetter("mean", "low", "high")(found.individuals()), found)


def _summary(runs: pd.DataFrame) -> Row:
    """Each data set counts once. A failed fit counts as covering nothing, and the mean of a length is geometric."""
    coverages = [*_WITH_INTERVALS, *_SHARES]
    runs = runs.reindex(columns=["data", "status", "cpu_seconds", *coverages, *_LENGTHS])
    runs[coverages] = runs[coverages].fillna(0)
    row: Row = {"data_sets": runs["data"].nunique(), "fits": len(runs), "failures": int((runs["status"] != "ok").sum())}
    for measure in _WITH_INTERVALS:
        found = over_data_sets(runs, measure)
        row[measure] = float(found["value"])
        row |= {f"{measure}_{end}": float(found[end]) for end in ("low", "high", "worst")}
    row |= {measure: float(runs[measure].mean()) for measure in (*_SHARES, "cpu_seconds")}
    return row | {measure: float(np.exp(np.log(runs[measure].astype(float)).mean())) for measure in _LENGTHS}
