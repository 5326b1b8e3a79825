"""One fit, timed and capped. A failure becomes a row too."""

import multiprocessing
import signal
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from distshrink.experiments.comparison import clock
from distshrink.experiments.comparison.answer import Answer
from distshrink.pipeline.storage import Row


class _OutOfTime(BaseException):
    """Not an Exception, so that a method's own handlers let it through."""


@contextmanager
def _time_cap(seconds: float) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise _OutOfTime

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        for worker in multiprocessing.active_children():  # a worker's CPU time counts once it has been joined
            worker.kill()
            worker.join()


def attempt(fit: Callable[[], Any], name: str, score: Callable[[Answer], Row], cap: float) -> list[Row]:
    start = clock.now()
    try:
        with _time_cap(cap):
            result = fit()
        times = clock.since(start)
        if result is NotImplemented:
            return []
        estimates = result if isinstance(result, dict) else {name: result}
        answers = {key: value if isinstance(value, Answer) else Answer(value) for key, value in estimates.items()}
        return [{"method": key, **score(answer), "status": "ok", **times} for key, answer in answers.items()]
    except _OutOfTime:
        status = "timeout"
    except (ImportError, MemoryError):
        raise  # a fault of the set-up, not a result
    except Exception as error:
        traceback.print_exc()
        status = f"failed: {type(error).__name__}"
    times = clock.since(start)
    return [{"method": name, "error": None, "status": status, **times}]
