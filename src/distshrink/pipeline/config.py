"""Checks the workflow's config against its schema, with messages that say what to change."""

import difflib
import math
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import yaml

from distshrink.files import PathLike

if TYPE_CHECKING:
    from jsonschema import ValidationError


def _load_jsonschema() -> ModuleType:
    """Without `rfc3987_syntax`, which Jupyter brings. That takes seconds to load, for a format that we never check."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import jsonschema

    if sys.modules["rfc3987_syntax"] is None:
        del sys.modules["rfc3987_syntax"]
    return jsonschema


def config_problems(config: dict[str, Any], schema_path: PathLike) -> list[str]:
    jsonschema, schema = _load_jsonschema(), yaml.safe_load(Path(schema_path).read_text(encoding="utf-8"))
    base = jsonschema.Draft202012Validator
    # JSON Schema lets NaN through every bound, and takes 3.0 for an integer.
    types = base.TYPE_CHECKER.redefine_many(
        {
            "number": lambda _, value: type(value) in (int, float) and math.isfinite(value),
            "integer": lambda _, value: type(value) is int,
        }
    )
    validator = jsonschema.validators.extend(base, type_checker=types)(schema)
    return [message for error in validator.iter_errors(config) for message in _explain(error, schema)]


def unknown_studies(resources: Iterable[str], studies: Iterable[str]) -> list[str]:
    """The schema cannot list the studies. A site may name a grid of the comparison that this run leaves out."""
    known = sorted({*studies, "comparison", "comparison_line", "real"})
    return [
        f"unknown key 'site.resources.{name}'; {_suggestion(name, ['site', 'resources'], known, {'properties': {}})}"
        for name in map(str, resources)
        if name not in known
    ]


def _explain(error: "ValidationError", schema: dict[str, Any]) -> Iterator[str]:
    path = [str(part) for part in error.absolute_path]
    if error.validator == "additionalProperties":
        known = list(error.schema["properties"])
        for key in map(str, error.instance):
            if key not in known:
                yield f"unknown key '{'.'.join([*path, key])}'; {_suggestion(key, path, known, schema)}"
        return
    hint = ""
    if error.validator == "type" and isinstance(error.instance, str) and error.instance[:1].isdigit():
        hint = "; write numbers in full, as in 10_000_000 or 0.001"
    yield f"{'.'.join(path) or 'config'}: {error.message}{hint}"


def _suggestion(key: str, path: list[str], known: list[str], schema: dict[str, Any]) -> str:
    matches = [".".join([*path, name]) for name in difflib.get_close_matches(key, known, n=1)]
    sections = schema["properties"].items()
    elsewhere = [f"{name}.{key}" for name, section in sections if key in section.get("properties", ())]
    options = dict.fromkeys(matches + elsewhere)
    if options:
        return "did you mean " + " or ".join(f"'{option}'" for option in options) + "?"
    return "the keys here are " + ", ".join(known)
