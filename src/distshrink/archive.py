"""Fitted objects in a file with no pickle: a NumPy archive of arrays, and a JSON header that refers to them."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from distshrink.files import PathLike, atomic_path

Class = TypeVar("Class", bound=type)

_KINDS = ("result", "denoiser")
_CLASSES: dict[str, type] = {}
_TAGS: dict[type, str] = {}


def storable(tag: str) -> Callable[[Class], Class]:
    """Lets a dataclass or named tuple be saved. Only such classes are ever built from a file.

    The tag and the names of the fields are the file's format: never rename one, and give a new field a default.
    """

    def register(cls: Class) -> Class:
        _CLASSES[tag], _TAGS[cls] = cls, tag
        return cls

    return register


def write(path: PathLike, kind: str, version: int, contents: dict[str, Any]) -> None:
    arrays: dict[str, Any] = {}

    def encode(value: Any) -> Any:
        if type(value) in _TAGS:
            names = value._fields if hasattr(value, "_fields") else [field.name for field in dataclasses.fields(value)]
            return {"class": _TAGS[type(value)], "fields": {name: encode(getattr(value, name)) for name in names}}
        if isinstance(value, np.ndarray):
            name = f"array{len(arrays)}"
            arrays[name] = value
            return {"array": name}
        if isinstance(value, dict):
            return {"items": [[encode(key), encode(item)] for key, item in value.items()]}
        if isinstance(value, tuple):
            return {"tuple": [encode(item) for item in value]}
        if isinstance(value, list):
            return [encode(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value

    header = {"format": f"distshrink-{kind}", "version": version} | {key: encode(contents[key]) for key in contents}
    header["checksum"] = _checksum(header, arrays)
    text = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        np.savez(file, header=text, **arrays)


def read(path: PathLike, kind: str, newest: int, restore: Callable[[dict[str, Any]], Any]) -> Any:
    """What `restore` makes of the contents, which include their "version"."""
    with Path(path).open("rb") as file:
        try:
            with np.load(file, allow_pickle=False) as archive:
                if member := archive.zip.testzip():  # NumPy skips the checksum of a member that it reads in part
                    raise ValueError(f"{member} fails its checksum")
                text = archive["header"].tobytes()
                header = json.loads(text)
                found, version = header["format"].removeprefix("distshrink-"), header["version"]
                if found == kind and version in range(1, newest + 1):
                    if "checksum" in header and header["checksum"] != _checksum(header, archive):
                        raise ValueError("the contents have changed since they were saved")
                    return restore(json.loads(text, object_hook=lambda entry: _decode(entry, archive)))
                if found not in _KINDS or type(version) is not int or version < 1:
                    raise ValueError("the header names no format of ours")
        except ImportError:  # the fault is not the file's
            raise
        except Exception as error:  # damaged bytes can make zipfile, NumPy and the classes raise anything
            raise ValueError(f"{path} is not a saved {kind}, or is damaged") from error
    if found != kind:
        raise ValueError(
            f"{path} is a saved {found}: open a result with distshrink.load, a denoiser with Denoiser.load"
        )
    raise ValueError(f"{path} has format version {version}, and this release reads up to {newest}; upgrade distshrink")


def _checksum(header: dict[str, Any], arrays: Mapping[str, Any]) -> str:
    """The archive's own checksums miss a file that was changed and packed again. Early releases wrote none of these."""
    total = hashlib.sha256(
        json.dumps({key: header[key] for key in header if key != "checksum"}, sort_keys=True).encode()
    )
    for name in sorted(set(arrays) - {"header"}):
        array = arrays[name]
        total.update(f"{name} {array.dtype.str} {array.shape}".encode())
        total.update(array.tobytes())
    return total.hexdigest()


def _decode(entry: dict[str, Any], archive: Any) -> Any:
    match list(entry):
        case ["array"]:
            return archive[entry["array"]]
        case ["class", "fields"]:
            return _CLASSES[entry["class"]](**entry["fields"])
        case ["items"]:
            return dict(entry["items"])
        case ["tuple"]:
            return tuple(entry["tuple"])
    return entry
