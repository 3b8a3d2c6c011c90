"""First-break files: pyGIMLi's .sgt, SeisImager's .vs, and tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.cells import to_number
from seisdeck.engine.formats.table_reader import Sheet, read_table
from seisdeck.engine.formats.table_writer import csv_bytes, unguard
from seisdeck.engine.formats.text_file import read_text

PICK_SUFFIXES = (".sgt", ".vs")
SOURCE_X = ("source_x", "shot_x", "source", "shot", "sx")
RECEIVER_X = ("receiver_x", "geophone_x", "receiver", "geophone", "gx", "rx")
FILE, CHANNEL = ("file", "filename", "record"), ("channel", "trace", "chan")
_TIME = ("time", "pick", "t", "first break", "travel time")
# No first break on an engineering line takes this many seconds.
_LONGEST_TIME = 5.0


@dataclass(frozen=True)
class PickList:
    """One element for each pick. Times are seconds; unknown errors and elevations are NaN."""

    source_x: Array
    receiver_x: Array
    times: Array
    errors: Array
    source_z: Array
    receiver_z: Array
    files: Array | None = None
    channels: Array | None = None


def read_picks(path: Path, units: Units) -> tuple[PickList, list[Finding]]:
    """Read picks. Positions in .sgt and .vs files are taken to be in the survey's unit."""
    reader = {".sgt": _read_sgt, ".vs": _read_vs}.get(path.suffix.lower())
    if reader is None:
        return _read_table(path, units)
    text = read_text(path)
    rows = np.array(list(reader(_Lines(path, text.lines))), float).reshape(-1, 6)
    if len(rows) == 0:
        raise SeisdeckError("the file holds no picks", "Check that it is the right file.", file=path)
    return PickList(*rows.T), list(text.findings)


def optional_lengths(sheet: Sheet, units: Units, *names: str) -> Array:
    column = sheet.find(*names)
    return np.full(len(sheet), np.nan) if column is None else sheet.lengths(column, units, blanks=True)


def sgt_bytes(picks: PickList) -> bytes:
    """Shots and geophones share one list of positions, each once, counted from 1."""
    positions, first, numbers = np.unique(
        np.round(np.concatenate([picks.source_x, picks.receiver_x]), 6),
        return_index=True,
        return_inverse=True,
    )
    heights = np.nan_to_num(np.concatenate([picks.source_z, picks.receiver_z])[first])
    with_errors = bool(np.isfinite(picks.errors).all())
    lines = [
        f"{len(positions)} # shot/geophone points",
        "#x y",
        *(f"{x:.10g} {y:.10g}" for x, y in zip(positions, heights, strict=True)),
    ]
    lines += [f"{len(picks.times)} # measurements", "#s g t" + " err" * with_errors]
    for shot, geophone, time, error in zip(
        *numbers.reshape(2, -1) + 1, picks.times, picks.errors, strict=True
    ):
        lines.append(f"{shot} {geophone} {time:.9f}" + f" {error:.9f}" * with_errors)
    return ("\n".join(lines) + "\n").encode()


def vs_bytes(picks: PickList) -> bytes:
    shots, gaps = group_rows(picks.source_x), np.diff(np.unique(picks.receiver_x))
    lines = ["1996 0 3.0", f"0 {len(shots)} {np.median(gaps) if len(gaps) else 0:f}"]
    for rows in shots:
        lines.append(f"{picks.source_x[rows[0]]:f} {len(rows)} 0.0")
        lines += [f"{picks.receiver_x[row]:f} {1000 * picks.times[row]:f} 1" for row in rows]
    return ("\n".join([*lines, "0 0", "0", "0 0"]) + "\n").encode()


def picks_csv(picks: PickList) -> bytes:
    columns = {
        "file": picks.files,
        "channel": picks.channels,
        "source_x": picks.source_x,
        "receiver_x": picks.receiver_x,
        "time": picks.times,
        "error": picks.errors,
        "source_z": picks.source_z,
        "receiver_z": picks.receiver_z,
    }
    known = {
        name: [None if value != value else value for value in values.tolist()]
        for name, values in columns.items()
        if values is not None
    }
    return csv_bytes(list(known), zip(*known.values(), strict=True))


