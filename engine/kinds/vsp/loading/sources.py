"""Which source each trace is from. A guess says what it went by."""

from typing import Literal

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.traces import Headers
from seisdeck.engine.kinds.vsp.loading.components import Word
from seisdeck.engine.kinds.vsp.loading.file_names import COMPONENT_NAMES, SOURCE_NAMES, named_in, words_of

SourceBy = Literal["auto", "file", "byte", "single"]

# P, SV and SH at two offsets. A header with more values than this numbers shots or levels, not sources.
_MOST_SOURCES = 6
# A source is recorded at over this share of the depths; groups that divide the well between them are runs.
_LEAST_COVERAGE = 0.5


def find_sources(
    headers: Headers, depths: Array, components: Array, word: Word, by: SourceBy, byte: int
) -> tuple[Array, list[str], str]:
    """Source numbers from 0, their likely names, and how they were told."""
    files = headers["file"]
    # Files that hold the components of one source count as one.
    stems = {
        name: "-".join(part for part in words_of(name) if part not in COMPONENT_NAMES) for name in set(files)
    }
    separate = (
        all(len(np.unique(components[files == name])) == 1 for name in stems)
        and len(np.unique(components)) > 1
    )
    keys = np.array([stems[name] if separate else name for name in files])
    if separate and len(set(stems.values())) == len(stems):
        keys = np.array([list(dict.fromkeys(files)).index(name) // 3 for name in files])
    tokens = {name: named_in(name, SOURCE_NAMES) for name in stems}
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
        covering = levels > 1 and all(
            len(np.unique(depths[rows])) > _LEAST_COVERAGE * levels for rows in groups
        )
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
