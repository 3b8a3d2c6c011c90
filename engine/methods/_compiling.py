"""How hot loops are compiled. Only the private kernel modules import this, since numba is slow to load.

A program that uses seisdeck as a library may have numba code of its own, so nothing here may change
how that is compiled.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import count
from typing import Any

import numba
import numpy as np
from llvmlite import binding
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from seisdeck.engine.core.jobs import report_progress
from seisdeck.engine.methods import _lane_code  # noqa: F401


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the result on disk. Kernels release the GIL and never see NaN."""
    options = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write the cache
        dispatcher = numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher.compile = _our_settings(dispatcher)(dispatcher.compile)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A part of the kernels in its own file. It must not allocate, so its arrays need no reference counts."""
    return numba.njit(nogil=True, fastmath=True, error_model="numpy", _nrt=False)(function)


def machine_code(function: Callable[..., None], types: Sequence[tuple[str, int]], entry: str) -> bytes:
    """An object file for `_standalone`. Its `entry` takes pointers: to all the shapes, then to each array.

    Raises RuntimeError if the code needs anything of numba's at run time.
    """
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten(), 3, "static", "large"
    )
    inner, sizes = inlined(function), count()
    names = [f"array{number}" for number in range(len(types))]
    shapes = ["".join(f"shapes[{next(sizes)}], " for _ in range(dimensions)) for _, dimensions in types]
    arrays = ", ".join(f"carray({name}, ({shape}))" for name, shape in zip(names, shapes, strict=True))
    # numba cannot unpack a varying number of arguments, so the caller is written out.
    caller = eval(
        f"lambda shapes, {', '.join(names)}: inner({arrays})", {"inner": inner, "carray": numba.carray}
    )
    pointers = [numba.types.CPointer(numba.from_dtype(np.dtype(kind))) for kind, _ in [("i8", 1), *types]]
    with _our_settings(inner):
        compiled = numba.cfunc(numba.void(*pointers), error_model="numpy")(caller)
        module = binding.parse_assembly(compiled.inspect_llvm(), binding.create_context())
        module.get_function(compiled.native_name).name = entry
        for value in [*module.functions, *module.global_variables]:
            if not value.is_declaration and value.name != entry:
                value.linkage = "internal"
        # With the rest private, the optimiser can see that nothing raises, and drops the handling.
        builder = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(0))
        passes = binding.create_new_module_pass_manager()
        passes.add_ipsccp_pass()
        passes.add_simplify_cfg_pass()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(module, builder)
        needed = [one.name for one in [*module.functions, *module.global_variables] if one.is_declaration]
        if foreign := [name for name in needed if not name.startswith("llvm.")]:
            raise RuntimeError(f"{function.__name__} needs {', '.join(foreign)}")
        return bytes(machine.emit_object(module))


@contextmanager
def _our_settings(dispatcher: Any) -> Iterator[None]:
    """While one kernel compiles, announce the wait and allow SIMD within a statement (an 8-tap sum).

    numba has that setting only for the whole process. Its compiler lock keeps every other thread from
    compiling until the setting is back.
    """
    with global_compiler_lock, event.install_listener("numba:compile", _Announcer(dispatcher)):
        usual, numba.config.SLP_VECTORIZE = numba.config.SLP_VECTORIZE, 1
        try:
            yield
        finally:
            numba.config.SLP_VECTORIZE = usual


class _Announcer(event.Listener):  # type: ignore[misc]
    """Tells the user of a real compilation. Loading a kernel from the disk raises no event."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self._dispatcher:
            report_progress("Compiling a fast loop; this happens only on first use ...")

    def on_end(self, ended: Any) -> None:
        pass


def _skip_the_search_for_blas() -> None:
    """numba imports scipy.linalg just to learn if its np.convolve may use BLAS, which slows every run."""

    def missing() -> None:
        raise ImportError

    with suppress(AttributeError, ImportError):
        linalg = import_module("numba.np.linalg")
        search, linalg.ensure_blas = linalg.ensure_blas, missing  # type: ignore[attr-defined]
        try:
            import_module("numba.np.arraymath")
        finally:
            linalg.ensure_blas = search  # type: ignore[attr-defined]


# numba remembers the answer, so only the `seisdeck` command may skip the search. It sets this variable
# to its process number, which no child process shares.
if os.environ.get("SEISDECK_PROCESS") == str(os.getpid()):
    _skip_the_search_for_blas()
