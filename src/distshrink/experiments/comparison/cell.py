"""Runs one method on one signal and noise law, for each η, sample size and seed."""

import itertools
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

import numpy as np

from distshrink.arrays import Array, as_points
from distshrink.experiments.comparison.answer import Answer
from distshrink.experiments.comparison.attempt import attempt
from distshrink.experiments.comparison.method import Method
from distshrink.experiments.comparison.yardstick import Yardstick
from distshrink.pipeline.entries import Entry, function_of
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row


def run_cells(seed: int, names: dict[str, str], functions: dict[str, Entry], settings: Row) -> list[Row]:
    """`names` and `functions` have the keys signal, noise and method. A method gets only what it asks for."""
    draw, noise = (resolve_name(function_of(functions[kind])) for kind in ("signal", "noise"))
    method = Method(names["method"], functions["method"])
    facts = {"sigma": "sigma" in method.wanted or "errors" in method.wanted, "kurtosis": "kurtosis" in method.wanted}
    told = " and ".join(fact for fact, known in facts.items() if known) or "nothing"
    # A smaller draw is enough to check the law, when its kurtosis is not needed.
    kurtosis = _checked_kurtosis(noise, names["noise"], 2_000_000 if facts["kurtosis"] else 500_000)
    truth = draw(settings["clean_size"], rng_for(seed, names["signal"], "reference"))
    yardstick = Yardstick(as_points(truth, "the signal"), settings["directions"])

    def score(answer: Answer) -> Row:
        return {"error": yardstick(answer.sample)}

    rows = []
    for eta, n, repeat in itertools.product(map(float, settings["etas"]), settings["sizes"], range(settings["seeds"])):
        cell = {"signal": names["signal"], "noise": names["noise"], "eta": eta, "n": n}
        rng, sigma = rng_for(seed, *cell.values(), repeat), float(np.sqrt(2 * eta))
        clean = as_points(draw(n, rng), "the signal")
        values, scales = _draw_noise(noise, clean.shape, rng)
        y = clean + sigma * np.reshape(scales, (-1, 1)) * values
        offered = {
            "y": y.copy(),
            "sigma": sigma * float(np.sqrt(np.mean(np.square(scales)))),
            "errors": sigma * scales,
            "kurtosis": kurtosis,
            "draws": settings["clean_size"],
        }
        fit = method.fit_to(offered, (seed, *cell.values(), repeat))
        if results := attempt(fit, method.name, score, settings["time_cap"]):
            floor = yardstick(clean)
            shared = {**cell, "family": method.name, "told": told, "seed": repeat, "floor": floor}
            sample = {"clean_error": floor, "noisy_error": yardstick(y)}  # a join checks these
            rows += [shared | sample | row for row in results]
    return rows


def _draw_noise(noise: Callable[..., Any], shape: tuple[int, ...], rng: np.random.Generator) -> tuple[Array, Any]:
    """Values of variance 1, and the scale of each row's: 1 unless the law returns its own."""
    drawn = noise(shape, rng)
    return drawn if isinstance(drawn, tuple) else (drawn, 1.0)


def _checked_kurtosis(noise: Callable[..., Any], name: str, size: int) -> float:
    drawn, scales = _draw_noise(noise, (size, 1), rng_for(name, "kurtosis"))
    values = as_points(drawn, f"the noise {name}")
    if abs(values.mean()) > 0.02 or abs(values.var() - 1) > 0.05:
        raise ValueError(
            f"the noise {name} needs mean 0 and variance 1, not {values.mean():.2f} and {values.var():.2f}"
        )
    if np.shape(scales) not in ((), (size,)) or not (np.min(scales) > 0 and abs(np.mean(np.square(scales)) - 1) < 0.05):
        raise ValueError(f"the noise {name} needs one positive scale for each row, with mean square 1")
    squares = values**2
    return round(float(np.mean(squares**2) / np.mean(squares) ** 2), 1)
