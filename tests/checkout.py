"""A scratch copy of the repository, for running the real workflow on the small config."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml
from pypdf import PdfReader

ROOT = Path(__file__).parents[1]
PARTS = ("Snakefile", "environment.yml", "config", "profiles", "workflow", "src", "paper", "figures", "notebooks")
GENERATED = {"paper": ("*.pdf", "*.html", "tables", "figures"), "src": ("*.egg-info",), "notebooks": ("*.npz",)}


class Checkout:
    def __init__(self, path):
        self.path = path
        # Where `make` would put it, so that spaces in the path reach the interpreter's path too.
        if not (path / ".venv").exists():
            (path / ".venv").symlink_to(sys.prefix)
        self.python = path / ".venv" / Path(sys.executable).relative_to(sys.prefix)

    @classmethod
    def fresh(cls, path):
        """Like a clone: with the committed pictures, and without any other output."""
        path.mkdir(parents=True)
        for part in PARTS:
            generated = shutil.ignore_patterns(*GENERATED.get(part, ()))
            if (ROOT / part).is_dir():
                shutil.copytree(ROOT / part, path / part, ignore=generated)
            else:
                shutil.copy2(ROOT / part, path)
        return cls(path)

    def copy(self, path):
        shutil.copytree(self.path, path, symlinks=True)
        return Checkout(path)

    def run(self, *arguments, cores=2, succeeds=True, wrapper=(), **config):
        """Returns everything that Snakemake printed. Keywords are merged into the small config."""
        (self.path / "override.yaml").write_text(yaml.safe_dump(config))
        command = [*wrapper, self.python, "-m", "snakemake", *arguments]
        command += ["--configfile", "config/small.yaml", "override.yaml", *(["--cores", str(cores)] if cores else [])]
        environment = os.environ | {"PATH": os.pathsep.join([str(self.python.parent), os.environ["PATH"]])}
        result = subprocess.run(
            command,
            cwd=self.path,
            env=environment,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            timeout=1500,
        )
        assert (result.returncode == 0) == succeeds, result.stdout[-6000:]
        return result.stdout

    def planned(self, *targets, **config):
        """The rules that a run would execute, once for each job."""
        lines = self.run(*targets, "--dry-run", **config).splitlines()
        return [line.split()[1].rstrip(":") for line in lines if line.startswith(("rule ", "localrule "))]

    def planned_files(self, *targets, **config):
        """The first output of each job that a run would execute."""
        return set(re.findall(r"^ +output: ([^,\n]+)", self.run(*targets, "--dry-run", **config), re.MULTILINE))

    def edit(self, name, old, new):
        file = self.path / name
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def table(self, name):
        return self.path / "paper/tables" / f"{name}.csv"

    def text_of(self, pdf):
        pages = PdfReader(self.path / pdf).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())

    def tables(self):
        return {file.stem: file.read_text() for file in (self.path / "paper/tables").glob("[!.]*.csv")}
