"""Telling which traces of a file belong together."""

from itertools import pairwise

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.formats.trace_file import TraceFile

_TRACES_PER_PAGE = 1000


def gathers_in(file: TraceFile) -> list[tuple[Array, str]]:
    """The gathers that a file is sorted into: runs of one CDP, record or source position."""
    best: list[tuple[Array, str]] = []
    for key, word in (("cdp", "CDP"), ("record", "record"), ("source_x", "source")):
        values = np.nan_to_num(file.headers.get(key, np.zeros(1)))
        edges = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), len(file)]
        single = len(edges) == 2 and key == "cdp" and values[0] != 0
        if single or (len(best) < 2 and 1 < len(edges) - 1 <= len(file) / 1.5 and file.format != "SEG-2"):
            best = [
                (np.arange(first, last), f"{word} {values[first]:.10g}") for first, last in pairwise(edges)
            ]
    if len(best) > 1 or len(file) <= 2 * _TRACES_PER_PAGE:
        return best or [(np.arange(len(file)), "")]
    edges = [*range(0, len(file), _TRACES_PER_PAGE), len(file)]
    return [(np.arange(first, last), f"traces {first + 1}-{last}") for first, last in pairwise(edges)]
