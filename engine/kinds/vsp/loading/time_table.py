"""A table of depths and arrival times, as check-shot surveys are delivered."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.las import WELL_LOG_NULLS
from seisdeck.engine.formats.table_reader import Sheet, read_table
from seisdeck.engine.formats.time_columns import ONE_WAY, TWO_WAY, unpicked
from seisdeck.engine.kinds.vsp.loading import table_columns

# Metres per second. Times in milliseconds, read as seconds, give a thousandth of the truth.
_IMPOSSIBLY_SLOW = 20.0
_CORRECTED = re.compile("vert|(?<!un)corr|srd|datum", re.IGNORECASE)


@dataclass(frozen=True)
class TimeTable:
    """Depths, positive down, under their `heading`, and each wave's one-way seconds.

    `measured` has any depths along the hole that stand beside them, or NaN. `corrected` names the waves
    whose headings say that their times are vertical.
    """

    depths: Array
    waves: dict[str, Array]
    findings: list[Finding]
    heading: str
    measured: Array
    corrected: list[str]


def read_times(
    path: Path, columns: Mapping[str, str], time_unit: str | None, two_way: bool | None, units: Units
) -> TimeTable:
    """A blank, or a time of 0 or less, is NaN."""
    sheet = read_table(path, (*columns.values(), *table_columns.DEPTHS, *TWO_WAY, *ONE_WAY, "time", "p", "s"))
    findings = list(sheet.findings)
    named = {name: table_columns.named_columns(sheet, heading) for name, heading in columns.items()}
    depth_columns = next((named.pop(name) for name in columns if name.lower() == "depth"), None)
    if not depth_columns:
        depth_columns, remarks = table_columns.depth_columns(sheet)
        findings += remarks
    if not named:
        named, remarks = table_columns.wave_columns(sheet, depth_columns)
        findings += remarks
    depths = np.concatenate([sheet.lengths(column, units, blanks=True) for column in depth_columns])
    waves = {}
    for name, found in named.items():
        if len(found) != len(depth_columns):
            raise SeisdeckError(
                f"there are {len(found)} columns '{sheet.names[found[0]]}' for {len(depth_columns)} of depth",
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
    corrected = [
        name for name, (at, *_) in named.items() if sheet.two_way[at] or _CORRECTED.search(sheet.headings[at])
    ]
    return TimeTable(
        depths[placed] + 0.0,
        {name: times[placed] for name, times in waves.items()},
        findings,
        sheet.names[depth_columns[0]],
        table_columns.measured_beside(sheet, depth_columns, units)[placed],
        corrected,
    )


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
    stated = np.concatenate([sheet.numbers(column, blanks=True) for column in columns])
    times[np.isin(stated, WELL_LOG_NULLS)] = np.nan
    # Some programs count time upward, like elevation. A mark for no pick, such as -1, does not vary.
    if not (times > 0).any() and len(np.unique(times[times < 0])) > 1:
        times = -times
        findings.append(Finding("info", f"The times in '{name}' are negative, and their sign is dropped"))
    findings += unpicked(sheet, columns[0], times)
    times[times <= 0] = np.nan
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
                    fix=("data.time_unit=ms",),
                )
            )
    if two_way is None and sheet.two_way[columns[0]]:
        two_way = True
        findings.append(
            Finding(
                "info",
                f"By its heading '{name}' is two-way time, and is halved",
                "Set data.two_way if that is wrong.",
                fix=("data.two_way=false",),
            )
        )
    return times / 2 if two_way else times
