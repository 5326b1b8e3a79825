"""Imports run one way: each part of the library uses only what stands below it."""

import ast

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
    ["wide"],
    ["checks", "settings"],
    ["laws"],
    ["observations"],
    ["noise"],
    ["distributions", "metrics"],
    ["shrinkage"],
    ["tensors"],
    ["numerics"],
    ["archive", "containers"],
    ["arrays", "exceptions", "files", "lazy"],
]
DEPTHS = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}
FAMILIES = ["grid", "mixture", "network"]
STUDY_GROUPS = ["report", "calibration", "real_data", "comparison", "extensions", "paper", "common"]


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
