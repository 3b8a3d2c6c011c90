"""Kernels that run without numba once it has compiled them, since starting it takes longer than many jobs.

numba's machine code is kept on disk, and later runs load it with `_object_file`. Such a kernel cannot
allocate, raise or return: it is given arrays to fill. Off Linux on x86-64, and under numba's debugging
variables, it is an ordinary kernel.
"""

import ctypes
import hashlib
import marshal
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from seisdeck.engine.methods._object_file import load_function

ENTRY = "seisdeck_entry"
Types = tuple[tuple[str, int], ...]
"""The dtype and the number of dimensions of each argument."""

_DIGEST_BYTES = 32
_LOADING = threading.Lock()


def standalone(function: Callable[..., None]) -> Callable[..., None]:
    """A kernel whose arguments are all C-contiguous arrays. It releases the GIL, and never sees NaN."""
    loaded: dict[Types, Callable[..., None]] = {}

    def call(*arrays: Any) -> None:
        if not all(array.flags.c_contiguous and array.flags.aligned for array in arrays):
            raise ValueError(f"{function.__name__} needs contiguous arrays")
        types = tuple((array.dtype.str, array.ndim) for array in arrays)
        if types not in loaded:
            with _LOADING:
                if types not in loaded:
                    loaded[types] = _load(function, types)
        loaded[types](*arrays)

    return call


def _load(function: Callable[..., None], types: Types) -> Callable[..., None]:
    tuned = any(name.startswith("NUMBA_") and name != "NUMBA_CACHE_DIR" for name in os.environ)
    if sys.platform == "linux" and os.uname().machine == "x86_64" and not tuned:
        # Another llvmlite may lack a function or write other code; numba's own way still works then.
        with suppress(RuntimeError, OSError, AttributeError, TypeError):
            return _linked(function, types)
    from seisdeck.engine.methods._compiling import kernel

    return kernel(function)


def _linked(function: Callable[..., None], types: Types) -> Callable[..., None]:
    processor = _processor()
    source, code = Path(function.__code__.co_filename), function.__code__
    # The kernel's own file holds its constants; these others hold how it is compiled and called.
    others = [Path(__file__).with_name(f"{name}.py") for name in ("_standalone", "_compiling", "_lane_code")]
    texts = [path.read_bytes() for path in (source, *others)]
    key = marshal.dumps((texts, code.co_code, types, processor), 0)
    kind = hashlib.sha256(repr((types, processor)).encode()).hexdigest()[:8]
    name = f"{source.stem}.{function.__name__}-{kind}.kernel"
    compiled = next(filter(None, (_read(folder / name, key) for folder in _folders(source))), None)
    if compiled is None:
        from seisdeck.engine.methods._compiling import machine_code

        compiled = machine_code(function, types, ENTRY)
        any(_write(folder / name, key, compiled) for folder in _folders(source))
    address, memory = load_function(compiled, ENTRY)
    entry = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * (len(types) + 1))(address)

    def call(*arrays: Any, _owner: object = memory) -> None:  # the code lasts as long as its memory
        shapes = np.array([size for array in arrays for size in array.shape], np.int64)
        entry(shapes.ctypes.data, *[array.ctypes.data for array in arrays])

    return call


def _processor() -> list[str]:
    """The processor's model and the instructions that it has. Code for another might not run."""
    with Path("/proc/cpuinfo").open(encoding="ascii", errors="replace") as lines:
        found = [line for line in takewhile(str.strip, lines) if line.startswith(("model", "flags"))]
    if not any(line.startswith("flags") for line in found):
        raise RuntimeError("the processor's instructions are not listed")
    return found


def _folders(source: Path) -> Iterator[Path]:
    """Where to keep code, as numba would: the folder that the user names, or else the first writable."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(named)
        return
    yield source.parent / "__pycache__"
    from platformdirs import user_cache_path

    yield user_cache_path("seisdeck") / "kernels"


def _read(path: Path, key: bytes) -> bytes | None:
    """The code in a file, unless it is stale or damaged: running either would be fatal."""
    with suppress(OSError):
        content = path.read_bytes()
        digest, code = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
        return code if digest == hashlib.sha256(key + code).digest() else None
    return None


def _write(path: Path, key: bytes, code: bytes) -> bool:
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(hashlib.sha256(key + code).digest() + code)
        return True
    return False
