"""First-break files: pyGIMLi's .sgt, SeisImager's .vs, and tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows, robust_deviation
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.checks import numbering_findings
from seisdeck.engine.core.geometry.stations import Geometry, Stations, span, unknown
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.cells import to_number
from seisdeck.engine.formats.position_columns import CHANNEL, FILE, HEADINGS, read_stations
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.formats.table_writer import csv_bytes, unguard
from seisdeck.engine.formats.text_file import looks_like_text, read_text
from seisdeck.engine.formats.trace_file import read_head
from seisdeck.engine.formats.workbook import is_workbook

_TIME = ("time", "pick", "t", "first break", "travel time")
# Stored edits name a shot and a geophone by the first of these columns that a table has.
_NUMBERED = (
    ("source_x", "shot_x", "source", "shot", "sx"),
    ("receiver_x", "geophone_x", "receiver", "geophone", "gx", "rx"),
)
# No first break on an engineering line takes this many seconds.
_LONGEST_TIME = 5.0
# In seconds: the least that is not written as 0.
_LEAST_TIME = 1e-9
# As a share of the usual time. Picks that were smoothed show no scatter, but are no better than this.
_LEAST_ERROR = 0.01
# In metres. A y beyond any ground's elevation is a northing.
_HIGHEST_GROUND = 9000.0


@dataclass(frozen=True)
class PickList:
    """One element for each pick. Times are seconds; a missing time or error is NaN.

    Where no `files` and `channels` are given, `numbers` are those by which edits know each shot and geophone.
    """

    geometry: Geometry
    times: Array
    errors: Array
    files: Array | None = None
    channels: Array | None = None
    numbers: tuple[Array, Array] | None = None


def pick_format(path: Path) -> str | None:
    """`.sgt` or `.vs` if the file is laid out as one, whatever its name; None for anything else."""
    head = read_head(path, 4096)
    if is_workbook(head) or not looks_like_text(head):
        return None
    rows = [cells for line in read_text(path).lines if (cells := line.partition("#")[0].split())]
    first, widths = rows[0] if rows else [""], [len(cells) for cells in rows]
    points = int(first[0]) if len(first) == 1 and re.fullmatch(r"[0-9]{1,9}", first[0]) else 0
    if 1 < points < len(rows) - 2 and widths[points + 1] == 1 and min(widths[1 : points + 1]) > 1:
        return ".sgt"
    if first[:2] == ["1996", "0"] and len(first) == 3:
        return ".vs"
    numeric = to_number(first[0], ".") is not None
    return path.suffix.lower() if path.suffix.lower() in (".sgt", ".vs") and numeric else None


def read_picks(path: Path, units: Units) -> tuple[PickList, list[Finding]]:
    """Read picks. Positions in .sgt and .vs files are taken to be in the survey's unit."""
    layout = pick_format(path)
    picks, findings = _read_listed(path, layout, units) if layout else _read_table(path, units)
    unpicked = picks.times <= 0
    if away := int(np.sum(unpicked & (picks.geometry.offset != 0))):
        message = f"{path.name}: a time of 0 or less is taken as no pick, on {counted(away, 'trace')}"
        findings.append(Finding("info", message, place=Place(path.name)))
    return replace(picks, times=np.where(unpicked, np.nan, picks.times)), findings


def _read_listed(path: Path, layout: str, units: Units) -> tuple[PickList, list[Finding]]:
    text = read_text(path)
    rows = np.array(list((_read_sgt if layout == ".sgt" else _read_vs)(_Lines(path, text.lines))), float)
    if len(rows) == 0:
        raise SeisdeckError("the file holds no picks", "Check that it is the right file.", file=path)
    source, receiver, findings = Stations(*rows.T[:3]), Stations(*rows.T[3:6]), list(text.findings)
    if layout == ".sgt" and not (source.z.any() or receiver.z.any()):
        # pyGIMLi keeps the elevation of a 2-D line in y.
        if np.abs(receiver.y).max() < _HIGHEST_GROUND * units.metre and span(receiver.y) <= span(receiver.x):
            source, receiver = (Stations.on_line(one.x, one.y) for one in (source, receiver))
        else:
            message = f"{path.name}: y cannot be an elevation, so x and y are taken as map coordinates"
            findings.append(Finding("info", message, place=Place(path.name)))
            source, receiver = (replace(one, z=unknown(len(rows))) for one in (source, receiver))
    findings += numbering_findings(receiver, path.name, vague=False)
    geometry = Geometry.between(source, receiver)
    return PickList(geometry, rows[:, 6], rows[:, 7], numbers=(source.x, receiver.x)), findings


