"""Is today's data good? A check of records that needs no survey file, and no geometry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.files import is_sidecar, stamp
from seisdeck.engine.core.findings import Finding, merge
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section
from seisdeck.engine.formats.detect import holds_traces, native_units, open_records, open_traces
from seisdeck.engine.formats.line_reader import file_names, read_line
from seisdeck.engine.formats.registry import best_claim, trace_suffixes
from seisdeck.engine.methods.quality.measures import Measures
from seisdeck.engine.stages.geometry.fixed_spread import SpreadLoad
from seisdeck.engine.stages.geometry.records import without_auxiliaries
from seisdeck.engine.stages.quality import log
from seisdeck.engine.stages.quality.assessment import Assessment
from seisdeck.engine.stages.quality.board_section import board_section
from seisdeck.engine.stages.quality.model import Record, described, measured
from seisdeck.engine.stages.quality.verdicts import Reason, missing_numbers
from seisdeck.engine.survey.data_files import expand, natural_order
from seisdeck.engine.survey.definition import FORMAT, define
from seisdeck.engine.survey.overrides import override

_LENGTHS = ("source_x", "receiver_x", "offset")


@dataclass(frozen=True)
class Check:
    """The tables `records` and `stations`, and the findings. `line` is None if no record could be read."""

    units: Units
    tables: Mapping[str, Table]
    findings: Sequence[Finding]
    line: Assessment | None

    @property
    def log(self) -> list[Table]:
        """The tables as a person reads them."""
        return log.observers_log(self.tables["records"], self.tables["stations"])

    @property
    def board(self) -> Section | None:
        """The faults, by shot and station."""
        return board_section(self.line) if self.line else None

    def record(self) -> dict[str, Any]:
        """The check as `qc --json` prints it."""
        return {
            "units": self.units.name,
            "tables": {name: table.records() for name, table in self.tables.items()},
            "findings": [finding.record() for finding in self.findings],
        }


def record_files(targets: Sequence[Path]) -> list[Path]:
    """The files named, and the records in the folders named. A folder may have none."""
    found: list[Path] = []
    for target in map(Path, targets):
        found += _records_in(target) if target.is_dir() else expand(Path(), [str(target)])
    return list(dict.fromkeys(found))


def _records_in(folder: Path) -> list[Path]:
    """A file that cannot be read is a record if it is named as records are."""
    try:
        paths = [path for path in folder.iterdir() if path.is_file() and not path.name.startswith(".")]
    except OSError as error:
        raise SeisdeckError(
            f"cannot be read ({error.strerror})", "Check its permissions.", file=folder
        ) from None
    records = {path for path in paths if not is_sidecar(path) and _is_record(path)}
    suffixes = {path.suffix.lower() for path in records} | trace_suffixes()
    named = {path for path in paths if path.suffix.lower() in suffixes and not _is_table(path)}
    return sorted(records | named, key=natural_order)


def _is_record(path: Path) -> bool:
    try:
        return holds_traces(path) and bool(open_traces(path))
    except SeisdeckError:
        try:
            # A record that is cut short still starts as one.
            return path.suffix.lower() == ".dat" and holds_traces(path) and bool(best_claim(path))
        except SeisdeckError:
            return False


def _is_table(path: Path) -> bool:
    try:
        return not holds_traces(path)
    except SeisdeckError:
        return False


def check_records(paths: Sequence[Path], settings: Mapping[str, Any] | None = None) -> Check:
    """Judge each record and station. `settings` are `units` and refraction's `data.KEY`.

    A file is measured once for as long as it is unchanged, so a further call costs only what is new.
    """
    load, units = _settings(paths, settings or {})
    names, rows, line = file_names(paths), [], None
    refused = {
        name: error for name, path in zip(names, paths, strict=True) if (error := _refusal(path, load))
    }
    findings: list[Finding] = []
    if len(refused) < len(paths):
        records = _records(paths, load, units, findings)
        line = Assessment(records, units)
        rows = log.record_rows(line, _damage(records, dict(zip(names, paths, strict=True)), load))
    for name, error in refused.items():
        reason = f"cannot be used: {error.cause}. {error.fix}".strip().rstrip(".")
        verdict = "check" if "data.dt" in error.fix else "reshoot"
        rows.append({"file": name, "traces": 0, "verdict": verdict, "reason": reason})
    order = {name: at for at, name in enumerate(names)}
    rows.sort(key=lambda row: order[row["file"]])
    findings = [*log.log_findings(rows, line), *_gaps(names, line), *findings]
    tables = {"records": log.records_table(rows, units), "stations": log.stations_table(line, units)}
    return Check(units, tables, [replace(one, stage="qc") for one in merge(findings)], line)


def _settings(paths: Sequence[Path], settings: Mapping[str, Any]) -> tuple[SpreadLoad, Units]:
    for key in settings:
        if key.strip().lower().partition(".")[0] not in ("data", "units"):
            raise SeisdeckError("qc has no stages", "Use units or data.KEY.", place=f"--set {key}")
    try:
        native = native_units(paths)
    except SeisdeckError:
        native = None
    document = {"format": FORMAT, "kind": "refraction", "units": native or "m", "data": {}, "stage": []}
    definition = define(override(document, settings))
    load = definition.steps[0].stage
    assert isinstance(load, SpreadLoad)
    return load, definition.units


def _refusal(path: Path, load: SpreadLoad) -> SeisdeckError | None:
    try:
        open_records([path], load.sample_format, need_interval=load.dt is None)
    except SeisdeckError as error:
        return error
    return None


def _records(paths: Sequence[Path], load: SpreadLoad, units: Units, findings: list[Finding]) -> list[Record]:
    """Each file is measured on its own time axis, whatever the others' are."""
    positions = _positions(paths, load, units, findings)
    placed_files = {file for file, _ in positions}
    lines = []
    for path, name in zip(paths, file_names(paths), strict=True):
        if _refusal(path, load):
            continue
        state = path.absolute(), stamp(path), load.dt, load.start, load.sample_format
        line, read = read_line([path], units, load.dt, load.start, load.sample_format)
        findings += [one for one in read if one.level == "info"]
        line = line if load.every_trace else without_auxiliaries(line)[0]
        blank = (np.nan,) * (len(_LENGTHS) + 1)
        values = np.array([positions.get((name, one), blank) for one in line.headers["channel"].tolist()])
        headers = {key: line.headers[key] for key in ("channel", "record") if key in line.headers}
        headers |= dict(zip((*_LENGTHS, "trigger"), values.T, strict=True))
        headers["file"] = np.full(line.trace_count, name, object)
        labels = [f"{name} {label}" if len(line) > 1 or "CDP" in label else name for label in line.labels]
        line = replace(line, headers=headers, labels=line.labels if len(paths) == 1 < len(line) else labels)
        lines.append((line.keeping(np.isfinite(values[:, 1])) if name in placed_files else line, state))
    gathers = [(line, state, number) for line, state in lines for number in range(len(line))]
    found = each(lambda at: _measure(*gathers[at]), len(gathers), "checking records")
    records = [one for line, _ in lines for one in described(line, [next(found) for _ in line.groups])]
    return _on_the_same_spread(records)


