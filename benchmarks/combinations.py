"""What `recover` and its `individuals()` cost for a million rows, with several features at once."""

import warnings
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from benchmarks.cases import Work
from benchmarks.measure import measure, show, target
from distshrink import DenoisingWarning, noise, recover

ROWS, SECONDS, MEGABYTES = 10**6, 10, 700
# The noise, and what else is given.
COMBINATIONS = [
    ("errors by row", "covariates"),
    ("small errors by row", "covariates"),
    ("errors that predict the value", "covariates"),
    ("errors with df", "covariates, design, limits"),
    ("errors by row", "covariates, design, limits by row"),
    ("proportional", "covariates, design, limits"),
    ("binomial", "covariates, design"),
    ("poisson", "covariates, design"),
    ("replicates", "covariates, design, limits"),
]
_DETECTION_LIMIT, _CEILING = 2.0, 9.0


def _measured(kind: str, x: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, Any]:
    errors, sizes = rng.lognormal(0, 0.4, ROWS), rng.integers(3, 200, ROWS)
    match kind:
        case "small errors by row":
            errors /= 10
        case "errors that predict the value":
            errors *= np.sqrt(x) / 2
        case "errors with df":
            estimates = errors * np.sqrt(rng.chisquare(sizes) / sizes)
            return rng.normal(x, errors), noise.StandardErrors(estimates, df=sizes)
        case "proportional":
            return x * rng.lognormal(-0.03, 0.246, ROWS), noise.Proportional(0.25)
        case "binomial":
            return rng.binomial(sizes, x / (x + 10)), noise.Binomial(sizes)
        case "poisson":
            return rng.poisson(x * errors), noise.Poisson(errors)
        case "replicates":
            return x[:, None] * rng.gamma(9, 1 / 9, (ROWS, 2)), noise.Replicates()
    return rng.normal(x, errors), errors


def _arguments(kind: str, extras: str) -> dict[str, Any]:
    """Five covariates, of which three move the law and one widens it."""
    rng = np.random.default_rng(0)
    covariates = rng.normal(size=(ROWS, 5))
    x = np.exp(1.4 + covariates @ [0.2, 0.15, 0.1, 0, 0] + rng.normal(0, 0.3 * np.exp(0.2 * covariates[:, 3])))
    y, given = _measured(kind, x, rng)
    arguments = {"y": y, "noise": given, "covariates": covariates}
    if "design" in extras:
        clusters = rng.integers(2000, size=ROWS)
        arguments |= {"weights": rng.lognormal(0, 0.5, ROWS), "strata": clusters % 50, "clusters": clusters}
    if "limits" in extras:
        limit = _DETECTION_LIMIT * rng.uniform(0.5, 1.5, ROWS) if "by row" in extras else _DETECTION_LIMIT
        y = np.where(y < limit, 0, np.minimum(y, _CEILING))
        arguments |= {"y": y, "bounds": (0, None), "detection_limit": limit, "ceiling": _CEILING}
    return arguments


def fit_and_judge(kind: str, extras: str) -> Work:
    arguments = _arguments(kind, extras)
    warnings.simplefilter("ignore", DenoisingWarning)
    import_module("pandas")  # which reads the covariates
    return lambda: recover(**arguments).individuals().sd.mean()


def main() -> None:
    show("`recover` and its `individuals()`, 10⁶ rows", "With", "Processor time", "Peak memory", "Target")
    show(*["---"] * 5)
    for kind, extras in COMBINATIONS:
        result = measure(partial(fit_and_judge, kind, extras))
        met = result.processor_seconds <= SECONDS and result.peak_mb <= MEGABYTES
        cells = f"{result.processor_seconds:.2g} s", f"{result.peak_mb:.0f} MB"
        show(kind, extras, *cells, target(f"{SECONDS} s, {MEGABYTES} MB", met))


if __name__ == "__main__":
    main()
