"""How hot loops are compiled. Only the private kernel modules import this, since numba is slow to load."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from seisdeck.engine.core.jobs import report_progress


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("seisdeck"):
            report_progress("Compiling a fast loop; this happens only on first use ...")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the result on disk. Kernels release the GIL and never see NaN."""
    options = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(**options)(function)
