"""From a study's folder to its jobs. The files are read but never imported, so that planning stays quick.

    measure.py   the function `*_rows` runs once for each cell of the study's grid
    tables.py    each public function `NAME_table` makes a table; without this file, the rows are the table
    figures.py   each public function `NAME` or `NAME_figure` makes a figure

A function gets only the arguments that it names, so a change to any other setting does not rerun it.
"""

import ast
import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

EXPERIMENTS = Path(__file__).parents[1] / "experiments"


@dataclass(frozen=True)
class Study:
    name: str  # public: it names the study's table and cells, and its key under site.resources
    folder: str  # under experiments/
    settings: Mapping[str, Any] = field(default_factory=dict)
    grid: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    cell: str = ""  # a cell's name under results/metrics, as a pattern over the grid's keys
    # function → argument → the files to load: paths, a pattern over the grid's keys, or a function of the cell
    files: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    by_cell: Callable[[dict[str, Any]], Mapping[str, Any]] | None = None  # further settings, for one cell
    rows: Sequence[str] = ()  # for a study that is measured by a rule of its own
    mem_mb: float = 300
    minutes: float = 5
    training: bool = False  # whether a cell may use a GPU
    target: str = "paper"


@dataclass(frozen=True)
class Job:
    study: Study
    function: str  # module:name
    files: dict[str, Any]
    arguments: dict[str, Any]
    caption: str


def table_files(name: str) -> list[str]:
    return [f"paper/tables/{name}.csv", f"paper/tables/{name}.tex", f"results/checksums/{name}.sha256"]


def figure_files(name: str) -> list[str]:
    """The PDF is never committed, so a committed PNG cannot let a fresh clone skip the work."""
    return [f"paper/figures/{name}.pdf", f"figures/{name}.png"]


class Plan:
    """Every study's jobs, by the name of the cell, table or figure that each makes."""

    def __init__(self, *studies: Study) -> None:
        self.cells: dict[str, Job] = {}
        self.tables: dict[str, Job] = {}
        self.figures: dict[str, Job] = {}
        self.measured: list[str] = []  # the studies that have jobs for a cluster
        for study in studies:
            self._add(study)

    def _add(self, study: Study) -> None:
        cells = dict(_cells(study))
        rows = {"rows": list(study.rows) or [f"results/metrics/{cell}.json" for cell in cells]}
        earlier = [path for name in self.names("tables", study.target) for path in table_files(name)]
        _claim(self.cells, cells)
        if cells or study.rows:
            self.measured.append(study.name)
        if not (EXPERIMENTS / study.folder / "tables.py").exists():
            caption = ast.get_docstring(_parse(study, "__init__")) or ""
            _claim(self.tables, {study.name: Job(study, "distshrink.pipeline.tables:unchanged", rows, {}, caption)})
        for module, jobs, suffix in (("tables", self.tables, "_table"), ("figures", self.figures, "_figure")):
            for function in _public_functions(study, module):
                files = {name: table_files(name) for name in self.tables} | rows | {"tables": earlier}
                _claim(jobs, {function.name.removesuffix(suffix): _job(study, module, function, files, {})})

    def names(self, kind: str, target: str = "paper") -> list[str]:
        """The "tables" or "figures" of one target."""
        return [name for name, job in getattr(self, kind).items() if job.study.target == target]

    def outputs(self, target: str) -> list[str]:
        groups = [*map(table_files, self.names("tables", target)), *map(figure_files, self.names("figures", target))]
        return [path for group in groups for path in group]


def _claim(jobs: dict[str, Job], new: dict[str, Job]) -> None:
    for name in jobs.keys() & new:
        raise ValueError(f"{jobs[name].function} and {new[name].function} both make {name!r}")
    jobs.update(new)


def _cells(study: Study) -> Iterator[tuple[str, Job]]:
    if study.rows or not (EXPERIMENTS / study.folder / "measure.py").exists():
        return
    functions = [function for function in _public_functions(study, "measure") if function.name.endswith("_rows")]
    if len(functions) != 1:
        raise ValueError(f"{study.folder}/measure.py needs exactly one public function whose name ends in _rows")
    pattern = study.cell or "/".join([study.name, *(f"{key}-{{{key}}}" for key in study.grid)])
    for values in itertools.product(*study.grid.values()):
        cell = dict(zip(study.grid, values, strict=True))
        own = study.by_cell(cell) if study.by_cell else {}
        yield pattern.format_map(cell), _job(study, "measure", functions[0], {}, cell | dict(own))


def _job(study: Study, module: str, function: ast.FunctionDef, files: dict[str, Any], cell: dict[str, Any]) -> Job:
    reference = f"distshrink.experiments.{study.folder.replace('/', '.')}.{module}:{function.name}"
    own = study.files.get(function.name, {})
    files = files | {key: _paths_for(cell, paths) for key, paths in own.items()}
    values = {**study.settings, **cell}
    names = [argument.arg for argument in function.args.args]
    for name in names[: len(names) - len(function.args.defaults)]:
        if name not in values and name not in files:
            raise ValueError(f"{reference} asks for {name!r}, which is not one of {', '.join([*values, *files])}")
    return Job(
        study,
        reference,
        {name: files[name] for name in names if name in files and name not in values},
        {name: values[name] for name in names if name in values},
        " ".join((ast.get_docstring(function) or "").split("\n\n")[0].split()),
    )


def _paths_for(cell: dict[str, Any], paths: Any) -> Any:
    if callable(paths):
        return paths(cell)
    return paths.format_map(cell) if isinstance(paths, str) else paths


def _parse(study: Study, module: str) -> ast.Module:
    path = EXPERIMENTS / study.folder / f"{module}.py"
    return ast.parse(path.read_bytes(), filename=path)


def _public_functions(study: Study, module: str) -> list[ast.FunctionDef]:
    if not (EXPERIMENTS / study.folder / f"{module}.py").exists():
        return []
    return [node for node in _parse(study, module).body if isinstance(node, ast.FunctionDef) and node.name[0] != "_"]
