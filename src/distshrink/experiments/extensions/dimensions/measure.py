"""One setting of the study, over its seeds."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from distshrink.experiments.extensions.dimensions import methods
from distshrink.experiments.extensions.dimensions.signals import OF_THE_PAPER, SIGNALS, Signal
from distshrink.experiments.extensions.dimensions.yardstick import Yardstick
from distshrink.pipeline.seeds import rng_for
from distshrink.pipeline.storage import Row

KURTOSES = {"gaussian": 3.0, "laplace": 6.0}


def dimensions_rows(
    seed: int, setting: str, seeds: int, sigma: float, clean_size: int, figures: Row, training: Row
) -> list[Row]:
    """A setting is signal-dimension-n-noise. The paper's own signals take their sizes from `figures`."""
    name, dimension, n, noise = setting.split("-")
    if name not in SIGNALS or noise not in KURTOSES or (name in OF_THE_PAPER and noise != "gaussian"):
        raise ValueError(
            f"unknown setting {setting!r}: the signals are {', '.join(SIGNALS)}, and the noises "
            f"{', '.join(KURTOSES)}; the paper's signals take Gaussian noise only"
        )
    rows = []
    for repeat in range(figures["seeds"] if name in OF_THE_PAPER else seeds):
        rng = rng_for(seed, "dimensions", setting, repeat)
        signal = SIGNALS[name](int(dimension), rng)
        if name in OF_THE_PAPER:
            results = _as_in_the_figures(signal, int(n), rng, figures, training)
        else:
            results = _against_rivals(signal, int(n), noise, sigma, clean_size, rng, training)
        labels = {"signal": name, "dimension": int(dimension), "n": int(n), "noise": noise, "seed": repeat}
        rows += [labels | result for result in results]
    return rows


def _against_rivals(
    signal: Signal, n: int, noise: str, sigma: float, clean_size: int, rng: np.random.Generator, training: Row
) -> Iterator[Row]:
    """Each method moves the rows that it was fitted to. The floor is the error of the true values behind them."""
    x, yardstick = signal.draw(n, rng), Yardstick(signal.draw(clean_size, rng), signal.axes, sigma)
    y = rng.normal(x, sigma) if noise == "gaussian" else rng.laplace(x, sigma / np.sqrt(2))
    default = methods.by_default(y, sigma, int(rng.integers(2**32)), training["device"])
    scores = methods.learned_scores(y / sigma, rng, training, {"paper": training["epochs"]}, default.score)
    moved = chain(
        methods.without_a_network(y, sigma),
        [("none", "auto", default.denoised), ("mixture", "flow", default.flow)],
        methods.with_exact_score(signal, y, sigma) if noise == "gaussian" else (),
        *(methods.with_score(name, score, y, sigma, KURTOSES[noise]) for name, score in scores),
    )
    floors = yardstick(x)
    for score, method, points in moved:
        labels = {"score": score, "method": method, "choice": default.method if method == "auto" else None}
        for measure, error in yardstick(points).items():
            yield labels | {"measure": measure, "error": error, "floor": floors[measure]}


def _as_in_the_figures(signal: Signal, n: int, rng: np.random.Generator, figures: Row, training: Row) -> Iterator[Row]:
    """Scores from n rows move a large fresh sample, which is measured against its own true values."""
    sigma, size = np.sqrt(2 * figures["eta"]), figures["test_size"]
    x = signal.draw(size, rng)
    y, yardstick = rng.normal(x, sigma), Yardstick(x, signal.axes, sigma)
    epochs = {"paper": training["epochs"], "paper_longer": figures["epochs"]}
    scores = methods.learned_scores(rng.normal(signal.draw(n, rng), sigma) / sigma, rng, training, epochs)
    floor = yardstick.distance(signal.draw(size, rng), "random")
    moved = chain(
        methods.with_exact_score(signal, y, sigma),
        *(methods.with_score(name, score, y, sigma) for name, score in scores),
    )
    for score, method, points in moved:
        error = yardstick.distance(points, "random")
        yield {"score": score, "method": method, "choice": None, "measure": "random", "error": error, "floor": floor}
