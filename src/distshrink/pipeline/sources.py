"""Which source files and packages a job depends on, so that a change reruns those jobs and no others."""

import ast
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def imported_files(tree: ast.AST) -> Iterator[Path]:
    """The package's own files named by import statements, late imports included."""
    return (file_of(module) for module in _modules(_statements(tree)) if module.split(".")[0] == PACKAGE.name)


def imported_packages(tree: ast.AST) -> set[str]:
    """The other packages named by import statements, without the standard library."""
    return {module.split(".")[0] for module in _modules(_statements(tree))} - {PACKAGE.name, *sys.stdlib_module_names}


@cache
def file_of(name: str) -> Path:
    """The file behind the package's own module, module.name or module:name."""
    module = name.partition(":")[0]
    stem = PACKAGE.joinpath(*module.split(".")[1:])
    for candidate in (stem / "__init__.py", stem.with_suffix(".py")):
        if candidate.is_file():
            return candidate
    return file_of(module.rpartition(".")[0])


def with_imports(paths: Iterable[Path]) -> list[Path]:
    """The files, and every file of the package that Python runs in order to import them."""
    found = {(path, True) for path in paths}
    pending = list(found)
    while pending:
        new = _direct_imports(*pending.pop()) - found
        found |= new
        pending += new
    return sorted({path for path, _ in found})


def packages_of(paths: Iterable[Path]) -> list[str]:
    return sorted({package for path in paths for package in _packages(path)})


@cache
def _direct_imports(path: Path, named: bool) -> frozenset[tuple[Path, bool]]:
    """An `__init__.py` that is only passed through does not run the imports that it puts off until first use."""
    statements = [node for node in _parse(path).body if named or not _is_put_off(node)]
    imported = {(file, True) for node in statements for file in imported_files(node)}
    above = (folder / "__init__.py" for folder in path.parents if folder.is_relative_to(PACKAGE))
    return frozenset(imported | {(file, False) for file in above if file.is_file()})


def _is_put_off(node: ast.stmt) -> bool:
    return isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As `ast.walk`, but without the expressions, which are most of a file and hold no import statement."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


def _modules(nodes: Iterable[ast.AST]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:  # ruff forbids relative imports in the package
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@cache
def _packages(path: Path) -> set[str]:
    return imported_packages(_parse(path))


@cache
def _parse(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), filename=path)
