"""A function in the config: "module:function", or {function: "module:function", parameters: {name: value}}."""

import inspect
from collections.abc import Callable, Collection
from functools import partial
from pkgutil import resolve_name
from typing import Any

Entry = str | dict[str, Any]

ARGUMENTS = ("y", "sigma", "errors", "kurtosis", "rng", "draws", "score")  # what every study offers a method


def function_of(entry: Entry) -> str:
    return entry if isinstance(entry, str) else entry["function"]


def parameters_of(entry: Entry) -> dict[str, Any]:
    return {} if isinstance(entry, str) else entry.get("parameters") or {}


def with_function(entry: Entry, function: str) -> Entry:
    """The same parameters for another function, as when `builtin` is looked up."""
    parameters = parameters_of(entry)
    return {"function": function, "parameters": parameters} if parameters else function


def load_entry(entry: Entry, offered: Collection[str]) -> tuple[Callable[..., Any], list[str]]:
    """The function with its parameters filled in, and those of the study's `offered` arguments that it names."""
    name, parameters = function_of(entry), parameters_of(entry)
    if taken := [key for key in parameters if key in offered]:
        raise TypeError(f"{name}: the study supplies {taken[0]!r}, so a parameter needs another name")
    function = resolve_name(name)
    signature = inspect.signature(function)
    wanted = [key for key in offered if key in signature.parameters]
    try:
        signature.bind_partial(**parameters)  # first, so that a misspelt parameter is named
        signature.bind(**dict.fromkeys(wanted), **parameters)
    except TypeError as error:
        raise TypeError(
            f"{name}: {error}; it may ask for {', '.join(offered)}, and for its parameters in the config"
        ) from None
    return partial(function, **parameters), wanted
