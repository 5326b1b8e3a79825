"""Runs pygmmis without its process pool, which costs more than the fit and takes every core."""

import copyreg
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import MethodType, SimpleNamespace
from typing import Any
from unittest.mock import patch

import numpy as np
import pygmmis

# For that pool, it registers a way to pickle methods that works only in Python 2, and so breaks everyone's pickles.
copyreg.dispatch_table.pop(MethodType, None)


def _starmap(function: Callable[..., Any], items: Iterable[tuple], *shared: Any, **_pool_options: Any) -> list:
    return [function(*item, *shared) for item in items]


@contextmanager
def pygmmis_in_one_process() -> Iterator[None]:
    """It has no option for this. The arithmetic is untouched, so the fit is the same to the last bit."""
    no_pool = SimpleNamespace(close=lambda: None, join=lambda: None)
    with patch.multiple(
        pygmmis,
        multiprocessing=SimpleNamespace(Pool=lambda: no_pool, cpu_count=lambda: 1),
        parmap=SimpleNamespace(starmap=_starmap),
        createShared=np.array,
    ):
        yield
