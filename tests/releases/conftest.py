"""Ways to call the project as a user does, by its public names alone."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.shared_fits import shared_fits  # noqa: F401

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _fit_once(request):
    """Every release's calls and flags are tried on the same rows."""
    if "seed_fixes" not in request.node.name:
        request.getfixturevalue("shared_fits")


@pytest.fixture
def table():
    """True values N(10, 2²) and N(0, 2²), correlated by 0.6, under noise of sd 1."""
    rng = np.random.default_rng(0)
    rows = 400
    x, other = rng.multivariate_normal([10, 0], [[4, 2.4], [2.4, 4]], rows).T
    se = rng.uniform(0.7, 1.3, rows)
    return pd.DataFrame(
        {
            "x": x,
            "a": x + rng.normal(size=rows),
            "again": x + rng.normal(size=rows),
            "b": other + rng.normal(size=rows),
            "effect": x + se * rng.normal(size=rows),
            "se": se,
        }
    )


@pytest.fixture
def module(tmp_path, monkeypatch, capsys):
    """`python -m NAME ...` in an empty folder, without the cost of a new process. Gives (status, output, errors)."""
    monkeypatch.chdir(tmp_path)

    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        monkeypatch.delitem(sys.modules, name if "." in name else "", raising=False)  # runpy wants it unloaded
        status = 0
        try:
            runpy.run_module(name, run_name="__main__")
        except SystemExit as stop:
            status = stop.code or 0
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def command(module):
    """Gives what `distshrink LINE` printed, on both streams."""

    def run(line, status=0):
        returned, output, errors = module("distshrink", *line.split())
        assert returned == status, errors
        return output, errors

    return run


@pytest.fixture
def dry_run(tmp_path):
    """What Snakemake plans in a clone whose config/site.yaml is the release's, given that release's config files."""

    def run(release, *arguments, configs):
        stored = ROOT / "tests/data" / release
        for part in ("config", "profiles", "workflow", "paper", "notebooks"):
            generated = shutil.ignore_patterns("*.pdf", "tables")
            shutil.copytree(ROOT / part, tmp_path / part, ignore=generated, dirs_exist_ok=True)
        for part in ("Snakefile", "environment.yml", "src"):
            if not (tmp_path / part).exists():
                (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, tmp_path / part)
        shutil.copy(stored / "site.yaml", tmp_path / "config")
        files = [stored / name if (stored / name).exists() else name for name in configs]
        line = [sys.executable, "-m", "snakemake", *arguments, "--dry-run", "--configfile", *files]
        result = subprocess.run(line, cwd=tmp_path, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert result.returncode == 0, result.stdout[-4000:]
        return result.stdout

    return run


@pytest.fixture
def make_recipe():
    """What `make TARGET` would run."""

    def recipe(target):
        environment = os.environ | {"MAKEFLAGS": ""}
        return subprocess.check_output(["make", "--dry-run", target], cwd=ROOT, env=environment, text=True)

    return recipe
