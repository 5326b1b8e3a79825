"""Runs one method on every data set of a part. Every method sees the same rows."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from distshrink.arrays import Array
from distshrink.experiments.comparison import noises
from distshrink.experiments.comparison.attempt import attempt
from distshrink.experiments.comparison.method import Method
from distshrink.experiments.real_data.judge import Judge
from distshrink.experiments.real_data.truths import Units, unpacked
from distshrink.pipeline.entries import ARGUMENTS, Entry
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Arrays, Row

ADDED_NOISES = {"gaussian": (noises.gaussian, 3.0), "laplace": (noises.laplace, 6.0)}  # with their kurtoses


class Trial(NamedTuple):
    cell: Row
    judge: Judge
    clean: Array
    offered: Row  # what a method may ask for


def run_trials(populations: Arrays, seed: int, part: str, name: str, entry: Entry, settings: Row) -> list[Row]:
    method = Method(name, entry, (*ARGUMENTS, "readings"))
    laws, units, kinds = unpacked(populations)
    trials = [_with_added_noise(seed, data, truth, settings) for data, truth in laws.items()]
    if "kurtosis" not in method.wanted:  # that of real noise is not known
        raw = "readings" in method.wanted
        trials += [_with_real_noise(seed, data, each, kinds[data], settings, raw) for data, each in units.items()]

    rows = []
    for cell, judge, clean, offered in itertools.chain(*trials):
        y = offered["y"].copy()
        score = partial(judge.score, clean=clean, y=y, sigma=offered["sigma"])
        fit = method.fit_to(offered | {"errors": offered["sigma"]}, (seed, *cell.values()))
        if results := attempt(fit, name, score, settings["time_cap"]):
            sample = {"clean_error": judge.error(clean), "noisy_error": judge.error(y)}  # a join checks these
            rows += [cell | {"part": part, "family": name} | sample | result for result in results]
    return rows


def _with_added_noise(seed: int, data: str, truth: Array, settings: Row) -> Iterator[Trial]:
    columns, sigma = truth.shape[1], settings["noise_sd"]
    own = settings["columns" if columns == 1 else "tables"]
    judge, kind = Judge(truth, settings["directions"]), _kind_of(truth)
    for noise, (draw, kurtosis) in ADDED_NOISES.items():
        for n, repeat in itertools.product(own[noise], range(own["seeds"])):
            rng = rng_for(seed, data, noise, n, repeat)
            clean = rng.choice(truth, n)
            y = clean + sigma * draw(clean.shape, rng)
            cell = {"study": "laws", "data": data, "kind": kind, "columns": columns, "noise": noise, "n": n}
            offered = {"y": y, "sigma": sigma, "kurtosis": kurtosis, "draws": _draws(own), "readings": None}
            yield Trial(cell | {"seed": repeat}, judge, clean, offered)


def _with_real_noise(seed: int, data: str, units: Units, kind: str, settings: Row, raw: bool) -> Iterator[Trial]:
    """`y` is each unit's mean reading, and σ is pooled. All but `raw` methods get them in standard units."""
    own = settings["records"]
    for count, repeat in itertools.product(own["readings"], range(own["seeds"])):
        clean, readings = units.draw(own["n"], count, rng_for(seed, data, count, repeat))
        centre, scale = (0.0, 1.0) if raw else (readings.mean(), readings.std())
        clean, readings, truth = ((values - centre) / scale for values in (clean, readings, units.truth))
        sigma = float(np.sqrt(readings.var(1, ddof=1).mean() / count))
        cell = {"study": "noise", "data": data, "kind": kind, "readings": count, "n": own["n"], "seed": repeat}
        offered = {"y": readings.mean(1, keepdims=True), "sigma": sigma, "draws": _draws(own), "readings": readings}
        yield Trial(cell, Judge(truth[:, None], 1), clean[:, None], offered)


def _draws(settings: Row) -> int:
    """Never the number of rows, by which the judge tells rows from draws."""
    sizes = [settings.get("n"), *(n for noise in ADDED_NOISES for n in settings.get(noise, ()))]
    if settings["draws"] in sizes:
        raise ValueError(f"compare.real: draws must differ from every number of rows, and both are {settings['draws']}")
    return settings["draws"]


def _kind_of(truth: Array) -> str:
    """For the figure. `truth` is standardised."""
    if (columns := truth.shape[1]) > 1:
        return "2 to 3 columns" if columns < 4 else "4 to 7 columns" if columns < 8 else "8 or more columns"
    if np.unique(truth, return_counts=True)[1].max() >= 0.1 * len(truth):
        return "one value in 10% of rows"
    if np.mean(truth**4) > 9:  # the kurtosis of an exponential law
        return "heavy-tailed"
    return "skewed" if abs(np.mean(truth**3)) > 0.5 else "nearly symmetric"
