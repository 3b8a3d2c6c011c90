"""Slow results, kept on disk beside the survey. Losing them loses only time, so no fault of the disk raises.

`kept(function, *inputs)` is `function(*inputs)`. An entry is named by a digest of the function's name, its
inputs and the engine's source, and holds a checksum and then the packed result.
"""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import ParamSpec, TypeVar

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import write_whole
from seisdeck.engine.core.fingerprints import code_fingerprint, fingerprint
from seisdeck.engine.core.packing import Unpackable, pack, unpack

Inputs = ParamSpec("Inputs")
Value = TypeVar("Value")

# Room for the results of some tens of lines, and little beside their records.
MOST_BYTES = 64_000_000
# The folder is trimmed whenever this share of its room has been written. No entry may be larger.
_SLACK = 1 / 8
# A file takes at least one block of the disk, so counting in blocks bounds their number too.
_BLOCK_BYTES = 4096
_CHECKSUM_BYTES = 32
_SUFFIX = ".kept"


class Cache:
    """The entries in one folder. With no folder, everything is computed."""

    def __init__(self, folder: Path | None = None, most_bytes: int = MOST_BYTES) -> None:
        self._folder, self._most, self._slack = folder, most_bytes, int(_SLACK * most_bytes)
        self._until_trim, self._lock = 0, threading.Lock()

    def kept(self, function: Callable[Inputs, Value], *inputs: Inputs.args, **named: Inputs.kwargs) -> Value:
        """As the module's `kept`, for work that is done after the stage's `run` has returned."""
        if "<" in function.__qualname__ or hasattr(function, "__self__"):
            raise TypeError(f"{function.__qualname__} may depend on more than its arguments")
        path = None
        if self._folder:
            with _going_without():
                call = code_fingerprint(), function.__module__, function.__qualname__, inputs, named
                path = self._folder / (fingerprint(call).hex()[:40] + _SUFFIX)
        if path:
            with suppress(OSError, ValueError):
                return unpack(self._read(path))
        value = function(*inputs, **named)
        if path:
            with _going_without(), suppress(SeisdeckError):
                self._write(path, pack(value))
        return value

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Make this the cache of `kept`, in this thread and in those of `jobs.each`."""
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    def _read(self, path: Path) -> bytes:
        if not path.is_file() or path.stat().st_size > self._slack:
            raise FileNotFoundError(path)
        whole = path.read_bytes()
        content = whole[_CHECKSUM_BYTES:]
        if whole[:_CHECKSUM_BYTES] != _checksum(path, content):
            raise ValueError("damaged")
        with suppress(OSError):
            os.utime(path, follow_symlinks=os.utime not in os.supports_follow_symlinks)  # now the last to go
        return content

    def _write(self, path: Path, content: bytes) -> None:
        size = _CHECKSUM_BYTES + len(content)
        if size > self._slack:
            return
        with self._lock:
            if self._until_trim < _in_blocks(size):
                self._trim(path.parent)
                self._until_trim = self._slack
            self._until_trim -= _in_blocks(size)
        path.unlink(missing_ok=True)  # a link in its place must not be written through
        write_whole(path, _checksum(path, content) + content, durable=False)

    def _trim(self, folder: Path) -> None:
        """Make room, by deleting the entries unused for longest, and what a crash left half written."""
        entries = []
        for path in [*folder.glob(f"*{_SUFFIX}"), *folder.glob(f".*{_SUFFIX}.*.part")]:
            with suppress(OSError):
                status = path.lstat()
                entries.append((status.st_mtime_ns, _in_blocks(status.st_size), path))
        room = self._most - self._slack
        for _, size, path in sorted(entries, reverse=True):
            if (room := room - size) < 0:
                with suppress(OSError):
                    path.unlink()


_current: ContextVar[Cache] = ContextVar("cache", default=Cache())  # noqa: B039


def kept(function: Callable[Inputs, Value], *inputs: Inputs.args, **named: Inputs.kwargs) -> Value:
    """`function(*inputs)`, from the disk if this code has worked it out for this survey's folder before.

    The function must stand at the top of its module, depend on its arguments alone, and return any findings
    that it has. Arguments and result are what `packing` takes; an argument may also be a line or a gather.
    """
    return _current.get().kept(function, *inputs, **named)


def current_cache() -> Cache:
    return _current.get()


def cache_beside(survey: Path) -> Cache:
    """The cache of a survey file. There is none for a survey that is only in memory, or if turned off."""
    wanted = os.environ.get("SEISDECK_CACHE", "").lower() not in ("off", "0", "no", "false")
    is_stored = survey.suffix.lower() == ".toml" and os.path.isfile(survey)  # noqa: PTH113
    return _cache_in(survey.absolute().parent / ".seisdeck" / "cache" if wanted and is_stored else None)


@cache
def _cache_in(folder: Path | None) -> Cache:
    return Cache(folder)


@contextmanager
def _going_without() -> Iterator[None]:
    try:
        yield
    except OSError:
        pass
    except Unpackable:
        if os.environ.get("SEISDECK_DEBUG"):
            raise


def _checksum(path: Path, content: bytes) -> bytes:
    """It covers the name too, so that one entry cannot pass for another."""
    return hashlib.sha256(path.name.encode() + content).digest()


def _in_blocks(size: int) -> int:
    return max(1, -(-size // _BLOCK_BYTES)) * _BLOCK_BYTES
