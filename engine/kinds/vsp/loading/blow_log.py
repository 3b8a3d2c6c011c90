"""A crew's log: the depth and the blow of each file."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.cells import is_missing
from seisdeck.engine.formats.table_reader import Sheet, read_table
from seisdeck.engine.kinds.vsp.loading.blow_names import blow_named

_FILE = ("file", "file name", "file no", "file number", "record", "ffid", "shot")
_DEPTH = ("depth", "md", "measured depth")
_BLOW = ("blow", "source", "direction", "type", "wave", "hit")
_SPOILT = ("bad", "skip", "void", "test", "x")


def read_log(path: Path, files: Sequence[str], units: Units) -> tuple[Array, list[str], list[Finding]]:
    """The depth and the blow of each of `files`: NaN and "" for one that the log leaves out.

    The log has a row for each file, or else a row for each depth and a column of files for each blow.
    """
    sheet = read_table(path, (*_FILE, *_DEPTH, *_BLOW, "P", "left", "right"), sparse=True)
    depth = sheet.require(*_DEPTH)
    stated = sheet.lengths(depth, units, blanks=True)
    if len(stated) and np.isnan(stated[0]):
        raise sheet.fault(0, depth, "the first depth is missing", "Fill it in.")
    # A crew writes a depth once, beside its first blow.
    stated = np.abs(stated[np.maximum.accumulate(np.arange(len(stated)) * np.isfinite(stated))])
    depths, blows, seen, absent = np.full(len(files), np.nan), [""] * len(files), set(), []
    for row, column, blow in _entries(sheet):
        name = sheet.texts(column)[row]
        number = _file_meant(name, files)
        if number is None:
            absent += [name] * bool(blow)
        elif number in seen:
            raise sheet.fault(row, column, f"{files[number]} is listed twice", "Remove one of the two.")
        else:
            seen.add(number)
            depths[number], blows[number] = stated[row] if blow else np.nan, blow
    if not any(blows):
        fix = f"Give each file's name or number, such as {files[0]}."
        raise SeisdeckError("names none of the survey's files", fix, file=path)
    unlisted = [name for number, name in enumerate(files) if number not in seen]
    findings = list(sheet.findings)
    if absent:
        message = f"{path.name} lists files that the survey lacks: {listed(absent, 6)}"
        findings.append(Finding("warning", message, "Check data.files."))
    if unlisted:
        message = f"Left out, since {path.name} does not list them: {listed(unlisted, 6)}"
        findings.append(Finding("warning", message, "Add them, with the blow 'skip' if they are spoilt."))
    return depths, blows, findings


def _entries(sheet: Sheet) -> list[tuple[int, int, str]]:
    """The row and column of each file's cell, and its blow; "" if it is spoilt."""
    by_blow = {column: name for column, name in enumerate(sheet.names) if _is_blow(name)}
    if by_blow and sheet.find(*_FILE) is None:
        return [
            (row, column, name)
            for column, name in by_blow.items()
            for row, cell in enumerate(sheet.texts(column))
            if not is_missing(cell)
        ]
    files, blows, entries = sheet.require(*_FILE), sheet.require(*_BLOW), []
    for row, name in enumerate(sheet.texts(blows)):
        if not (name.strip() or re.search(r"\w", sheet.texts(files)[row])):
            continue
        spoilt = name.strip().lower() in _SPOILT
        if not (spoilt or _is_blow(name)):
            raise sheet.fault(row, blows, f"'{name}' is no name for a blow", "Write P, S+, S- or skip.")
        entries.append((row, files, "" if spoilt else name))
    return entries


def _is_blow(name: str) -> bool:
    try:
        return bool(blow_named(name))
    except SeisdeckError:
        return False


def file_number(name: str) -> int | None:
    """The last number in a file's name, without its extension."""
    numbers = re.findall(r"[0-9]{1,18}", PurePosixPath(name).stem)
    return int(numbers[-1]) if numbers else None


def _file_meant(cell: str, files: Sequence[str]) -> int | None:
    """A file is known by its name, with or without folder and extension, or by its number."""
    name = cell.strip().replace("\\", "/").lower()
    if re.fullmatch(r"[0-9]{1,3}([.,'\s][0-9]{3})+", name):  # as a spreadsheet groups thousands
        name = re.sub(r"\D", "", name)
    numeric = re.fullmatch(r"([0-9]{1,18})([.,]0*)?", name)
    for matches in (
        [one.lower() == name for one in files],
        [PurePosixPath(one).stem.lower() == PurePosixPath(name).stem for one in files],
        [bool(numeric and file_number(one) == int(numeric[1])) for one in files],
    ):
        if sum(matches) == 1:
            return matches.index(True)
    return None
