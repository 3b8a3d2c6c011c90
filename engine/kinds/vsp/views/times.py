"""Arrival times as a table and against depth."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import where
from seisdeck.engine.core.tables import Column, Table, milliseconds, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.vsp.model import Arrivals, Well

SYMBOLS = "ox+*#s"


def depth_label(well: Well, units: Units) -> str:
    return f"depth ({units.name})" if well.has_depths else "level"


def picks_table(well: Well, arrivals: Arrivals, units: Units) -> Table:
    columns = [
        Column("level", "level"),
        units.length("depth", "depth", 2),
        measured_column(well, units, 2),
        Column("wave", "wave"),
        milliseconds("time", "time", 2),
        milliseconds("error", "error", 2),
        replace(
            milliseconds("shared_error", "shared error", 2),
            hidden=not any(wave.shared_error for wave in arrivals.waves.values()),
        ),
        Column("manual", "manual"),
    ]
    rows = []
    for name, wave in arrivals.waves.items():
        rows += rows_of(
            level=np.arange(1, len(wave.times) + 1),
            depth=well.depths,
            measured_depth=well.measured_depths,
            wave=name,
            time=wave.times,
            error=wave.errors,
            shared_error=wave.shared_error or np.nan,
            manual=False if wave.manual is None else wave.manual,
        )
    return Table(
        "One-way times", columns, [row for row in rows if np.isfinite(row["time"])], keys=2, divide_by="wave"
    )


def time_depth(well: Well, arrivals: Arrivals, units: Units) -> Chart:
    series = []
    for colour, (name, wave) in enumerate(arrivals.waves.items()):
        levels = where(np.isfinite(wave.times))
        labels = [
            f"{name}  {well.label(level, units)}  {1000 * wave.times[level]:.2f} ms" for level in levels
        ]
        series.append(
            Series(
                name,
                wave.times[levels],
                well.positions[levels],
                symbol=SYMBOLS[colour % len(SYMBOLS)],
                colour=colour,
                labels=labels,
            )
        )
    return Chart("Time against depth", "one-way time (s)", depth_label(well, units), series, y_down=True)


def measured_column(well: Well, units: Units, digits: int = 1) -> Column:
    """It is printed only where it differs from the vertical depth."""
    return replace(units.length("measured_depth", "measured depth", digits), hidden=well.measured is None)
