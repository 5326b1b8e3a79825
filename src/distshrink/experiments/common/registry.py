"""Reads the config's `denoisers`, `signals` and `training.network`. The user's files are read, but not run."""

from collections.abc import Mapping, Sequence

from distshrink.experiments.common.entries import BUILT_IN, Entries, Entry
from distshrink.pipeline.entries import Entry as Line
from distshrink.pipeline.entries import function_of, parameters_of
from distshrink.pipeline.fingerprint import fingerprint

PAPER_DENOISERS = ("identity", "tweedie", "first", "second")
PAPER_SIGNALS = ("gaussian", "mixture", "square", "torus")
# The tables and stored samples use the first few, and pandas reads the others as a missing value.
_RESERVED = ("clean", "independent", "figure2", "file", "allow_pickle", "NA", "NaN", "nan", "NULL", "null", "None")


def entries_of(key: str, lines: Mapping[str, Line | None], of_the_paper: Sequence[str]) -> Entries:
    """The paper's entries, and then the user's in the order given. A null leaves one of the user's out."""
    for name in of_the_paper:
        if lines.get(name, "builtin") != "builtin":
            raise ValueError(
                f"{key}.{name}: the verdicts need the paper's {key}, so none can be replaced or left out; "
                "give yours another name"
            )
    entries = dict.fromkeys(of_the_paper, BUILT_IN)
    for name, line in lines.items():
        if name in of_the_paper or line is None:
            continue
        if function_of(line) == "builtin":
            raise ValueError(f"{key}.{name}: only {', '.join(of_the_paper)} are built in; write module:function")
        if name in _RESERVED:
            raise ValueError(f"{key}.{name}: that name is reserved; choose another")
        entries[name] = entry_of(f"{key}.{name}", line)
    return entries


def entry_of(key: str, line: Line) -> Entry:
    if line == "builtin":
        return BUILT_IN
    try:
        entry: Entry = {"function": function_of(line), "fingerprint": fingerprint(function_of(line))}
    except (LookupError, SyntaxError) as error:
        raise ValueError(f"{key}: {error}") from None
    return entry | {"parameters": parameters_of(line)} if parameters_of(line) else entry
