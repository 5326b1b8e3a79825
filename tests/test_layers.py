"""Imports run one way: each part of the library uses only what stands below it."""

import ast
import re

import pytest

from distshrink.pipeline.sources import PACKAGE, imported_files

LAYERS = [
    ["experiments"],
    ["pipeline"],
    ["__init__", "__main__"],
    ["cli"],
    ["api", "estimator", "tables"],
    ["results"],
    ["fit"],
    ["families"],
    ["wide"],
    ["checks", "settings"],
    ["laws"],
    ["observations"],
    ["noise"],
    ["distributions", "metrics"],
    ["shrinkage"],
    ["tensors"],
    ["numerics"],
    ["archive", "containers", "memory"],
    ["arrays", "exceptions", "files", "lazy"],
]
DEPTHS = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}
FAMILIES = ["grid", "mixture", "network"]
STUDY_GROUPS = ["report", "leaderboard", "calibration", "real_data", "comparison", "extensions", "paper", "common"]


def imports_under(path):
    """Pairs of a file and a file that it imports, relative to the package."""
    for file in path.rglob("*.py") if path.is_dir() else [path.with_suffix(".py")]:
        for other in imported_files(ast.parse(file.read_bytes())):
            yield file.relative_to(PACKAGE), other.relative_to(PACKAGE).with_suffix("")


def test_every_part_has_a_layer():
    assert {file.relative_to(PACKAGE).with_suffix("").parts[0] for file in PACKAGE.rglob("*.py")} == set(DEPTHS)


@pytest.mark.parametrize("part", DEPTHS)
def test_a_part_imports_only_from_below(part):
    others = [(file, other.parts[0]) for file, other in imports_under(PACKAGE / part)]
    assert [(file, other) for file, other in others if other != part and DEPTHS[other] <= DEPTHS[part]] == []


@pytest.mark.parametrize("family", FAMILIES)
def test_no_family_imports_another(family):
    used = {other.parts[1] for _, other in imports_under(PACKAGE / "laws" / family) if other.parts[0] == "laws"}
    assert used & set(FAMILIES) == {family}


@pytest.mark.parametrize("group", STUDY_GROUPS)
def test_the_studies_import_one_way(group):
    imported = (other.parts for _, other in imports_under(PACKAGE / "experiments" / group))
    used = {parts[1] for parts in imported if parts[0] == "experiments"}
    assert used <= set(STUDY_GROUPS[STUDY_GROUPS.index(group) :])


@pytest.fixture(scope="module")
def library():
    """The source of each file, by its first folder."""
    files = ((file.relative_to(PACKAGE).parts[0], file) for file in PACKAGE.rglob("*.py"))
    return [(part, file.read_text(encoding="utf-8")) for part, file in files if part not in ("experiments", "pipeline")]


def public_classes(source):
    return re.findall(r"^class ([A-Z]\w*)", source, re.MULTILINE)


def test_a_class_name_has_one_meaning(library):
    names = [name for _, source in library for name in public_classes(source)]
    assert len(names) > 100 and {name for name in names if names.count(name) > 1} == set()


def test_no_caller_tests_the_type_of_a_law_or_a_map(library):
    laws = {name for part, source in library for name in public_classes(source) if part == "laws" or "Law" in name}
    arguments = " ".join(found for _, source in library for found in re.findall(r"isinstance\([^,]+,([^)]*)", source))
    tested = set(re.findall(r"\w+", arguments))
    assert "str" in tested and tested & laws == set()
