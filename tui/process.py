"""The `seisdeck` process: settings that make short runs quick, and that a library must not impose."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def run() -> None:
    """Run the command line, and end without tearing the interpreter down, which takes numba 0.3 s."""
    # We spread gathers over the cores ourselves; BLAS threads would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Textual holds each repaint until its next frame, which at the usual rate is a third of our budget.
    os.environ.setdefault("TEXTUAL_FPS", "250")
    os.environ["SEISDECK_PROCESS"] = str(os.getpid())  # lets `methods._compiling` load numba faster
    gc.set_threshold(200_000)
    with suppress(OSError, AttributeError, TypeError):
        # Otherwise glibc hands each gather's memory back to the system, and faults it in again.
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 16 << 20)
        ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 64 << 20)
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)  # what one thread frees, another can use
    from seisdeck.tui.cli import main

    status = 0
    try:
        main()
    except SystemExit as ending:
        status = ending.code if isinstance(ending.code, int) else int(ending.code is not None)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
    os._exit(status)
