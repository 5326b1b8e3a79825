"""Which stored cells a config can be joined to, and which methods must run for that."""

import importlib.util
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from distshrink.experiments.comparison.entrants import Entrants
from distshrink.experiments.comparison.grids import Grid, grids_of
from distshrink.experiments.comparison.origin import as_text, grid_sampling, real_sampling
from distshrink.experiments.comparison.registry import is_builtin, label
from distshrink.experiments.leaderboard.stored import (
    GRIDS,
    REAL_STUDIES,
    STUDIES,
    Design,
    design,
    design_of,
    read_rows,
    stored_files,
)
from distshrink.experiments.real_data.jobs import RealJobs
from distshrink.pipeline.entries import Entry, function_of
from distshrink.pipeline.sources import file_of, packages_of, with_imports
from distshrink.pipeline.storage import Row

_INSTALL = "pip install --requirement requirements-compare.lock --constraint requirements.lock"


@dataclass
class StudyPlan:
    designs: list[Design] = field(default_factory=list)  # both stored and in the config
    families: list[str] = field(default_factory=list)  # the methods to run, by their names in the config
    files: list[str] = field(default_factory=list)  # their results


@dataclass
class JoinPlan:
    folder: str
    studies: dict[str, StudyPlan] = field(default_factory=dict)  # without those that are left out
    notes: list[str] = field(default_factory=list)  # what is left out, and why

    def plain(self) -> Row:
        """As a job's parameter: Snakemake notices a change only in built-in types."""
        return asdict(self)

    @classmethod
    def from_plain(cls, plain: Row) -> "JoinPlan":
        return cls(
            plain["folder"], {name: StudyPlan(**each) for name, each in plain["studies"].items()}, plain["notes"]
        )

    def inputs(self) -> list[str]:
        stored = [str(path) for study in self.studies for path in stored_files(Path(self.folder), study)]
        return list(dict.fromkeys([*stored, *(path for study in self.studies.values() for path in study.files)]))


def plan_join(entrants: Entrants, seed: int, folder: Path, rerun: Sequence[str], parts: Sequence[str]) -> JoinPlan:
    """`parts` are those of the real data that are wanted."""
    planner = _Planner(folder, rerun)
    grids, real = grids_of(entrants.compare), RealJobs(entrants.compare)
    planner.check_rerun({*real.methods, *(name for grid in grids.values() for name in grid.functions["method"])})
    for study in GRIDS:
        if study in grids:
            planner.add_grid(grids[study], seed)
        else:
            planner.leave_out(study, "the config turns it off")
    for part in parts:
        if real.groups and part in entrants.compare["real"]["parts"]:
            planner.add_real(real, part, seed)
        else:
            planner.leave_out(_real_name(part), "the config turns it off")
    if own := [group.removeprefix("own_") for group in real.groups if group.startswith("own_")]:
        planner.leave_out(f"the table {', '.join(own)}", "no peer is stored for it; the target `real` runs them")
    planner.plan.notes += [f"{name} needs R: {how}." for name, how in entrants.absent.items() if planner.wants(name)]
    return planner.plan


