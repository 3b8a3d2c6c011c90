"""Kernels that run without numba once it has compiled them, since starting it takes longer than many jobs.

numba's machine code is kept on disk, and later runs load it with llvmlite, which starts far sooner.
Such a kernel cannot allocate, raise or return: it is given arrays to fill. Off Linux, where this is untested,
and under numba's debugging variables, it is an ordinary kernel.
"""

import ctypes
import hashlib
import marshal
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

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
    if sys.platform == "linux" and not tuned:
        # Another llvmlite may lack a function or not know the processor; numba's own way still works then.
        with suppress(RuntimeError, OSError, AttributeError, TypeError):
            return _linked(function, types)
    from seisdeck.engine.methods._compiling import kernel

    return kernel(function)


def _linked(function: Callable[..., None], types: Types) -> Callable[..., None]:
    import llvmlite
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    processor, features = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        processor, features, opt=3, jit=True
    )
    source, code = Path(function.__code__.co_filename), function.__code__
    # The kernel's own file holds its constants; this one and its sibling hold how it is called.
    texts = [
        path.read_bytes() for path in (source, Path(__file__), Path(__file__).with_name("_compiling.py"))
    ]
    key = marshal.dumps((texts, code.co_code, types, processor, features, llvmlite.__version__), 0)
    kind = hashlib.sha256(repr((types, processor)).encode()).hexdigest()[:8]
    paths = [folder / f"{source.stem}.{function.__name__}-{kind}.kernel" for folder in _folders(source)]
    compiled = next(filter(None, (_read(path, key) for path in paths)), None)
    if compiled is None:
        from seisdeck.engine.methods._compiling import machine_code

        compiled = machine_code(function, types, machine, ENTRY)
        any(_write(path, key, compiled) for path in paths)
    engine = binding.create_mcjit_compiler(binding.parse_assembly("", binding.create_context()), machine)
    engine.add_object_file(binding.ObjectFileRef.from_data(compiled))
    engine.finalize_object()
    entry = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * (len(types) + 1))(engine.get_function_address(ENTRY))

    def call(*arrays: Any, _owner: object = engine) -> None:  # the code lasts as long as its engine
        shapes = np.array([size for array in arrays for size in array.shape], np.int64)
        entry(shapes.ctypes.data, *[array.ctypes.data for array in arrays])

    return call


def _folders(source: Path) -> list[Path]:
    """Where to keep code, as numba would: the folder that the user names, or else the first writable."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(named)]
    from platformdirs import user_cache_path

    return [source.parent / "__pycache__", user_cache_path("seisdeck") / "kernels"]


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
