"""From the config's `compare.real` section to its jobs."""

from dataclasses import dataclass, field
from typing import Any

from distshrink.experiments.comparison.grids import functions_named
from distshrink.experiments.real_data.split import PARTS
from distshrink.pipeline.entries import Entry

Section = dict[str, Any]


@dataclass(frozen=True)
class Group:
    """A part, or a user's table. One job reads it, and one for each method scores it, so that few start up."""

    part: str
    reader: str  # module:function
    arguments: Section
    settings: Section
    studies: tuple[str, ...] = ("real_laws", "real_noise")
    files: list[str] = field(default_factory=list)


class RealJobs:
    def __init__(self, compare: Section) -> None:
        self.groups: dict[str, Group] = {}
        self.methods: dict[str, Entry] = {}
        self.regimes: Section | None = None
        self._tabled: list[str] = []
        if not (real := compare["real"]):
            return
        self.methods = functions_named("methods", compare["methods"] | real["methods"])
        if real["regimes"] and "recover" in self.methods:
            self.regimes = real["regimes"] | {"time_cap": compare["time_cap"]}
        for part in PARTS:
            reader = f"{__package__}.populations:populations"
            self.groups[part] = Group(part, reader, {"part": part}, _settings(compare, part))
        own = {name: entry for name, entry in real["own"].items() if entry}
        for name, entry in own.items():
            self.groups[f"own_{name}"] = Group(
                "own",
                f"{__package__}.own:own_populations",
                {"name": name, **entry},
                _settings(compare, "reported"),
                ("real_noise",) if entry.get("unit") else ("real_laws",),
                [entry["file"]],
            )
        self._tabled = [*real["parts"], *(f"own_{name}" for name in own)]

    def files(self, study: str) -> list[str]:
        """The results behind real_laws, real_noise or real_development."""
        groups = [group for group in self._tabled if study in self.groups[group].studies]
        if study == "real_development":
            groups = ["development"]
        return [self.file(group, method) for group in groups for method in self.methods]

    def has_regimes(self, part: str) -> bool:
        """The target `develop` runs the development part whether or not it is among the `parts`."""
        return self.regimes is not None and (part == "development" or part in self._tabled)

    def file(self, group: str, method: str) -> str:
        return f"results/real/{group}/{method}.json"


def _settings(compare: Section, part: str) -> Section:
    shared = {key: compare[key] for key in ("directions", "time_cap")}
    return compare["real"][part] | shared | {"noise_sd": compare["real"]["noise_sd"]}
