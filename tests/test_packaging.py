"""Installs by pip outside the checkout. The dependencies are this environment's, so nothing is downloaded."""

import ast
import importlib.metadata
import os
import shutil
import subprocess
import sys
import tomllib

import numpy as np
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.checkout import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = [Requirement(line) for line in PROJECT["dependencies"]]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def installed(package, site):
    """Each file of the library and of the command, with its contents."""
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-compile"]
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, package)
    files = [*site.glob("distshrink/**/*"), *site.glob("bin/*"), *site.glob("*.dist-info/METADATA")]
    return {file.relative_to(site): file.read_bytes() for file in files if file.is_file()}


def test_an_install_works_outside_the_checkout(tmp_path, rng):
    """From a wheel, and from git, which gives the same files."""
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "src", source / "src", ignore=shutil.ignore_patterns("*.egg-info", "__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "copy"]):
        run("git", "-c", "user.name=test", "-c", "user.email=", *step, cwd=source)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source)
    from_wheel = installed(next(tmp_path.glob("*.whl")), site)
    assert installed(f"git+{source.as_uri()}", tmp_path / "from git") == from_wheel

    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert run(sys.executable, "-c", "import distshrink; print(distshrink.__file__)", **outside).startswith(str(site))
    np.save(tmp_path / "y.npy", rng.normal(0, 2, 100))
    command, flags = [sys.executable, site / "bin/distshrink"], ["y.npy", "--columns", "column1", "--sigma", "1"]
    run(*command, "denoise", *flags, "--output", "out.csv", **outside)
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 101
    assert "standard deviation" in run(*command, "describe", *flags, **outside)


def test_the_library_imports_only_what_it_requires():
    imported = set()
    for path in (package := ROOT / "src/distshrink").rglob("*.py"):
        if path.relative_to(package).parts[0] not in ("experiments", "pipeline"):  # these need the extras
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Import):
                    imported |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom):
                    imported.add(node.module)
    modules = {name.partition(".")[0] for name in imported} - {"distshrink", *sys.stdlib_module_names}
    providers = importlib.metadata.packages_distributions()
    required = {canonicalize_name(each.name) for each in REQUIRED}
    assert {canonicalize_name(providers[module][0]) for module in modules} <= required
    assert not required & {"snakemake", "jupyterlab", "polars"}


def test_requirements_are_ranges_that_hold_the_locked_versions():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    locked = {canonicalize_name(name): version for name, _, version in (line.partition("==") for line in lines)}
    for each in REQUIRED:
        assert locked[canonicalize_name(each.name)] in each.specifier
        assert "==" not in str(each.specifier), "an exact pin would replace the user's own version"
