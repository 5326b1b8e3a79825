"""From the config's `compare` section to the jobs of each grid."""

import itertools
from dataclasses import dataclass
from typing import Any

from distshrink.experiments.comparison.registry import reference
from distshrink.pipeline.entries import Entry

Section = dict[str, Any]


@dataclass(frozen=True)
class Grid:
    """A job is one signal, noise law and method. It runs all their cells, so that it starts up once."""

    name: str
    functions: dict[str, dict[str, Entry]]  # signal, noise or method → name → its function
    settings: dict[str, Section]  # by noise

    def files(self) -> list[str]:
        jobs = itertools.product(*(self.functions[kind] for kind in ("signal", "noise", "method")))
        return [self.file(*job) for job in jobs]

    def file(self, signal: str, noise: str, method: str) -> str:
        return f"results/{self.name}/{signal}/{noise}/{method}.json"

    def functions_of(self, names: Any) -> dict[str, Entry]:
        return {kind: functions[names[kind]] for kind, functions in self.functions.items()}


def grids_of(compare: Section) -> dict[str, Grid]:
    shared = {key: compare[key] for key in ("seeds", "clean_size", "directions", "time_cap")}

    def settings(etas: list[float], sizes: list[int]) -> Section:
        return shared | {"etas": sorted(map(float, etas)), "sizes": sorted(sizes)}

    main = Grid(
        "comparison",
        {kind: functions_named(f"{kind}s", compare[f"{kind}s"]) for kind in ("signal", "noise", "method")},
        dict.fromkeys(compare["noises"], settings(compare["etas"], [compare["n"]])),
    )
    if not compare["line"]:
        return {main.name: main}
    noises = {name: entry for name, entry in compare["line"]["noises"].items() if entry}
    line = Grid(
        "comparison_line",
        {
            "signal": functions_named("line_signals", compare["line"]["signals"]),
            "noise": functions_named("noises", {name: entry["law"] for name, entry in noises.items()}),
            "method": functions_named("methods", compare["methods"] | compare["line"]["methods"]),
        },
        {name: settings(entry["etas"], entry["sizes"]) for name, entry in noises.items()},
    )
    return {main.name: main, line.name: line}


def functions_named(kind: str, entries: dict[str, Entry | None]) -> dict[str, Entry]:
    return {name: reference(kind, name, value) for name, value in entries.items() if value}
