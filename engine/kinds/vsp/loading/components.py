"""Which component each trace is. A guess says what it went by."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.traces import Headers
from seisdeck.engine.kinds.vsp.loading.file_names import COMPONENT_NAMES, named_in

ComponentBy = Literal["auto", "code", "byte", "order", "blocks", "file", "single"]
Word = Callable[[int], Array | None]
"""The integer at a SEG-Y header byte of each trace, or None for other formats."""

# SEG-Y's trace identification codes: vertical, in-line and cross-line; then the same once rotated, which are
# vertical, radial and transverse.
_BY_CODE = {12: 0, 14: 1, 13: 2, 15: 0, 17: 1, 16: 2}
_DEAD_CODE = 2
# If over this share of the depths have three traces, the tool has three components and some traces are lost.
_MOSTLY_THREES = 0.7


def find_components(
    headers: Headers, depths: Array, word: Word, by: ComponentBy, byte: int, order: str
) -> tuple[Array, str, bool]:
    """Components (0 Z, 1 X, 2 Y), how they were told, and whether that is a sure sign."""
    slots = np.array(["ZXY".index(letter) for letter in order.upper()])
    files, codes, numbers = headers["file"], headers["trace_code"], word(byte)
    within, sizes = np.zeros(len(files), int), np.zeros(len(files), int)
    parts = group_rows(files.astype(str), by_first_seen=True)
    for rows in parts:
        within[rows], sizes[rows] = np.arange(len(rows)), len(rows)
    named = {name: named_in(name, COMPONENT_NAMES) for name in set(files)}
    has_names = None not in named.values() and len(set(named.values())) > 1
    if by == "auto":
        by = (
            "file"
            if has_names and len(np.unique(codes)) == 1
            else _guess_components(codes, numbers, depths, parts)
        )
    if by == "code":
        if not set(codes.tolist()) <= {*_BY_CODE, _DEAD_CODE}:
            raise SeisdeckError(
                "the trace codes are not those of components (12, 13, 14)", "Choose another component_by."
            )
        return _filled([_BY_CODE.get(code, -1) for code in codes.tolist()]), "the trace code", True
    if by == "byte":
        if numbers is None or len(np.unique(numbers)) > 3:
            raise SeisdeckError(
                f"header byte {byte} does not hold component numbers", "Check component_byte."
            )
        return (
            slots[np.unique(numbers, return_inverse=True)[1]],
            f"header byte {byte}, in the order {order}",
            True,
        )
    if by == "file" and has_names:
        return np.array([named[name] for name in files]), "the file names", True
    if by == "file":
        position = {files[rows[0]]: number % 3 for number, rows in enumerate(parts)}
        return slots[[position[name] for name in files]], f"the order of the files, {order}", False
    if by == "single":
        return np.zeros(len(files), int), "nothing: there is one, taken as Z", True
    if (sizes % 3).any() and by == "order" and np.isfinite(depths).all():
        starts = np.flatnonzero(np.diff(depths, prepend=np.nan) != 0)
        within = np.arange(len(files)) - np.repeat(starts, np.diff(starts, append=len(files)))
    elif (sizes % 3).any():
        raise SeisdeckError(
            "a file's traces do not come in threes, so a component is missing",
            "Tell components by code or byte.",
            file=files[sizes % 3 > 0][0],
        )
    return (
        (slots[within % 3], f"trace order, {order} at each level", False)
        if by == "order"
        else (slots[3 * within // sizes], f"thirds of each file, {order}", False)
    )


def _guess_components(
    codes: Array, numbers: Array | None, depths: Array, parts: Sequence[Array]
) -> ComponentBy:
    if set(codes.tolist()) <= {*_BY_CODE, _DEAD_CODE} and (codes != _DEAD_CODE).any():
        return "code"
    if numbers is not None and set(numbers.tolist()) == {1, 2, 3}:
        return "byte"
    if len(parts) == 3 and all(
        np.array_equal(depths[rows], depths[parts[0]]) and len(np.unique(depths[rows])) == len(rows) > 1
        for rows in parts
    ):
        return "file"
    if any(len(rows) % 3 for rows in parts):
        return (
            "order" if np.mean([len(rows) == 3 for rows in group_rows(depths)]) > _MOSTLY_THREES else "single"
        )
    known = np.nan_to_num(depths)
    if all(not np.ptp(known[rows].reshape(-1, 3), axis=1).any() for rows in parts):
        return "order"
    return (
        "blocks" if all(not np.ptp(known[rows].reshape(3, -1), axis=0).any() for rows in parts) else "single"
    )


def _filled(components: list[int]) -> Array:
    """A trace coded as dead takes the component of the trace three away."""
    for at in (*range(3, len(components)), *range(len(components) - 4, -1, -1)):
        if components[at] < 0:
            components[at] = max(
                components[at - 3] if at >= 3 else -1, components[at + 3] if at + 3 < len(components) else -1
            )
    return np.maximum(components, 0)
