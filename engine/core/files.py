"""Files on any system: their names, and writing so that a crash or a full disk leaves them whole."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from seisdeck.engine.core.errors import SeisdeckError

Stamp = tuple[int, int, int] | None
# Python holds a byte of a file name that is not UTF-8 as the lone surrogate U+DC00 + byte.
_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


def legible(name: str) -> str:
    """A file name as text that can be stored. Bytes that are not UTF-8 are read as Latin-1."""
    return name.translate(_LATIN_1)


def is_sidecar(path: Path) -> bool:
    """Whether this is the `._NAME` in which macOS keeps NAME's attributes on a stick or a share."""
    return path.name.startswith("._")


def stamp(path: Path) -> Stamp:
    """Something that changes whenever the file does; None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ino


@contextmanager
def replacing(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """Open a scratch file that takes the place of `path` only once it is complete.

    With `durable` the bytes are on the disk, not just in its cache, before the block ends.
    """
    target = path.resolve()
    scratch = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        if target.exists() and not target.is_file():
            raise SeisdeckError("is not an ordinary file", "Give a file name to write to.", file=path)
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        target.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("xb") as stream:
            yield stream
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, scratch)
        scratch.replace(target)
        if durable:
            _flush_folder(target.parent)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        fix = "Free some disk space" if full else "Make it writable, or copy the project elsewhere"
        cause = f"cannot be written ({error.strerror or error})"
        raise SeisdeckError(cause, f"Any earlier version is unchanged. {fix}.", file=path) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_whole(path: Path, content: bytes, durable: bool = True) -> None:
    """Replace a file's content in one step."""
    with replacing(path, durable) as stream:
        stream.write(content)


def _flush_folder(folder: Path) -> None:
    # Windows and some network disks cannot flush a folder; the rename is atomic all the same.
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
