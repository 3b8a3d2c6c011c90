"""Digests that change whenever a value does, or the code that works on it."""

import hashlib
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import checkpoint
from seisdeck.engine.core.packing import pack
from seisdeck.engine.core.traces import Gather, Line

Value = TypeVar("Value")

# Where each numerical library states its version. Importing them to ask would take a second.
_VERSION_FILES = {"numpy": "version.py", "scipy": "version.py", "numba": "_version.py"}
# Bytes from which an array is digested where it lies, and not copied first.
_LARGE = 1 << 16

_of_samples: dict[int, bytes] = {}


@dataclass(frozen=True)
class Deferred(Generic[Value]):
    """An argument that follows wholly from the others. It adds nothing to a key, and is made only if used."""

    get: Callable[[], Value]


def fingerprint(value: object) -> bytes:
    """The SHA-256 of anything that `pack` takes, with lines and gathers counting by their content."""
    return hashlib.sha256(pack(value, _standing_in)).digest()


@cache
def code_fingerprint(package: Path = Path(__file__).parents[1]) -> bytes:
    """Of every source file of the engine, and of the numerical libraries' versions.

    Raises OSError if there is no source to read.
    """
    sources = sorted((path.relative_to(package).as_posix(), path) for path in package.rglob("*.py"))
    if not sources:
        raise FileNotFoundError(package)
    for library, name in _VERSION_FILES.items():
        if (found := find_spec(library)) and found.origin:
            stated = Path(found.origin).with_name(name)
            sources.append((library, stated if stated.exists() else Path(found.origin)))
    return fingerprint([(name, path.read_bytes()) for name, path in sources])


def _standing_in(value: object) -> bytes | None:
    if isinstance(value, Deferred):
        return b""
    if isinstance(value, Line):
        return value.remember("fingerprint", partial(_of_line, value))
    if isinstance(value, Gather):
        samples = _remembered(value.samples)
        return fingerprint(("gather", samples, value.dt, value.start, dict(value.headers), value.live))
    if isinstance(value, np.ndarray) and value.nbytes >= _LARGE and value.dtype != object:
        return _of_array(value)
    return None


def _of_line(line: Line) -> bytes:
    gathers = []
    for number in range(len(line)):
        checkpoint()
        gather = line[number]
        gathers.append((_remembered(gather.samples), gather.live, gather.dt, gather.start))
    return fingerprint(("line", dict(line.headers), list(line.groups), list(line.labels), gathers))


def _remembered(samples: Array) -> bytes:
    """A gather's samples are never changed in place, so they are digested once for as long as they live."""
    if id(samples) not in _of_samples:
        _of_samples[id(samples)] = _of_array(samples)
        weakref.finalize(samples, _of_samples.pop, id(samples), None)
    return _of_samples[id(samples)]


def _of_array(array: Array) -> bytes:
    digest = hashlib.sha256(f"{array.dtype.str}{array.shape}".encode())
    digest.update(np.ascontiguousarray(array).data)
    return digest.digest()
