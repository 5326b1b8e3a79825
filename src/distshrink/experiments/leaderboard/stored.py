"""The stored tables, as planning reads them: without pandas, which would slow every start of the workflow."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

GRIDS = ("comparison", "comparison_line")
REAL_STUDIES = ("real_laws", "real_noise")
STUDIES = (*GRIDS, *REAL_STUDIES)

# What the config says of a cell, as in ("signal=torus", "noise=laplace", "eta=0.5", "n=4000").
# On real data, it stands for the cells of every data set alike.
Design = tuple[str, ...]


def design(**values: Any) -> Design:
    return tuple(f"{key}={value}" for key, value in values.items())


def design_of(study: str, row: Mapping[str, Any]) -> Design:
    n = int(row["n"])
    if study in GRIDS:
        return design(signal=row["signal"], noise=row["noise"], eta=float(row["eta"]), n=n)
    if study == "real_laws":
        shape = "columns" if int(row["columns"]) == 1 else "tables"
        return design(part=row["part"], shape=shape, noise=row["noise"], n=n)
    return design(part=row["part"], readings=int(row["readings"]), n=n)


def stored_files(folder: Path, study: str) -> list[Path]:
    """Its cells, where they come from, and their summary."""
    return [folder / f"{study}{end}.csv" for end in ("", "_origins", "_summary")]


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
