"""Stacking velocities from a table."""

from pathlib import Path

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.units import Units
from seisdeck.engine.formats.table_reader import read_table
from seisdeck.engine.formats.time_columns import TWO_WAY, require_times, way_factor

_CDP = ("cdp", "cmp", "cdp no", "cmp no", "cdp number", "cmp number")
_TIME = ("t0", "time")
_VELOCITY = ("velocity", "vrms", "v", "vnmo", "vstack", "rms velocity", "stacking velocity", "nmo velocity")
# No reflection takes this many seconds, so larger times are in another unit.
_LONGEST_TIME = 60.0


def read_velocities(path: Path, units: Units) -> tuple[Array, Array, Array, list[Finding]]:
    """Each row's CDP (0 if the table has none), its two-way seconds, and its velocity in survey units."""
    sheet = read_table(path, (*_CDP, *_TIME, *TWO_WAY, *_VELOCITY))
    cdp, time = sheet.find(*_CDP), require_times(sheet, _TIME, two_way=True)
    cdps = np.zeros(len(sheet), int) if cdp is None else sheet.whole_numbers(cdp)
    times = sheet.seconds(time, blanks=False)
    if times.max() > _LONGEST_TIME and np.median(times[times > 0]) > _LONGEST_TIME:
        fix = f"If these are milliseconds, head the column '{sheet.names[time]} (ms)'."
        raise sheet.fault(int(times.argmax()), time, f"{times.max():g} s is too long for a reflection", fix)
    factor, doubled = way_factor(sheet, time, two_way=True)
    velocities = sheet.velocities(sheet.require(*_VELOCITY), units)
    return cdps, factor * times, velocities, [*sheet.findings, *doubled]
