"""A fingerprint of a function that changes only when its code does."""

import ast
import hashlib
import importlib.util
from functools import cache
from pathlib import Path

from distshrink.pipeline.sources import imported_files, imported_packages, packages_of, with_imports
from distshrink.pipeline.versions import pins


@cache
def fingerprint(function: str) -> str:
    """A hash of the function, what it uses from its own file, and the library files and packages that these import.

    Adding another function to the file leaves it unchanged, and the file is read but never run.
    """
    module, name = function.split(":")
    try:
        spec = importlib.util.find_spec(module)
    except ModuleNotFoundError:
        spec = None
    if spec is None or spec.origin is None:
        raise LookupError(f"{function}: there is no module {module!r}")
    statements = ast.parse(Path(spec.origin).read_bytes(), filename=spec.origin).body
    if not any(name in _defined(statement) for statement in statements):
        raise LookupError(f"{function}: {spec.origin} does not define {name!r}")
    names: set[str] = set()
    wanted = {name}
    while wanted != names:
        names = wanted
        # A statement that defines nothing, such as a bare call, may affect anything.
        used = [statement for statement in statements if not _defined(statement) or _defined(statement) & names]
        wanted = names | {node.id for statement in used for node in ast.walk(statement) if isinstance(node, ast.Name)}
    files = with_imports(path for statement in used for path in imported_files(statement))
    code = [_relevant_text(statement, names) for statement in used]
    packages = set(packages_of(files)).union(*map(imported_packages, used))
    code += sorted({pin for package in packages for pin in pins(package)})
    return hashlib.sha256("\n".join(code).encode() + b"".join(path.read_bytes() for path in files)).hexdigest()


def _defined(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return set(map(_bound_name, statement.names)) - {"*"}
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        return {
            node.id for node in ast.walk(statement) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        }
    return set()


def _bound_name(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


def _relevant_text(statement: ast.stmt, names: set[str]) -> str:
    if isinstance(statement, ast.ImportFrom):
        return f"{statement.module} {[ast.unparse(alias) for alias in statement.names if _bound_name(alias) in names]}"
    return ast.unparse(statement)