def sgt_bytes(picks: PickList) -> bytes:
    """Shots and geophones share one list of positions, each once, counted from 1.

    pyGIMLi fails on a time of 0 or less, so those picks are left out. It weights by the errors, so every
    pick has one.
    """
    rows = np.flatnonzero(picks.times >= _LEAST_TIME)
    picks = PickList(picks.geometry.take(rows), picks.times[rows], picks.errors[rows])
    positions, first, numbers = np.unique(
        np.round(np.concatenate([picks.geometry.source_x, picks.geometry.receiver_x]), 6),
        return_index=True,
        return_inverse=True,
    )
    heights = np.nan_to_num(np.concatenate([picks.geometry.source.z, picks.geometry.receiver.z])[first])
    lines = [
        f"{len(positions)} # shot/geophone points",
        "#x y",
        *(f"{x:.10g} {y:.10g}" for x, y in zip(positions, heights, strict=True)),
    ]
    lines += [f"{len(picks.times)} # measurements", "#s g t err"]
    for shot, geophone, time, error in zip(
        *numbers.reshape(2, -1) + 1, picks.times, _stated_errors(picks), strict=True
    ):
        lines.append(f"{shot} {geophone} {time:.9f} {error:.9f}")
    return ("\n".join(lines) + "\n").encode()


def _stated_errors(picks: PickList) -> Array:
    """A missing error is the median of the others, or failing that the picks' scatter along their curves."""
    known = picks.errors >= _LEAST_TIME
    if known.any() or len(known) == 0:
        return np.where(known, picks.errors, np.median(picks.errors[known]) if len(known) else 0)
    bends: list[float] = []
    for rows in group_rows(picks.geometry.source_x, np.sign(picks.geometry.offset)):
        bends += list(np.diff(picks.times[rows[np.argsort(picks.geometry.receiver_x[rows])]], 2))
    # A second difference has six times the variance of one pick.
    scatter = robust_deviation(np.array(bends)) / np.sqrt(6) if bends else 0.0
    return np.full(len(known), max(scatter, _LEAST_ERROR * float(np.median(picks.times)), _LEAST_TIME))


def vs_bytes(picks: PickList) -> bytes:
    shots, gaps = group_rows(picks.geometry.source_x), np.diff(np.unique(picks.geometry.receiver_x))
    lines = ["1996 0 3.0", f"0 {len(shots)} {np.median(gaps) if len(gaps) else 0:f}"]
    for rows in shots:
        lines.append(f"{picks.geometry.source_x[rows[0]]:f} {len(rows)} 0.0")
        lines += [f"{picks.geometry.receiver_x[row]:f} {1000 * picks.times[row]:f} 1" for row in rows]
    return ("\n".join([*lines, "0 0", "0", "0 0"]) + "\n").encode()


def picks_csv(picks: PickList) -> bytes:
    columns = {
        "file": picks.files,
        "channel": picks.channels,
        "source_x": picks.geometry.source_x,
        "receiver_x": picks.geometry.receiver_x,
        "time": picks.times,
        "error": picks.errors,
        "source_z": picks.geometry.source.z,
        "receiver_z": picks.geometry.receiver.z,
    }
    if picks.geometry.source.y.any():
        columns |= {"source_y": picks.geometry.source.y, "receiver_y": picks.geometry.receiver.y}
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
        point = {
            name.partition("/")[0]: value for name, value in zip(lines.heading or "xyz", values, strict=False)
        }
        points.append((point.get("x", 0.0), point.get("y", 0.0), point.get("z", 0.0)))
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
            yield *shot, *geophone, pick["t"], pick.get("err") or np.nan


def _read_vs(lines: _Lines) -> Iterator[tuple[float, ...]]:
    lines.take(1, "the line 1996 0 3.0")
    for _ in range(lines.count(lines.take(2, "the number of shots")[1], "shots")):
        source, count, *_ = lines.take(2, "a shot")
        for _ in range(lines.count(count, "picks")):
            receiver, milliseconds, *flag = lines.take(2, "a pick")
            if flag[:1] != [0]:
                yield source, 0, np.nan, receiver, 0, np.nan, milliseconds / 1000, np.nan


def _read_table(path: Path, units: Units) -> tuple[PickList, list[Finding]]:
    sheet = read_table(path, (*HEADINGS, *_TIME))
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
    located = read_stations(sheet, units)
    errors = (
        unknown(len(sheet))
        if error is None
        else sheet.seconds(error, sheet.units[error] or sheet.units[column])
    )
    picks = PickList(
        Geometry.between(located.source, located.receiver), times, np.where(errors > 0, errors, np.nan)
    )
    if file is not None and channel is not None:
        files = np.array([unguard(name) for name in sheet.texts(file)], object)
        return replace(picks, files=files, channels=sheet.whole_numbers(channel)), sheet.findings
    shots, geophones = (
        sheet.lengths(found if found is not None and sheet.is_numeric(found) else own, units)
        for found, own in zip([sheet.find(*names) for names in _NUMBERED], located.columns, strict=True)
    )
    return replace(picks, numbers=(shots, geophones)), sheet.findings
