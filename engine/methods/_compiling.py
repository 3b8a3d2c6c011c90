"""How hot loops are compiled. Only the private kernel modules import this, since numba is slow to load."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import numba
from numba.core import event

from seisdeck.engine.core.jobs import report_progress


class _WhileCompiling(event.Listener):  # type: ignore[misc]
    """Announces the wait, and lets our kernels alone use SIMD within one statement (an 8-tap sum)."""

    usual = numba.config.SLP_VECTORIZE

    def on_start(self, started: Any) -> None:
        if _is_ours(started):
            report_progress("Compiling a fast loop; this happens only on first use ...")
            numba.config.SLP_VECTORIZE = 1

    def on_end(self, ended: Any) -> None:
        if _is_ours(ended):
            numba.config.SLP_VECTORIZE = self.usual


def _is_ours(compiling: Any) -> bool:
    return str(compiling.data["dispatcher"].py_func.__module__).startswith("seisdeck")


def _skip_the_search_for_blas() -> None:
    """numba imports scipy.linalg just to learn if its np.convolve may use BLAS: 0.2 s on every run."""

    def missing() -> None:
        raise ImportError

    linalg = import_module("numba.np.linalg")
    with suppress(AttributeError):
        search, linalg.ensure_blas = linalg.ensure_blas, missing  # type: ignore[attr-defined]
        try:
            import_module("numba.np.arraymath")
        finally:
            linalg.ensure_blas = search  # type: ignore[attr-defined]


_skip_the_search_for_blas()
event.register("numba:compile", _WhileCompiling())


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the result on disk. Kernels release the GIL and never see NaN."""
    options = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(**options)(function)