def _measure(line: Line, state: tuple[object, ...], number: int) -> tuple[Measures, bytes]:
    rows = line.groups[number]
    trigger = float(np.nan_to_num(line.headers["trigger"][rows[0]]))

    def read() -> Gather:
        return replace(line.make(number), start=line.start + trigger)

    return measured(read, (*state, trigger, line.headers["channel"][rows].tobytes()))


def _positions(
    paths: Sequence[Path], load: SpreadLoad, units: Units, findings: list[Finding]
) -> dict[tuple[str, int], tuple[float, ...]]:
    """Shot, geophone, offset and trigger correction by file and channel, as a survey would take them."""
    try:
        placed = load.place(Context(units, Path(), paths))
    except SeisdeckError as error:
        if load.geometry:
            raise
        asked = load.receiver_spacing is not None or load.source_positions or load.triggers
        message = f"Stations are named by channel, since {error.cause}"
        findings.append(Finding("warning" if asked else "info", message, error.fix))
        return {}
    headers, geometry = placed.line.headers, Geometry.of(placed.line.headers)
    findings += [
        replace(one, advice="They are judged without it.") if "does not place" in one.message else one
        for one in placed.findings
        # What concerns one file is in that file's row.
        if not one.place.file or "station numbers" in one.message
    ]
    triggers = headers.get("trigger", np.zeros(placed.line.trace_count))
    values = np.column_stack([geometry.source_x, geometry.receiver_x, geometry.offset, triggers]).tolist()
    keys = zip(headers["file"], headers["channel"].tolist(), strict=True)
    return dict(zip(keys, map(tuple, values), strict=True))


def _on_the_same_spread(records: list[Record]) -> list[Record]:
    """Records that the geometry does not have yet stand on the others' spread, if that never moves."""
    pairs = {
        pair
        for one in records
        for pair in zip(one.slots.tolist(), one.positions.tolist(), strict=True)
        if np.isfinite(pair[1])
    }
    spread = dict(pairs)
    if len(spread) < len(pairs):
        return records
    return [
        replace(one, positions=np.array([spread.get(slot, np.nan) for slot in one.slots.tolist()]))
        for one in records
    ]


def _damage(records: Sequence[Record], paths: Mapping[str, Path], load: SpreadLoad) -> list[list[Reason]]:
    """What the reader warned of in each file, held against the file's last record."""
    last = {one.file: one for one in records}
    found = [
        open_traces(paths[one.file], load.sample_format).findings if last[one.file] is one else ()
        for one in records
    ]
    return [
        [
            Reason("check", one.message.replace(paths[record.file].name, "the file", 1))
            for one in own
            if one.level != "info"
        ]
        for record, own in zip(records, found, strict=True)
    ]


def _gaps(names: Sequence[str], line: Assessment | None) -> list[Finding]:
    within: dict[str, list[str]] = {}
    for one in line.records if line else ():
        within.setdefault(one.file, []).append(f"{one.file} record {one.number}" if one.number else "")
    gaps = [gap for run in (names, *within.values()) for gap in missing_numbers(run)]
    advice = "Look for it on the recorder, unless it was deleted on purpose."
    return [Finding("warning", f"Missing from the numbering: {listed(gaps)}", advice)] if gaps else []
