"""Times one function in a process of its own, so that its peak memory is its own too."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median_high
from typing import Any, NamedTuple

# Does the imports, makes the data and warms up, then returns the work to be timed.
Setup = Callable[[], Callable[[], Any]]

_ENOUGH_SECONDS = 5
_MAX_REPEATS = 5


class Measurement(NamedTuple):
    seconds: float
    peak_mb: float  # of the whole process, imports and data included
    value: Any
    processor_seconds: float  # of all its threads, which a busy machine hardly changes


def _peak_mb() -> float:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux getrusage starts from the parent's peak.
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def _run(setup: Setup) -> Measurement:
    work = setup()
    times: list[float] = []
    processor_times = []
    while sum(times) < _ENOUGH_SECONDS and len(times) < _MAX_REPEATS:
        start, processor_start = time.perf_counter(), time.process_time()
        value = work()
        times.append(time.perf_counter() - start)
        processor_times.append(time.process_time() - processor_start)
    return Measurement(median_high(times), _peak_mb(), value, median_high(processor_times))


def measure(setup: Setup) -> Measurement:
    """The median of up to five runs."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run, setup).result()


def show(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def target(text: str, met: bool) -> str:
    return text if met else f"{text}: MISSED"
