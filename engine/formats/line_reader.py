"""Trace files as one line of gathers, on one time axis and in the survey's units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import legible
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.stage import Context, Load
from seisdeck.engine.core.traces import Gather, Line, collect, take_rows
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.detect import open_records
from seisdeck.engine.formats.garbled_headers import DEAD_CODE
from seisdeck.engine.formats.gathers import gathers_in
from seisdeck.engine.formats.segy_headers import LENGTHS
from seisdeck.engine.formats.trace_file import TraceFile


@dataclass(frozen=True)
class _Axis:
    dt: float
    start: float
    length: int


def file_names(paths: Sequence[Path]) -> list[str]:
    """What edits and tables call each file: its name, with as many folders as tell it from the rest."""
    names = [legible(path.name) for path in paths]
    for depth in range(2, max((len(path.parts) for path in paths), default=0) + 1):
        repeated = {name for name, count in Counter(names).items() if count > 1}
        longer = [legible("/".join(path.parts[-depth:])) for path in paths]
        names = [new if old in repeated else old for old, new in zip(names, longer, strict=True)]
    return names


def read_records(load: Load, context: Context) -> tuple[Line, list[Finding]]:
    """A survey's files, read as its [data] table says."""
    return read_line(context.files, context.units, load.dt, load.start, load.sample_format)


def left_out(paths: Sequence[Path], line: Line) -> list[int]:
    """The places in `paths`, from 0, of the files that `read_line` could not put in `line`."""
    present = set(line.headers["file"])
    return [number for number, name in enumerate(file_names(paths)) if name not in present]


def read_line(
    paths: Sequence[Path],
    units: Units,
    dt: float | None = None,
    start: float | None = None,
    sample_format: str = "auto",
) -> tuple[Line, list[Finding]]:
    """Index the files. `dt` and `start`, in seconds, and `sample_format` override the headers.

    A file that cannot be used is left out with a warning, unless all are. The others keep the names
    that `file_names(paths)` gives them, and `left_out(paths, line)` says which are missing, so that a
    list with one value for each record can be kept in step.
    """
    opened, refused = open_records(paths, sample_format, need_interval=dt is None)
    listed = file_names(paths)
    files, names = list(opened.values()), [listed[number] for number in opened]
    counts = [len(file) for file in files]
    firsts = np.cumsum([0, *counts])
    owner = np.repeat(np.arange(len(files)), counts)
    lengths = np.concatenate([file.lengths for file in files])
    intervals = np.full(len(owner), dt) if dt else np.concatenate([file.intervals for file in files])
    starts = np.concatenate([file.starts for file in files]) if start is None else np.full(len(owner), start)
    headers = _joined_headers(files, names, units)
    axis, findings = _common_axis(intervals, starts, lengths, headers)
    findings += [_left_out_finding(listed[number], error) for number, error in refused.items()]
    regular = (intervals == axis.dt) & (starts == axis.start) & (lengths == axis.length)

    def read_part(number: int, rows: Array) -> Gather:
        samples, extra = files[number].read(rows - firsts[number])
        live = None
        if not regular[rows].all():
            samples, live = _onto_axis(samples, intervals[rows], starts[rows], lengths[rows], axis)
        gather = Gather(samples, axis.dt, axis.start, {**take_rows(headers, rows), **extra}, live)
        dead = gather.headers["trace_code"] == DEAD_CODE
        return gather.muted(~dead[:, None]) if dead.any() else gather

    def read_any(rows: Array) -> Gather:
        limits.SAMPLES_PER_GATHER.check(len(rows) * axis.length, paths[0])
        return collect(owner[rows], lambda number, wanted: read_part(number, rows[wanted]))

    groups, labels = [], []
    for file, name, first in zip(files, names, firsts, strict=False):
        findings += [*file.findings, *_unit_findings(file, name, units)]
        for rows, label in gathers_in(file):
            limits.TRACES_PER_GATHER.check(len(rows), file.path)
            groups.append(first + rows)
            labels.append(f"{name} {label}".strip() if len(files) > 1 or not label else label)
    line = Line(
        headers, groups, labels, axis.dt, axis.start, axis.length, lambda at: read_any(groups[at]), read_any
    )
    return line, findings


def _left_out_finding(name: str, error: SeisdeckError) -> Finding:
    place = f" ({error.place})" if error.place else ""
    return Finding("warning", f"{name} is left out: {error.cause}{place}", error.fix, Place(name))


def _joined_headers(files: Sequence[TraceFile], names: Sequence[str], units: Units) -> dict[str, Array]:
    def column(file: TraceFile, key: str) -> Array:
        values = file.headers.get(key, np.zeros(len(file), int))
        scale = units.scale_from(file.unit) if key in LENGTHS else 1
        return values * scale if key in LENGTHS and (scale != 1 or values.dtype != float) else values

    keys = dict.fromkeys(key for file in files for key in file.headers)
    # A long line is one file, and copying its columns would double their memory.
    headers = {
        key: column(files[0], key) if len(files) == 1 else np.concatenate([column(one, key) for one in files])
        for key in keys
    }
    headers["file"] = np.repeat(np.array(names, object), [len(file) for file in files])
    return headers


def _unit_findings(file: TraceFile, name: str, units: Units) -> list[Finding]:
    placed = any(np.nan_to_num(file.headers[key]).any() for key in LENGTHS if key in file.headers)
    if not placed or file.unit in (None, units.name):
        return []
    change = f"in {file.unit}, converted to {units.name}"
    return [Finding("info", f"{name} has lengths {change}", "", Place(name), f"files have lengths {change}")]


def _common_axis(
    intervals: Array, starts: Array, lengths: Array, headers: dict[str, Array]
) -> tuple[_Axis, list[Finding]]:
    dt, start = float(intervals.min()), float(starts.min())
    span = float((starts + intervals * (lengths - 1)).max()) - start
    limits.SAMPLES_PER_TRACE.check(span / dt, headers["file"][0])
    findings = []
    for values, what, advice in (
        (intervals, "sample interval", f"All are interpolated to {dt * 1000:g} ms."),
        (starts, "start time", "They are aligned on the shot time; set data.start if the headers are wrong."),
        (lengths, "number of samples", "The shorter ones are padded, and the padding is muted."),
    ):
        for odd in np.flatnonzero(values != values[0])[:1]:
            place = Place(headers["file"][odd], int(headers["channel"][odd]))
            message = f"Traces differ in {what}: {values[0]:g} at first, but {values[odd]:g} in {place}"
            findings.append(Finding("warning", message, advice, place))
    return _Axis(dt, start, round(span / dt) + 1), findings


def _onto_axis(
    samples: Array, intervals: Array, starts: Array, lengths: Array, axis: _Axis
) -> tuple[Array, Array]:
    moved = np.zeros((len(samples), axis.length), np.float32)
    live = np.zeros(moved.shape, bool)
    for row in np.flatnonzero(lengths):
        at = np.round((axis.start - starts[row] + axis.dt * np.arange(axis.length)) / intervals[row], 6)
        live[row] = (at >= 0) & (at <= lengths[row] - 1)
        with np.errstate(invalid="ignore"):
            moved[row] = np.interp(at, np.arange(lengths[row]), samples[row, : lengths[row]], 0, 0)
    return moved, live
