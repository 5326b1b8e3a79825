"""What `recover` costs for each kind of noise, and what the estimates add."""

import warnings
from functools import partial

import numpy as np

from benchmarks import combinations
from benchmarks.cases import Work
from benchmarks.measure import measure, show, target
from distshrink import DenoisingWarning, denoise, recover
from distshrink.experiments.calibration.noises import NOISES
from distshrink.experiments.calibration.signals import SIGNALS

# The noise, and the signal that it is tried on.
KINDS = {
    "gaussian": "bimodal",
    "errors_by_row": "gamma",
    "errors_follow_value": "gamma",
    "estimated_errors": "gamma",
    "bounded": "exponential",
    "spike": "spiked",
    "detection_limit": "lognormal",
    "ceiling": "normal",
    "rounded": "gamma",
    "proportional": "lognormal",
    "skewed_duplicates": "lognormal",
    "some_repeated": "logistic",
    "binomial": "beta",
    "poisson": "gamma",
}
_TIMING_NOISE = 1.05  # between two runs of the same work
LIMITS = {5000: (2, None), 10**6: (10, 500)}  # seconds and megabytes


def _arguments(noise: str, n: int) -> dict:
    rng = np.random.default_rng(0)
    return NOISES[noise](SIGNALS[KINDS[noise]](n, rng), rng)


def fit_and_move(noise: str, n: int) -> Work:
    arguments = _arguments(noise, n)
    warnings.filterwarnings("ignore", ".*relies on that link", DenoisingWarning)
    return lambda: recover(**arguments).denoised.std()


def fit(with_table: bool) -> Work:
    arguments = _arguments("gaussian", 5000)
    return (lambda: len(repr(recover(**arguments)))) if with_table else (lambda: id(recover(**arguments)))


def entry_point(name: str, noise: str) -> Work:
    y, errors = _arguments(noise, 10**6).values()
    if name == "transform":
        from distshrink import Denoiser  # scikit-learn would add 100 MB to every other case

        denoiser = Denoiser(errors).fit(y)
        return lambda: denoiser.transform(y, errors if np.ndim(errors) else None).std()
    return (lambda: denoise(y, errors).std()) if name == "denoise" else (lambda: recover(y, errors).denoised.std())


def main() -> None:
    show("`recover` and its `denoised`", *(f"{n:,} rows" for n in LIMITS), "Target")
    show(*["---"] * 4)
    for noise in KINDS:
        results = {n: measure(partial(fit_and_move, noise, n)) for n in LIMITS}
        met = all(
            results[n].seconds <= seconds and results[n].peak_mb <= (megabytes or np.inf)
            for n, (seconds, megabytes) in LIMITS.items()
        )
        cells = (f"{each.seconds:.2g} s, {each.peak_mb:.0f} MB" for each in results.values())
        show(noise, *cells, target("2 s; 10 s, 500 MB", met))
    print()
    combinations.main()
    print()
    show("One column of 10⁶ rows", "`denoise` over `recover` and its `denoised`", "`transform`", "Target")
    show(*["---"] * 4)
    for noise in ("gaussian", "errors_by_row"):
        moved, recovered, applied = (
            measure(partial(entry_point, name, noise)).seconds for name in ("denoise", "recover", "transform")
        )
        met = moved <= _TIMING_NOISE * recovered and applied < 1
        show(noise, f"{moved / recovered:.2f}×", f"{applied:.2g} s", target("1×; 1 s", met))
    print()
    alone, with_table = (measure(partial(fit, flag)).seconds for flag in (False, True))
    ratio = with_table / alone
    print(f"The fit and its default table take {ratio:.2f}× the fit alone; target {target('3×', ratio <= 3)}")


if __name__ == "__main__":
    main()
