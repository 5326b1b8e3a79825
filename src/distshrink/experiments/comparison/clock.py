"""The time that a method is charged: this process's and its children's, corrected for outside commands."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

Times = dict[str, float]

_correction: Times = {"seconds": 0.0, "cpu_seconds": 0.0}


def now() -> Times:
    times = os.times()
    processor = time.process_time() + times.children_user + times.children_system
    return {
        "seconds": time.perf_counter() + _correction["seconds"],
        "cpu_seconds": processor + _correction["cpu_seconds"],
    }


def since(start: Times) -> Times:
    return {name: value - start[name] for name, value in now().items()}


def charge(cpu_seconds: float) -> None:
    """For the work of a child that is still running, which the system does not yet count."""
    _correction["cpu_seconds"] += cpu_seconds


@contextmanager
def not_charged() -> Iterator[None]:
    start = now()
    try:
        yield
    finally:
        for name, spent in since(start).items():
            _correction[name] -= spent