class _Planner:
    def __init__(self, folder: Path, rerun: Sequence[str]) -> None:
        self.plan = JoinPlan(str(folder))
        self._folder = folder
        stored = [study for study in STUDIES if all(path.exists() for path in stored_files(folder, study))]
        self._origins = {study: read_rows(stored_files(folder, study)[1]) for study in stored}
        self._family_of = {row["method"]: row["family"] for rows in self._origins.values() for row in rows}
        self._rerun = {self._family_of.get(name, name) for name in rerun}

    def wants(self, family: str) -> bool:
        return family in self._rerun or family not in self._family_of.values()

    def check_rerun(self, configured: set[str]) -> None:
        if unknown := sorted(self._rerun - configured):
            raise ValueError(
                f"leaderboard.rerun: {', '.join(unknown)} is misspelt, null in the config, or an R peer that is "
                f"not installed; the methods that can run are {', '.join(sorted(configured))}"
            )

    def leave_out(self, what: str, reason: str) -> None:
        self.plan.notes.append(f"Left out {what}: {reason}.")

    def add_grid(self, grid: Grid, seed: int) -> None:
        jobs = list(itertools.product(grid.functions["signal"], grid.functions["noise"]))
        if not jobs:
            return self.leave_out(grid.name, "the config gives it no signal or no noise")
        origins, methods = self._origins.get(grid.name, []), grid.functions["method"]
        families = self._to_run(methods, origins)
        sampling = grid_sampling(seed, grid.settings[jobs[0][1]])
        if reason := self._obstacle(origins, sampling) or _missing_packages([methods[name] for name in families]):
            return self.leave_out(grid.name, reason)
        designs = {job: list(_grid_designs(*job, grid.settings[job[1]])) for job in jobs}
        if kept := self._stored_among(grid.name, list(itertools.chain(*designs.values()))):
            needed = [job for job in jobs if set(designs[job]) & set(kept)]
            files = [grid.file(signal, noise, name) for signal, noise in needed for name in families]
            self.plan.studies[grid.name] = StudyPlan(kept, families, files)

    def add_real(self, real: RealJobs, part: str, seed: int) -> None:
        """One job serves both studies, and a stored method may have entered only one of them."""
        group = real.groups[part]
        origins = [row for study in REAL_STUDIES for row in self._origins.get(study, []) if row["part"] == part]
        families = self._to_run(real.methods, origins)
        needed = [group.reader, *(real.methods[name] for name in families)] if families else []
        if reason := self._obstacle(origins, real_sampling(seed, group.settings)) or _missing_packages(needed):
            return self.leave_out(_real_name(part), reason)
        for study, designs in _real_designs(part, group.settings).items():
            if study not in self._origins:
                self.leave_out(study, f"{self._folder} lacks its tables")
            elif kept := self._stored_among(study, designs, f"part={part}"):
                planned = self.plan.studies.setdefault(study, StudyPlan())
                planned.designs += kept
                planned.families += families
                planned.files += [real.file(part, name) for name in families]

    def _to_run(self, methods: Mapping[str, Entry], origins: list[Row]) -> list[str]:
        """A stored name with another function or other parameters is a new method."""
        stored = {(row["family"], row["entry"]) for row in origins}
        return [name for name, entry in methods.items() if name in self._rerun or (name, label(entry)) not in stored]

    def _obstacle(self, origins: list[Row], sampling: Row) -> str | None:
        if not origins:
            return f"{self._folder} lacks its tables, or the `_origins.csv` that gives their settings"
        ours = as_text(sampling).split()
        for text in sorted({row["settings"] for row in origins}):
            if changed := [setting for setting in ours if setting not in text.split()]:
                stored = [setting for setting in text.split() if setting not in ours]
                return f"its stored rows have {', '.join(stored)}, and the config has {', '.join(changed)}"
        if "identity" not in {row["method"] for row in origins}:
            return "its stored rows lack `identity`, by which the samples are checked"
        return None

    def _stored_among(self, study: str, wanted: list[Design], within: str | None = None) -> list[Design]:
        stored = dict.fromkeys(design_of(study, row) for row in read_rows(stored_files(self._folder, study)[0]))
        kept = [each for each in wanted if each in stored]
        if new := [each for each in wanted if each not in stored]:
            which = f"the cells of {study} with {_described(new, kept)}" if kept else study
            self.leave_out(which, "no peer is stored for these settings; the target `compare` runs them")
        unwanted = [each for each in stored if each not in wanted and (within is None or within in each)]
        if kept and unwanted:
            self.leave_out(f"the stored cells of {study} with {_described(unwanted, kept)}", "the config lacks them")
        return kept


def _real_name(part: str) -> str:
    return f"the {part} part of real_laws and real_noise"


def _grid_designs(signal: str, noise: str, settings: Row) -> Iterator[Design]:
    for eta, n in itertools.product(settings["etas"], settings["sizes"]):
        yield design(signal=signal, noise=noise, eta=eta, n=n)


def _real_designs(part: str, settings: Mapping[str, Any]) -> dict[str, list[Design]]:
    added = itertools.product(("columns", "tables"), ("gaussian", "laplace"))
    records = settings["records"]
    return {
        "real_laws": [
            design(part=part, shape=shape, noise=noise, n=n) for shape, noise in added for n in settings[shape][noise]
        ],
        "real_noise": [design(part=part, readings=count, n=records["n"]) for count in records["readings"]],
    }


def _described(left_out: list[Design], kept: list[Design]) -> str:
    """By a value that no kept cell has, where there is one, and else in full."""
    usual = set(itertools.chain(*kept))
    names = (next((value for value in each if value not in usual), " ".join(each)) for each in left_out)
    return " or ".join(dict.fromkeys(names))


def _missing_packages(entries: list[Entry]) -> str | None:
    """Of our own code. A package that a user's method lacks is an error of its job."""
    ours = [function_of(entry) for entry in entries if is_builtin(entry) or ".real_data." in function_of(entry)]
    packages = packages_of(with_imports(map(file_of, ours)))
    missing = [package for package in packages if importlib.util.find_spec(package) is None]
    return f"it needs {', '.join(missing)}: {_INSTALL}" if missing else None
