"""Stores what a release must go on opening, in tests/data/VERSION: python tests/data/write_release.py"""

import argparse
import json
import lzma
import shutil
import tempfile
import tomllib
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import saved_denoisers
import saved_pickles
import saved_results

from distshrink import DenoisingWarning

ROOT = Path(__file__).parents[2]
FIRST_ROWS = 3
# Tables that are read in groups of rows keep their first group. No keys make the whole table one group.
GROUPS = {
    "comparison": ["signal", "noise", "eta", "n"],
    "comparison_line": ["signal", "noise", "eta", "n"],
    "comparison_summary": [],
    "comparison_line_summary": [],
    "comparison_origins": [],
    "comparison_line_origins": [],
    "real_laws_summary": ["part", "shape", "noise", "method"],
    "real_noise_summary": ["part", "readings", "method"],
}


def write_tables(folder):
    folder.mkdir()
    for path in sorted((ROOT / "results/reference").glob("*.csv")):
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        if (keys := GROUPS.get(path.stem)) is None:
            table = table[:FIRST_ROWS]
        else:
            table = table[(table[keys] == table.loc[0, keys]).all(axis=1)]
        table.to_csv(folder / path.name, index=False)


def write_expected(folder, by_name):
    lines = [f"{json.dumps(name)}: {json.dumps(expected)}" for name, expected in by_name.items()]
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_saved(folder, cases):
    """`cases` gives each name, the object to save and what it must give again."""
    folder.mkdir()
    by_name = {}
    for name, fitted, expected in cases:
        by_name[name] = expected
        fitted.save(folder / f"{name}.npz")
    write_expected(folder, by_name)


def write_pickles(folder, cases):
    """`cases` gives each name, the pickle and what it must give again."""
    folder.mkdir()
    by_name = {}
    for name, pickled, expected in cases:
        by_name[name] = expected
        (folder / f"{name}.pickle.xz").write_bytes(lzma.compress(pickled))
    write_expected(folder, by_name)


@contextmanager
def small_fits():
    """Fewer draws and cells only shorten the arrays, which would take 1.4 MB for each column."""
    with (
        mock.patch("distshrink.laws.grid.averaging._DRAWS_PER_BATCH", 1),
        mock.patch("distshrink.laws.grid.grid._FEWEST_CELLS", 30),
        warnings.catch_warnings(action="ignore", category=DenoisingWarning),
    ):
        yield


def write(folder):
    shutil.copytree(ROOT / "config", folder, ignore=shutil.ignore_patterns("schema.yaml"))
    write_tables(folder / "tables")
    with small_fits():
        write_saved(folder / "denoisers", saved_denoisers.fitted())
        write_saved(folder / "results", saved_results.fitted())
        write_pickles(folder / "pickled_denoisers", saved_pickles.denoisers())
        write_pickles(folder / "pickled_results", saved_pickles.results())


def unsaved_classes(folder):
    headers = ""
    for path in folder.rglob("*.npz"):
        with np.load(path) as archive:
            headers += archive["header"].tobytes().decode()
    tags = json.loads((ROOT / "tests/data/stored_fields.json").read_text())
    return [tag for tag in tags if f'"class": {json.dumps(tag)}' not in headers]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replace", action="store_true", help="write them again, for a version not yet released")
    folder = ROOT / "tests/data" / tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    if not parser.parse_args().replace and folder.exists():
        parser.error(f"{folder} exists: raise the version, or give --replace if that one is not yet released")
    with tempfile.TemporaryDirectory() as scratch:
        write(Path(scratch, "release"))
        shutil.rmtree(folder, ignore_errors=True)
        shutil.move(Path(scratch, "release"), folder)
    print(f"Wrote {folder}. Storable classes in none of its files: {', '.join(unsaved_classes(folder)) or 'none'}")


if __name__ == "__main__":
    main()
