"""What the default costs in many columns and in few, and what `second` adds to `first` with the conditioned score."""

from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.cases import Work
from benchmarks.measure import measure, show, target
from distshrink import denoise
from distshrink.experiments.extensions.dimensions.signals import SIGNALS

ROWS, SIGMA = 50_000, 0.5
DIMENSIONS = (64, 128, 512)
BUDGETED, SECONDS, MEGABYTES = 64, 90, 1500
FEW_COLUMNS, FEW_COLUMNS_ROWS = 8, 10_000
JITTER = 1.1  # two timings of the same work can differ by this factor


def _noisy(dimension: int, n: int, signal: str = "hidden_axes") -> np.ndarray:
    rng = np.random.default_rng(0)
    return rng.normal(SIGNALS[signal](dimension, rng).draw(n, rng), SIGMA)


def fit(dimension: int) -> Work:
    y = _noisy(dimension, ROWS)
    return lambda: denoise(y, SIGMA).std()


def move(method: str) -> Work:
    from distshrink.laws.network.conditioned_training import train
    from distshrink.shrinkage.maps import apply_map

    y = _noisy(BUDGETED, ROWS) / SIGMA
    score = train(y[:1000], y[1000:1200], np.random.default_rng(0)).score  # the cost does not depend on the weights
    return lambda: apply_map(y, 1.0, method, score).std()


def fit_few(signal: str, mixture_only: bool) -> Work:
    """One mixture for all the columns is what the earlier releases fit."""
    y = _noisy(FEW_COLUMNS, FEW_COLUMNS_ROWS, signal)
    denoise(y[:200, :2], SIGMA)
    if mixture_only:
        patch("distshrink.laws.mixture.product.model.fit", return_value=None).start()  # for this process's whole life
    return lambda: denoise(y, SIGMA).std()


def main() -> None:
    _many_columns()
    print()
    _few_columns()


def _few_columns() -> None:
    show(f"`denoise`, {FEW_COLUMNS_ROWS:,} × {FEW_COLUMNS}", "One mixture alone", "The default", "Target")
    show(*["---"] * 4)
    for signal in ("hidden_axes", "chain"):
        alone, default = (measure(partial(fit_few, signal, each)).seconds for each in (True, False))
        verdict = target(f"no slower, within {JITTER - 1:.0%}", default <= JITTER * alone)
        show(signal.replace("_", " "), f"{alone:.3g} s", f"{default:.3g} s", verdict)


def _many_columns() -> None:
    show(f"`denoise`, {ROWS:,} rows", "Time, peak memory", "Power of d since the row above", "Target")
    show(*["---"] * 4)
    previous = None
    for dimension in DIMENSIONS:
        result, power, targets = measure(partial(fit, dimension)), "", []
        if previous:
            exponent = np.log(result.seconds / previous[1]) / np.log(dimension / previous[0])
            power, targets = f"{exponent:.1f}", [target("d²", exponent <= 2)]
        if dimension == BUDGETED:
            met = result.seconds <= SECONDS and result.peak_mb <= MEGABYTES
            targets.append(target(f"{SECONDS} s, {MEGABYTES} MB", met))
        show(f"d = {dimension}", f"{result.seconds:.3g} s, {result.peak_mb:.0f} MB", power, "; ".join(targets))
        previous = dimension, result.seconds
    print()
    first, second = (measure(partial(move, method)).seconds for method in ("first", "second"))
    print(
        f"At d = {BUDGETED}, `second` takes {second / first:.1f}× `first`; target {target('4×', second <= 4 * first)}"
    )


if __name__ == "__main__":
    main()
