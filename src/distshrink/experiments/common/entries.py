"""The config's `denoisers`, `signals` and `training.network`, as the jobs get them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# `function` is "builtin" or module:name. A user's entry also has a `fingerprint`, so that an edit reruns its jobs.
Entry = dict[str, Any]
Entries = dict[str, Entry]

BUILT_IN: Entry = {"function": "builtin"}


@contextmanager
def blamed(kind: str, name: str, entry: Entry, cell: str) -> Iterator[None]:
    """Any error inside names the function and the cell that it was working on."""
    try:
        yield
    except Exception as error:
        raise RuntimeError(
            f"the {kind} {name!r} ({entry['function']}) failed in {cell}: {type(error).__name__}: {error}"
        ) from error
