"""Telling which traces of a file belong together."""

from itertools import pairwise

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.geometry.strays import RARE
from seisdeck.engine.formats.trace_file import TraceFile

_TRACES_PER_PAGE = 1000


def gathers_in(file: TraceFile) -> list[tuple[Array, str]]:
    """The gathers that a file is sorted into: runs of one CDP, record or source position."""
    best: list[tuple[Array, str]] = []
    for key, word in (("cdp", "CDP"), ("record", "record"), ("source_x", "source")):
        values = _steadied(np.nan_to_num(file.headers.get(key, np.zeros(1))))
        changes = np.flatnonzero(np.diff(values)) + 1
        if key == "cdp" and len(changes) and _one_shot_across(file, changes):
            continue
        single = len(changes) == 0 and key == "cdp" and values[0] != 0
        if single or (len(best) < 2 and 1 < len(changes) + 1 <= len(file) / 1.5 and file.format != "SEG-2"):
            runs = pairwise([0, *changes.tolist(), len(file)])
            best = [(np.arange(first, last), f"{word} {values[first]:.10g}") for first, last in runs]
    if len(best) > 1 or len(file) <= 2 * _TRACES_PER_PAGE:
        return best or [(np.arange(len(file)), "")]
    edges = [*range(0, len(file), _TRACES_PER_PAGE), len(file)]
    return [(np.arange(first, last), f"traces {first + 1}-{last}") for first, last in pairwise(edges)]


def _steadied(values: Array) -> Array:
    """Gather numbers without garbled ones: a lone trace out of sequence joins the gather beside it."""
    differs = np.diff(values) != 0
    lone = np.flatnonzero(np.append(differs, True) & np.append(True, differs))
    if not 0 < len(lone) <= RARE * len(values):
        return values
    usual = np.delete(values, lone)
    # The ends of a line have true gathers of one trace, whose numbers follow on from the rest.
    reach = np.ptp(usual) + len(lone) * np.abs(np.diff(usual)).max(initial=0)
    before, after = values[np.maximum(lone - 1, 0)], values[np.minimum(lone + 1, len(values) - 1)]
    garbled = (before == after) | (np.abs(values[lone] - np.median(usual)) > reach)
    steadied = values.copy()
    steadied[lone[garbled]] = np.where(lone > 0, before, after)[garbled]
    return steadied


def _one_shot_across(file: TraceFile, changes: Array) -> bool:
    """Whether the source stays put where the CDP number changes, as in a shot record that was binned."""
    headers = file.headers
    placed = np.nan_to_num(headers.get("receiver_x", 0.0)).any() and np.ptp(headers["receiver_x"]) > 0
    keys = ("source_x", "source_y") if placed else ("record",)
    if not placed and (
        np.mean(np.diff(headers.get("record", [0, 0])) != 0) == 0
        or len(np.unique(headers["cdp"])) > len(changes)
    ):
        return False
    return bool(
        np.mean(np.all([headers[key][changes] == headers[key][changes - 1] for key in keys], axis=0)) > 0.5
    )
