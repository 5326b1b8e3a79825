"""What it costs to judge each row from all its columns, beside judging each column alone."""

import time
import warnings

import numpy as np

from benchmarks.measure import show, target
from distshrink import DenoisingWarning, recover
from distshrink.results.fitted import FittedResult
from distshrink.results.individuals import RowAnswers
from distshrink.results.whole_rows import FittedRows

_MOST_RATIO = 2
_TIMED_COLUMNS = 8  # each column has a fit of its own, so the others' time follows from these
_TABLES = [
    (2000, 4, "one σ"),
    (2000, 4, "by cell"),
    (100_000, 4, "one σ"),
    (2000, 32, "by cell"),
    (2000, 1024, "one σ"),
]


def seconds(rows: int, columns: int, errors: str) -> tuple[float, float]:
    """The processor time of `individuals()`: with each column alone, and with whole rows."""
    rng = np.random.default_rng(0)
    x = rng.gamma(3, 0.5, (rows, 2)) @ rng.uniform(0.3, 1, (2, columns)) + rng.normal(0, 0.4, (rows, columns))
    sigma = rng.uniform(0.4, 1, x.shape) if errors == "by cell" else 0.7
    with warnings.catch_warnings(action="ignore", category=DenoisingWarning):
        known = recover(rng.normal(x, sigma), sigma)._known
        assert isinstance(known, FittedResult)
        observations, timed, found = known.fit.observations, min(columns, _TIMED_COLUMNS), []
        for whole_rows in (None, FittedRows(observations, seed=0)):
            fresh = FittedResult(known.fit)
            fresh.whole_rows = whole_rows
            start = time.process_time()
            answers = RowAnswers(fresh, observations)
            prepared = time.process_time()
            for index in range(timed):
                answers.individuals(index, 0.95)
            found.append(prepared - start + (time.process_time() - prepared) * columns / timed)
    return found[0], found[1]


def main() -> None:
    show("`individuals()`", "Errors", "Each column alone", "Whole rows", "Ratio", "Target")
    show(*["---"] * 6)
    for rows, columns, errors in _TABLES:
        alone, whole = seconds(rows, columns, errors)
        figures = f"{alone:.3g} s", f"{whole:.3g} s", f"{whole / alone:.1f}×"
        show(f"{rows:,} × {columns:,}", errors, *figures, target(f"{_MOST_RATIO}×", whole <= _MOST_RATIO * alone))


if __name__ == "__main__":
    main()
