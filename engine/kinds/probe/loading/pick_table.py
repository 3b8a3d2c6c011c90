"""Probe picks from a table with the columns reflection, station or offset, and time."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows, where
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.units import SECONDS_PER, Units
from seisdeck.engine.formats.table_reader import Sheet, read_table
from seisdeck.engine.formats.time_columns import require_times, unpicked, way_factor
from seisdeck.engine.kinds.probe.model import Probe, Reflection

_REFLECTION = ("reflection", "reflector", "reflection number", "reflection no", "horizon", "event")
_TIME = ("time", "twt", "two way time", "travel time", "t")
_STATION, _OFFSET = ("station", "station number", "stn"), ("offset", "distance", "x")
# No reflection takes this many seconds, so larger times are in another unit.
_LONGEST_TIME = 60.0


def read_pick_table(path: Path, interval: float | None, units: Units) -> tuple[list[Probe], list[Finding]]:
    """The probes in a table. `interval` turns stations into offsets."""
    sheet = read_table(path, ("probe", "t0", *_REFLECTION, *_TIME, *_STATION, *_OFFSET))
    numbers = sheet.whole_numbers(sheet.require(*_REFLECTION))
    time_column = require_times(sheet, _TIME, two_way=True)
    times = _times(sheet, time_column, None)
    t0_column = sheet.find("t0")
    observed = np.full(len(sheet), np.nan)
    if t0_column is not None:
        observed = _times(sheet, t0_column, _inherited_unit(sheet, t0_column, time_column, times))
    factor, doubled = way_factor(sheet, time_column, two_way=True)
    findings = [*sheet.findings, *doubled, *unpicked(sheet, time_column, sheet.seconds(time_column))]
    times *= factor
    if t0_column is not None:
        factor, doubled = way_factor(sheet, t0_column, two_way=True)
        observed *= factor
        findings += doubled
    stations, offsets, interval = _positions(sheet, interval, units)
    probe_column = sheet.find("probe")
    names = np.array(
        [path.stem] * len(sheet) if probe_column is None else _unified(sheet.texts(probe_column))
    )
    for row in where(names == ""):
        raise sheet.fault(row, probe_column or 0, "the probe's name is missing", "Fill it in on every line.")
    if (blank := np.isnan(sheet.seconds(time_column))).any():
        lines = ranges(sheet.records[row].line for row in where(blank))
        findings.append(
            Finding(
                "warning", f"{path.name} has no time on line {lines}", "Those are left out.", Place(path.name)
            )
        )
    probes = []
    for probe_rows in group_rows(names, by_first_seen=True):
        reflections = []
        for rows in (probe_rows[among] for among in group_rows(numbers[probe_rows])):
            given = rows[np.isfinite(observed[rows])]
            for row in given[observed[given] != observed[given[:1]]]:
                cause = (
                    f"t0 differs from that on line {sheet.records[given[0]].line}, for the same reflection"
                )
                raise sheet.fault(
                    row, t0_column or 0, cause, "Give each reflection one t0, or add a probe column."
                )
            kept = rows[np.isfinite(times[rows])]
            t0 = float(observed[given[0]]) if len(given) else None
            reflections.append(
                Reflection(int(numbers[rows[0]]), t0, stations[kept], offsets[kept], times[kept])
            )
        probes.append(Probe(str(names[probe_rows[0]]), path.name, reflections, interval))
    return probes, findings


def _inherited_unit(sheet: Sheet, column: int, time_column: int, times: Array) -> str | None:
    """The time column's unit, for a t0 column that names none and is far too large for seconds."""
    large = np.nan_to_num(sheet.numbers(column, blanks=True)).max() > 30 * np.nan_to_num(times).max()
    return sheet.units[time_column] if large and not sheet.units[column] else None


def _unified(names: Sequence[str]) -> list[str]:
    """Names that differ only in how their accents are stored, all in the first such spelling."""
    first: dict[str, str] = {}
    return [first.setdefault(unicodedata.normalize("NFC", name), name) for name in names]


def _times(sheet: Sheet, column: int, unit: str | None) -> Array:
    times = sheet.seconds(column, unit)
    times[times <= 0] = np.nan
    if (times > _LONGEST_TIME).sum() > np.isfinite(times).sum() / 2:
        row = int(np.nanargmax(times > _LONGEST_TIME))
        fix = f"If these are milliseconds, head the column '{sheet.names[column]} (ms)'."
        raise sheet.fault(row, column, f"{times[row]:g} s is too long for a reflection", fix)
    return times


def _positions(sheet: Sheet, interval: float | None, units: Units) -> tuple[Array, Array, float | None]:
    offset, station = sheet.find(*_OFFSET), sheet.find(*_STATION)
    if offset is not None:
        offsets = sheet.lengths(offset, units)
        return offsets, offsets, None
    if station is None:
        cause = f"there is no column 'station' or 'offset' (the headings are: {', '.join(sheet.names)})"
        raise SeisdeckError(cause, "Head that column 'station' or 'offset'.", file=sheet.path)
    if interval is None:
        fix = (
            f"Set data.station_interval: the geophone spacing in {units.name}, or "
            "a sonobuoy's water velocity."
        )
        raise SeisdeckError("it gives stations, but the survey has no station interval", fix, file=sheet.path)
    timed = sheet.units[station] in SECONDS_PER
    stations = sheet.seconds(station, blanks=False) if timed else sheet.numbers(station)
    return stations, stations * interval, interval
