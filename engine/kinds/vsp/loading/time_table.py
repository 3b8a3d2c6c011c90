"""A table of depths and arrival times, as check-shot surveys are delivered."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.errors import SeisdeckError, suggest
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.cells import key_of
from seisdeck.engine.formats.table_reader import Sheet, read_table

DEPTHS = (
    "tvd ss",
    "tvdsd",
    "tvd",
    "true vertical depth",
    "vertical depth",
    "depth",
    "z",
    "measured depth",
    "md",
)
_TWO_WAY = ("twt", "two way time", "twtt", "two way travel time")
_NOT_TIMES = ("level", "no", "number", "station", "shot", "offset", "x", "y", "well")
_WELL_LOG_NULLS = (-999.25, -999.0, -9999.0)
# Metres per second. Times in milliseconds, read as seconds, give a thousandth of the truth.
_IMPOSSIBLY_SLOW = 20.0


def read_times(
    path: Path, columns: Mapping[str, str], time_unit: str | None, two_way: bool | None, units: Units
) -> tuple[Array, dict[str, Array], list[Finding]]:
    """Depths, positive down, and each wave's one-way seconds. A blank or a time of 0 is NaN."""
    sheet = read_table(path, (*columns.values(), *DEPTHS, *_TWO_WAY, "owt", "one way time", "time", "p", "s"))
    findings = list(sheet.findings)
    named = {name: heading for name, heading in columns.items() if name.lower() != "depth"}
    heading = next((heading for name, heading in columns.items() if name.lower() == "depth"), None)
    heading = heading or next((name for name in DEPTHS if sheet.find_all(name)), "depth")
    # Some reports print two or more levels on each line, under repeated headings.
    depth_columns = _columns(sheet, heading)
    if sum(bool(sheet.find_all(name)) for name in DEPTHS) > 1 and len(named) == len(columns):
        findings.append(
            Finding(
                "info",
                f"Depths are taken from the column '{sheet.names[depth_columns[0]]}'",
                "Set data.columns to use another.",
            )
        )
    depths = np.concatenate([sheet.lengths(column, units, blanks=True) for column in depth_columns])
    waves = {}
    for name, heading in (named or _time_columns(sheet, depth_columns)).items():
        found = _columns(sheet, heading)
        if len(found) != len(depth_columns):
            raise SeisdeckError(
                f"there are {len(found)} columns '{heading}' for {len(depth_columns)} of depth",
                "Rename or remove one.",
                file=path,
            )
        waves[name] = _one_way(sheet, found, np.abs(depths), time_unit, two_way, units, findings)
        for row in where(np.isnan(depths) & np.isfinite(waves[name])):
            raise sheet.fault(
                row % len(sheet),
                depth_columns[row // len(sheet)],
                "the depth is missing",
                "Fill it in, or remove the line.",
            )
    if np.sum(depths < 0) > np.sum(depths > 0):
        depths = -depths
        findings.append(
            Finding(
                "info", f"The depths in {path.name} are negative, and are taken as elevations below the datum"
            )
        )
    placed = np.isfinite(depths)
    return depths[placed] + 0.0, {name: times[placed] for name, times in waves.items()}, findings


def _columns(sheet: Sheet, heading: str) -> list[int]:
    if found := sheet.find_all(heading):
        return found
    fix = suggest(heading, filter(None, sheet.names))
    fix += ' Name the columns in data.columns, as in {depth = "TVD", P = "OWT"}.'
    raise SeisdeckError(
        f"there is no column '{heading}' (the headings are: "
        f"{listed([name for name in sheet.names if name], 12)})",
        fix,
        file=sheet.path,
    )


def _time_columns(sheet: Sheet, depth_columns: Sequence[int]) -> dict[str, str]:
    others = set(map(key_of, (*DEPTHS, *_NOT_TIMES)))
    names = {
        name: name
        for column, name in enumerate(sheet.names)
        if name and column not in depth_columns and key_of(name) not in others and sheet.is_numeric(column)
    }
    if not names:
        raise SeisdeckError(
            "there is no column of times", "Add one, headed with the wave's name.", file=sheet.path
        )
    return names


def _one_way(
    sheet: Sheet,
    columns: Sequence[int],
    depths: Array,
    unit: str | None,
    two_way: bool | None,
    units: Units,
    findings: list[Finding],
) -> Array:
    name = sheet.names[columns[0]]
    times = np.concatenate([sheet.seconds(column, unit) for column in columns])
    times[
        np.isin(np.concatenate([sheet.numbers(column, blanks=True) for column in columns]), _WELL_LOG_NULLS)
        | (times == 0)
    ] = np.nan
    if np.sum(times < 0) > np.sum(times > 0):
        times = -times
        findings.append(Finding("info", f"The times in '{name}' are negative, and their sign is dropped"))
    for row in where(times < 0):
        raise sheet.fault(
            row % len(sheet),
            columns[row // len(sheet)],
            "the time is negative",
            "Correct it, or leave it blank.",
        )
    speeds = (depths / times)[np.isfinite(depths / times)]
    if len(speeds) and np.median(speeds) < _IMPOSSIBLY_SLOW * units.metre and units.name != "km":
        if unit or sheet.units[columns[0]]:
            findings.append(
                Finding(
                    "warning",
                    f"The times in '{name}' give impossibly low velocities",
                    "Check data.time_unit and units.",
                )
            )
        else:
            times = times / 1000
            findings.append(
                Finding(
                    "warning",
                    f"The times in '{name}' are too long for seconds, and are taken as milliseconds",
                    'Set data.time_unit = "ms" to confirm.',
                )
            )
    if two_way is None and any(key_of(name).startswith(key_of(word)) for word in _TWO_WAY):
        two_way = True
        findings.append(
            Finding(
                "info",
                f"By its heading '{name}' is two-way time, and is halved",
                "Set data.two_way if that is wrong.",
            )
        )
    return times / 2 if two_way else times
