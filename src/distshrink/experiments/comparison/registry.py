"""From a config line to a function, and to what decides whether its jobs rerun."""

import ast
import hashlib
import importlib.util
import json
import os
import shlex
from functools import cache
from pathlib import Path

from distshrink.experiments.comparison.r_packages import R_PEERS, SCRIPTS, installed
from distshrink.pipeline.entries import Entry, function_of, parameters_of, with_function
from distshrink.pipeline.fingerprint import fingerprint

_METHOD_MODULES = {
    "paper_maps": "ours.network",
    "second_mixture": "ours.mixture",
    "auto": "ours.mixture",
    "auto_kurtosis": "ours.mixture",
    "recover": "ours.recovery",
    "recover_kurtosis": "ours.recovery",
}
_OUTSIDE_COMMAND = f"{__package__}.command:outside_command"
_PAPER_SCORE = f"{__package__}.ours.network:paper_score"


def reference(kind: str, name: str, value: Entry) -> Entry:
    """The function behind the config line `name: value` under signals, line_signals, noises or methods."""
    if isinstance(value, dict):
        if ("command" in value) == ("function" in value):
            raise ValueError(f"the method {name} needs either `function` or `command`")
        if "command" in value:
            return _command_entry(name, value["command"])
    function = function_of(value)
    if function == "builtin":
        module = _METHOD_MODULES.get(name, name.replace("peer_", "peers.", 1)) if kind == "methods" else kind
        function = f"{__package__}.{module}:{name}"
    return with_function(value, function)


def _command_entry(name: str, command: str) -> Entry:
    try:
        shlex.split(command)
    except ValueError as error:
        raise ValueError(f"the command of the method {name} cannot be split into words: {error}") from None
    return {"function": _OUTSIDE_COMMAND, "parameters": {"command": command}}


def is_builtin(entry: Entry) -> bool:
    return function_of(entry).startswith(f"{__package__}.") and function_of(entry) != _OUTSIDE_COMMAND


def label(entry: Entry) -> str:
    """The config line, in one spelling that outlasts a move of our modules."""
    function, parameters = function_of(entry), parameters_of(entry)
    if function == _OUTSIDE_COMMAND:
        return f"command {parameters['command']}"
    named = f"builtin {function.partition(':')[2]}" if is_builtin(entry) else function
    return f"{named} {json.dumps(parameters, sort_keys=True, default=str)}" if parameters else named


def r_peer_of(entry: Entry) -> str | None:
    name = function_of(entry).partition(":")[2]
    return name if is_builtin(entry) and name in R_PEERS else None


def fingerprints(entry: Entry) -> list[str]:
    """Of the function, and of what it runs without importing: a score, a command's files, or an R package."""
    function = function_of(entry)
    found = [fingerprint(function)]
    if function == _OUTSIDE_COMMAND:
        words = shlex.split(parameters_of(entry)["command"])
        found += [_digest(Path(word)) for word in words if os.path.isfile(word)]  # noqa: PTH113 (any word may come)
    elif peer := r_peer_of(entry):
        package = installed(R_PEERS[peer].package)
        found += [_digest(SCRIPTS / "serve.R"), _digest(R_PEERS[peer].script), package.version if package else ""]
    elif _names_score(function):
        found.append(fingerprint(_PAPER_SCORE))
    return found


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@cache
def _names_score(function: str) -> bool:
    """Read from the source, which planning never runs. Anything but a plain `def` might."""
    module, name = function.split(":")
    spec = importlib.util.find_spec(module)
    assert spec and spec.origin  # `fingerprint` has refused any other
    for statement in ast.parse(Path(spec.origin).read_bytes()).body:
        if isinstance(statement, ast.FunctionDef) and statement.name == name:
            return "score" in [argument.arg for argument in (*statement.args.args, *statement.args.kwonlyargs)]
    return True