class _Lines:
    """Lines of numbers, with the `#` heading that stood above the last one."""

    def __init__(self, path: Path, lines: list[str]) -> None:
        self.path, self._lines, self.number = path, iter(enumerate(lines, 1)), 0
        self.heading: list[str] = []

    def fault(self, cause: str, fix: str) -> SeisdeckError:
        return SeisdeckError(cause, fix, file=self.path, place=f"line {self.number}")

    def take(self, least: int, what: str, names: tuple[str, ...] = ()) -> list[float]:
        for self.number, line in self._lines:  # noqa: B020
            cells, _, comment = (part.lower().split() for part in line.partition("#"))
            if not cells:
                self.heading = (
                    comment
                    if comment and set(names) & {word.partition("/")[0] for word in comment[:1]}
                    else self.heading
                )
                continue
            values = [to_number(re.sub(r"^(\d+),(\d{3})$", r"\1.\2", cell), ".") for cell in cells]
            if None in values:
                raise self.fault(f"'{cells[values.index(None)][:30]}' is not a number", "Correct it.")
            if len(values) < max(least, len(self.heading)):
                raise self.fault(
                    f"{what} has too few values", "Complete the line, and check the counts above it."
                )
            return [value for value in values if value is not None]
        raise self.fault(
            f"the file is cut short: {what} should follow", "Copy it again, or correct the counts."
        )

    def count(self, value: float, what: str) -> int:
        if value < 0 or value != int(value):
            raise self.fault(f"{value:g} cannot be the number of {what}", "Correct it.")
        return int(value)


def _read_sgt(lines: _Lines) -> Iterator[tuple[float, ...]]:
    points = []
    for _ in range(lines.count(lines.take(1, "the number of points")[0], "points")):
        values = lines.take(1, "a point", ("x", "y", "z"))
        point = dict(zip(lines.heading or "xyz", values, strict=False))
        points.append((point.get("x", 0.0), point.get("y", 0.0), point.get("z", 0.0)))
    # pyGIMLi keeps the elevation of a 2-D line in y, unless z is used.
    vertical = 2 if any(point[2] for point in points) else 1
    lines.heading = []
    for _ in range(lines.count(lines.take(1, "the number of picks")[0], "picks")):
        values = lines.take(3, "a pick", ("s", "g", "t", "err", "valid"))
        pick = {
            name.partition("/")[0]: value / (1000 if name.endswith("/ms") else 1)
            for name, value in zip(lines.heading or "sgt", values, strict=False)
        }
        if not {"s", "g", "t"} <= pick.keys():
            raise lines.fault("the picks lack one of the columns s, g and t", "Head them #s g t.")
        if any(not 1 <= pick[end] <= len(points) or pick[end] != int(pick[end]) for end in "sg"):
            raise lines.fault(f"a point number is not among 1 to {len(points)}", "Points count from 1.")
        shot, geophone = points[int(pick["s"]) - 1], points[int(pick["g"]) - 1]
        if pick.get("valid", 1):
            yield (
                shot[0],
                geophone[0],
                pick["t"],
                pick.get("err") or np.nan,
                shot[vertical],
                geophone[vertical],
            )


def _read_vs(lines: _Lines) -> Iterator[tuple[float, ...]]:
    lines.take(1, "the line 1996 0 3.0")
    for _ in range(lines.count(lines.take(2, "the number of shots")[1], "shots")):
        source, count, *_ = lines.take(2, "a shot")
        for _ in range(lines.count(count, "picks")):
            receiver, milliseconds, *flag = lines.take(2, "a pick")
            if flag[:1] != [0]:
                yield source, receiver, milliseconds / 1000, np.nan, np.nan, np.nan


def _read_table(path: Path, units: Units) -> tuple[PickList, list[Finding]]:
    sheet = read_table(path, (*SOURCE_X, *RECEIVER_X, *FILE, *CHANNEL, *_TIME))
    column, error, file, channel = (
        sheet.require(*_TIME),
        sheet.find("error", "err", "uncertainty"),
        sheet.find(*FILE),
        sheet.find(*CHANNEL),
    )
    times = sheet.seconds(column)
    if (times > _LONGEST_TIME).sum() > np.isfinite(times).sum() / 2:
        row = int(np.argmax(times > _LONGEST_TIME))
        fix = f"If these are milliseconds, head the column '{sheet.names[column]} (ms)'."
        raise sheet.fault(row, column, f"{times[row]:g} s is too long for a first break", fix)
    picks = PickList(
        sheet.lengths(sheet.require(*SOURCE_X), units),
        sheet.lengths(sheet.require(*RECEIVER_X), units),
        times,
        np.full(len(sheet), np.nan)
        if error is None
        else sheet.seconds(error, sheet.units[error] or sheet.units[column]),
        optional_lengths(sheet, units, "source_z"),
        optional_lengths(sheet, units, "receiver_z"),
        None
        if file is None or channel is None
        else np.array([unguard(name) for name in sheet.texts(file)], object),
        None if file is None or channel is None else sheet.whole_numbers(channel),
    )
    return picks, sheet.findings
