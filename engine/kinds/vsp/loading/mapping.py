"""Which level, component and source each trace belongs to. Every guess says what it went by."""

import re
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath
from typing import Literal, TypeVar

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.traces import Headers

Value = TypeVar("Value")
ComponentBy = Literal["auto", "code", "byte", "order", "blocks", "file", "single"]
SourceBy = Literal["auto", "file", "byte", "single"]
Word = Callable[[int], Array | None]
"""The integer at a SEG-Y header byte of each trace, or None for other formats."""

_BY_CODE = {12: 0, 14: 1, 13: 2, 15: 0, 17: 1, 16: 2}
_BY_NAME = {
    "z": 0,
    "v": 0,
    "vert": 0,
    "vertical": 0,
    "x": 1,
    "h1": 1,
    "n": 1,
    "north": 1,
    "inline": 1,
    "y": 2,
    "h2": 2,
    "e": 2,
    "east": 2,
    "crossline": 2,
}
_SOURCE_NAMES = {"p": "P", "sv": "SV", "sh": "SH", "s": "S", "shr": "SHr", "sht": "SHt"}
_MOST_SOURCES = 6


def guess_depths(headers: Headers) -> tuple[Array, str]:
    """Depths, positive down, and where they came from. NaN if no header has any."""
    elevation, surface = np.nan_to_num(headers["receiver_z"]), np.nan_to_num(headers["source_z"])
    surface = surface if surface.any() else np.nan_to_num(headers.get("receiver_datum", surface))
    is_seg2 = "receiver_station" in headers
    if np.ptp(elevation) > 0 or (elevation.any() and len(elevation) <= 3):
        where = "the third value of RECEIVER_LOCATION" if is_seg2 else "the receiver elevation (byte 41)"
        if (surface.any() and surface.min() >= elevation.max()) or elevation.min() < 0 < elevation.max():
            return np.median(surface) - elevation, f"{where}, below a surface at {np.median(surface):g}"
        return np.abs(elevation), where
    values = np.nan_to_num(headers["receiver_x" if is_seg2 else "offset"])
    # One record to a level often repeats the channels' default positions, which are no depths.
    defaults = is_seg2 and len(np.unique(values)) <= 3 and len(np.unique(values[:3])) > 1
    if np.ptp(values) > 0 and not defaults:
        return np.abs(values), "RECEIVER_LOCATION" if is_seg2 else "the offset (byte 37)"
    return np.full(len(values), np.nan), ""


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
    named = {name: _named(name, _BY_NAME) for name in set(files)}
    has_names = None not in named.values() and len(set(named.values())) > 1
    if by == "auto":
        by = (
            "file"
            if has_names and len(np.unique(codes)) == 1
            else _guess_components(codes, numbers, depths, parts)
        )
    if by == "code":
        if not set(codes.tolist()) <= {*_BY_CODE, 2}:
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
    if set(codes.tolist()) <= {*_BY_CODE, 2} and (codes != 2).any():
        return "code"
    if numbers is not None and set(numbers.tolist()) == {1, 2, 3}:
        return "byte"
    if len(parts) == 3 and all(
        np.array_equal(depths[rows], depths[parts[0]]) and len(np.unique(depths[rows])) == len(rows) > 1
        for rows in parts
    ):
        return "file"
    if any(len(rows) % 3 for rows in parts):
        return "order" if np.mean([len(rows) == 3 for rows in group_rows(depths)]) > 0.7 else "single"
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


def find_sources(
    headers: Headers, depths: Array, components: Array, word: Word, by: SourceBy, byte: int
) -> tuple[Array, list[str], str]:
    """Source numbers from 0, their likely names, and how they were told."""
    files = headers["file"]
    # Files that hold the components of one source count as one.
    stems = {name: "-".join(part for part in _words(name) if part not in _BY_NAME) for name in set(files)}
    separate = (
        all(len(np.unique(components[files == name])) == 1 for name in stems)
        and len(np.unique(components)) > 1
    )
    keys = np.array([stems[name] if separate else name for name in files])
    if separate and len(set(stems.values())) == len(stems):
        keys = np.array([list(dict.fromkeys(files)).index(name) // 3 for name in files])
    tokens = {name: _named(name, _SOURCE_NAMES) for name in stems}
    if None not in tokens.values() and by != "byte":
        keys = np.array([tokens[name] for name in files])
    candidates = [
        (keys, "the files"),
        (word(byte), f"header byte {byte}"),
        (np.nan_to_num(headers["source_x"]), "the source position"),
        (headers["record"], "the record number"),
    ]
    if by == "byte" and candidates[1][0] is None:
        raise SeisdeckError("only SEG-Y has header bytes", "Choose another source_by.")
    for values, how in {"auto": candidates, "file": candidates[:1], "byte": candidates[1:2], "single": []}[
        by
    ]:
        groups = [] if values is None else group_rows(values, by_first_seen=True)
        levels = len(np.unique(depths)) if np.isfinite(depths).all() else 0
        covering = levels > 1 and all(len(np.unique(depths[rows])) > levels / 2 for rows in groups)
        if 1 < len(groups) <= _MOST_SOURCES and (
            covering or by != "auto" or (values is keys and None not in tokens.values())
        ):
            numbers = np.zeros(len(files), int)
            for number, rows in enumerate(groups):
                numbers[rows] = number
            names = [tokens[files[rows[0]]] for rows in groups]
            usual = (
                ["P", "SV", "SH"]
                if len(groups) == 3
                else ["P", *(f"S{number}" for number in range(1, len(groups)))]
            )
            return (
                numbers,
                [str(name) for name in names]
                if None not in names and len(set(names)) == len(names)
                else usual,
                how,
            )
    only = set(tokens.values())
    return np.zeros(len(files), int), [str(only.pop()) if len(only) == 1 and None not in only else "P"], ""


def number_levels(depths: Array, sources: Array, components: Array, stated: Array) -> tuple[Array, Array]:
    """Each trace's level from 1, shallowest first, and each level's depth.

    Traces in a row at one depth are repeats. A depth that is come back to is another level, since the
    tool will have turned; so is one that `stated` level numbers tell apart.
    """
    visits, known = np.zeros(len(depths), int), bool(np.isfinite(depths).all())
    numbered = known and np.median([len(np.unique(stated[rows])) for rows in group_rows(depths)]) == 1
    for rows in group_rows(sources, components):
        if not known:
            visits[rows] = np.arange(len(rows))
            continue
        seen: dict[float, int] = {}
        for before, row in zip([-1, *rows], rows, strict=False):
            again = (
                before >= 0
                and depths[before] == depths[row]
                and (not numbered or stated[before] == stated[row])
            )
            visits[row] = seen[depths[row]] = seen.get(depths[row], -1) + (not again)
    groups = group_rows(np.nan_to_num(depths), visits)
    levels = np.zeros(len(depths), int)
    for number, rows in enumerate(groups, 1):
        levels[rows] = number
    return levels, np.array([depths[rows[0]] for rows in groups])


def _words(name: str) -> list[str]:
    return re.findall(r"h[12]|[a-z]+|\d+", PurePosixPath(name).stem.lower())


def _named(name: str, meanings: dict[str, Value]) -> Value | None:
    return next((meanings[word] for word in reversed(_words(name)) if word in meanings), None)
