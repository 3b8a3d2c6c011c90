"""How hot loops are compiled. Only the private kernel modules import this, since numba is slow to load.

A program that uses seisdeck as a library may have numba code of its own, so nothing here may change
how that is compiled.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from seisdeck.engine.core.jobs import report_progress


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
