"""Where a method's rows come from. It is stored with them, so that new rows can be joined to them later."""

import platform
import re
from pathlib import Path
from pkgutil import resolve_name

from distshrink.experiments.comparison.registry import label
from distshrink.pipeline.entries import Entry
from distshrink.pipeline.sources import PACKAGE
from distshrink.pipeline.storage import Row

COLUMNS = ["family", "method", "entry", "settings", "commit", "machine"]


def grid_sampling(seed: int, settings: Row) -> Row:
    """The settings that decide a cell's samples and their scores, beyond those that name the cell."""
    return {"seed": seed} | {key: settings[key] for key in ("seeds", "clean_size", "directions")}


def real_sampling(seed: int, settings: Row) -> Row:
    shared = {"seed": seed, "noise_sd": float(settings["noise_sd"]), "directions": settings["directions"]}
    kinds = ("columns", "tables", "records")
    return shared | {f"{kind}.{key}": settings[kind][key] for kind in kinds for key in ("seeds", "draws")}


def as_text(sampling: Row) -> str:
    return " ".join(f"{key}={value}" for key, value in sampling.items())


def with_origin(rows: list[Row], entry: Entry, sampling: Row) -> list[Row]:
    # Found by name: importing its module would rerun every method when the typesetting changes.
    commit = resolve_name("distshrink.pipeline.report:commit_of")(PACKAGE.parents[1])
    origin = {"entry": label(entry), "settings": as_text(sampling), "commit": commit, "machine": _processor()}
    return [row | origin for row in rows]


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"^model name\s*: (.+)", details.read_text(), re.MULTILINE) if details.exists() else None
    return named[1] if named else f"{platform.system()} {platform.machine()}"
