"""The README and the docs against the stored tables, the workflow and each other."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections import defaultdict
from importlib import metadata
from pathlib import Path

import pandas as pd
import pytest
import yaml
from packaging.specifiers import SpecifierSet

from distshrink.experiments import pages
from distshrink.experiments.common.intervals import Interval
from distshrink.experiments.common.outcomes import TIE_MARGIN, verb
from distshrink.experiments.real_data.page import reported
from tests.checkout import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("results/reference/*.md"))]


def read(path):
    return path.read_text(encoding="utf-8")


def test_every_page_shows_the_stored_tables():
    assert list(pages.outdated(ROOT)) == [], "run python -m distshrink.experiments.pages"


@pytest.fixture
def clone(tmp_path):
    """With only the pages and what they are written from."""
    clone = tmp_path / "a clone"
    for folder in ("docs", "results/reference", "figures"):
        shutil.copytree(ROOT / folder, clone / folder)
    for name in ("README.md", "Makefile"):
        shutil.copy(ROOT / name, clone)
    return clone


@pytest.fixture
def tables(clone):
    return clone / "results/reference"


def change(path, rows, column, value):
    table = pd.read_csv(path)
    table.loc[table.eval(rows), column] = value
    table.to_csv(path, index=False)


def test_make_reference_stores_what_was_built_and_rewrites_the_pages(clone, tables, tmp_path):
    built = tmp_path / "another clone"
    for folder in ("paper/tables", "paper/figures", "figures"):
        (built / folder).mkdir(parents=True)
    change(Path(shutil.copy(tables / "calibration.csv", built / "paper/tables")), "n > 0", "coverage", 0.123)
    for name in ("paper/figures/calibration.pdf", "figures/calibration.png", "figures/rates.png"):
        (built / name).write_text("new")
    (clone / ".venv").symlink_to(sys.prefix)

    line = ["make", "reference", f"FROM={built}", "--old-file=.venv/.installed"]
    subprocess.run(line, cwd=clone, env=os.environ | {"MAKEFLAGS": ""}, check=True)
    assert "on average | 12.3% |" in read(tables / "calibration.md")
    assert pages.outdated(clone) == {}
    assert (clone / "figures/calibration.png").read_text() == "new"
    assert (clone / "figures/rates.png").read_bytes() == (ROOT / "figures/rates.png").read_bytes()


def test_a_page_without_its_marks_is_refused(clone):
    (clone / "docs/real_data.md").write_text("# Real data\n")
    with pytest.raises(ValueError, match=r"docs/real_data\.md lacks the marks"):
        pages.outdated(clone)


@pytest.mark.parametrize(
    ("ratio", "word"),
    [
        ((0.8, 0.7, 0.9), "beats"),
        ((0.8, 0.6, 1.1), "cannot be told from"),
        ((0.99, 0.98, 0.999), "ties"),
        ((2, 1.1, 4), "loses to"),
    ],
)
def test_a_win_needs_a_clear_margin(ratio, word):
    assert verb(Interval(*ratio)) == word


def test_the_pages_and_the_article_agree_on_what_a_tie_is():
    assert yaml.safe_load(read(ROOT / "config/config.yaml"))["claims"]["tie_margin"] == TIE_MARGIN


def test_each_kind_of_data_has_its_own_ratio(tables):
    path = tables / "real_laws.csv"
    change(path, "n > 0", "error", 1.0)
    change(path, "method == 'recover' and kind == 'skewed' and noise == 'gaussian' and part == 'reported'", "error", 2)
    by_kind = reported(tables).partition("\n### ")[0]
    ratios = dict(re.findall(r"^\| ([^`|]+) \| \d+ \| (\S+)", by_kind, re.MULTILINE))
    assert ratios.pop("skewed") == "2.00"
    assert set(ratios.values()) == {"1.00"}


def test_the_table_of_folders_is_the_workflows_plan(fresh):
    with (fresh.path / "Snakefile").open("a") as snakefile:
        snakefile.write(
            "\nimport json\n"
            "print(json.dumps([[job.study.folder, job.study.name, job.study.target, name]"
            " for name, job in PLAN.figures.items()]))\n"
        )
    printed, planned = fresh.run("--list-rules", compare={"real": {"parts": ["reported"]}}), defaultdict(set)
    for *study, figure in json.loads(re.search(r"^\[\[.*", printed, re.MULTILINE)[0]):
        planned[tuple(study)].add(figure)
    table = read(ROOT / "docs/replication.md").partition("## Which folder")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `([\w/]+)` \| `(\w+)` \| (.*?) \| `(\w+)` \|", table, re.MULTILINE)
    shown = {(folder, study, target): set(re.findall(r"\w+", figures)) for folder, study, figures, target in rows}
    assert shown == planned


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", read(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_least_python_that_make_accepts_suits_every_pin():
    least = ".".join(re.search(r"version_info >= \((.*?)\)", read(ROOT / "Makefile"))[1].split(", "))
    assert f"Python {least} or later" in read(ROOT / "README.md")
    for name in re.findall(r"^([\w.-]+)==", read(ROOT / "requirements.lock"), re.MULTILINE):
        for installed in metadata.distributions(name=name):
            assert least in SpecifierSet(installed.metadata.get("Requires-Python", "")), name


def test_the_version_is_the_same_everywhere():
    version = tomllib.loads(read(ROOT / "pyproject.toml"))["project"]["version"]
    assert f"\nversion: {version}\n" in read(ROOT / "CITATION.cff")
    assert f"This is version {version}." in read(ROOT / "docs/upgrading.md")
