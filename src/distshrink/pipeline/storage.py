"""Intermediate results, in formats where a cut-off file cannot pass for a whole one."""

import json
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from distshrink.arrays import Array
from distshrink.files import PathLike, atomic_path, write_text

Row = dict[str, Any]
Arrays = dict[str, Array]


class DamagedResultError(ValueError):
    def __init__(self, path: PathLike) -> None:
        super().__init__(f"{path} is truncated or damaged; delete it and run again to recompute it")


def save_arrays(path: PathLike, arrays: Mapping[str, Any]) -> None:
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **arrays)


def load_arrays(path: PathLike) -> Arrays:
    try:
        with Path(path).open("rb") as file, np.load(file) as archive:
            return dict(archive)
    except (zipfile.BadZipFile, EOFError, ValueError):
        raise DamagedResultError(path) from None


def save_rows(path: PathLike, rows: list[Row]) -> None:
    write_text(path, json.dumps(rows))


def load_rows(paths: Iterable[PathLike]) -> list[Row]:
    rows = []
    for path in paths:
        try:
            rows += json.loads(Path(path).read_bytes())
        except ValueError:
            raise DamagedResultError(path) from None
    return rows


def save(path: str, result: Any) -> None:
    (save_arrays if path.endswith(".npz") else save_rows)(path, result)


def load(paths: str | Sequence[str]) -> Arrays | list[Arrays] | list[Row]:
    """Files of rows are joined, and files of arrays are kept apart."""
    if isinstance(paths, str):
        return load_arrays(paths) if paths.endswith(".npz") else load_rows([paths])
    return [load_arrays(path) for path in paths] if paths and paths[0].endswith(".npz") else load_rows(paths)
