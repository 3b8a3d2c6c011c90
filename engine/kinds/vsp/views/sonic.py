"""The sonic log beside the check shots, and its drift."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.tables import Row, Table, milliseconds, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.vsp.model import is_shear
from seisdeck.engine.kinds.vsp.model.logs import Calibration, Logs
from seisdeck.engine.kinds.vsp.views.times import SYMBOLS
from seisdeck.engine.methods.borehole.drift import mean_between

# The log is drawn as this many averages at most: a page or a screen shows no more.
_DRAWN = 400


def drift_table(made: Calibration | None, logs: Logs | None, units: Units) -> Table:
    columns = [
        units.length("depth", "depth"),
        units.length("measured_depth", "measured depth"),
        milliseconds("vertical_time", "check shot", 1, "one-way time"),
        milliseconds("sonic_time", "sonic", 1, "one-way time"),
        milliseconds("drift", "drift", 2),
        milliseconds("residual", "after calibration", 2),
    ]
    if made is None or logs is None:
        return Table("Sonic drift", columns, [])
    rows = rows_of(
        depth=made.depths,
        measured_depth=np.interp(made.depths, logs.depths, logs.measured),
        vertical_time=made.times,
        sonic_time=made.times - made.drift,
        drift=made.drift,
        residual=made.drift - made.fitted,
    )
    notes = [
        "Drift is the check shot's time less the sonic's, which is tied at the first level.",
        f"The calibrated sonic misses the levels by {1000 * np.std(made.drift - made.fitted):.2f} ms rms.",
    ]
    return Table("Sonic drift", columns, rows, notes)


def drift_chart(made: Calibration, units: Units) -> Chart:
    labels = [
        f"depth {depth:.6g} {units.name}  drift {1000 * drift:z.2f} ms"
        for depth, drift in zip(made.depths, made.drift, strict=True)
    ]
    series = [
        Series("calibration", 1000 * made.fitted, made.depths, "line", ".", 1),
        Series("drift", 1000 * made.drift, made.depths, labels=labels),
    ]
    return Chart("Sonic drift", "check shot less sonic (ms)", f"depth ({units.name})", series, y_down=True)


def sonic_chart(logs: Logs, intervals: Table, units: Units) -> Chart | None:
    """The logs' velocities, with the interval velocities over the logged depths."""
    logged = logs.depths[np.isfinite(logs.slowness) | np.isfinite(logs.shear_slowness)]
    if len(logged) < 2:
        return None
    edges = np.linspace(logged[0], logged[-1], min(_DRAWN, len(logged)))
    series = []
    for colour, (name, slowness) in enumerate((("P sonic", logs.slowness), ("S sonic", logs.shear_slowness))):
        velocities = divide(
            np.ones(len(edges) - 1), mean_between(logs.depths, slowness, edges[:-1], edges[1:])
        )
        if np.isfinite(velocities).any():
            series.append(
                Series(name, velocities, (edges[:-1] + edges[1:]) / 2, "line", ".:"[colour], 2 + colour)
            )
    fastest = 1.3 * max((float(np.nanmax(one.x)) for one in series), default=np.inf)
    wild = False
    for number, wave in enumerate(dict.fromkeys(row["wave"] for row in intervals.rows)):
        rows = [row for row in intervals.where("wave", wave).rows if logged[0] <= row["depth"] <= logged[-1]]
        depths, tops, bases, velocities = (
            _column(rows, name) for name in ("depth", "top", "base", "velocity")
        )
        slowness = logs.shear_slowness if is_shear(wave) else logs.slowness
        sonic = divide(np.ones(len(rows)), mean_between(logs.depths, slowness, tops, bases))
        labels = [
            f"{wave}  depth {depth:.6g} {units.name}  {units.say_speed(ours)}"
            + f"  sonic {units.say_speed(theirs)}" * bool(np.isfinite(theirs))
            for depth, ours, theirs in zip(depths, velocities, sonic, strict=True)
        ]
        wild |= bool((velocities > fastest).any())
        series.append(
            Series(
                wave, velocities, depths, "points", SYMBOLS[number % len(SYMBOLS)], number % 2, labels=labels
            )
        )
    return Chart(
        "Sonic and interval velocities",
        f"velocity ({units.speed})",
        f"depth ({units.name})",
        series,
        y_down=True,
        x_limits=(0, fastest if wild else None),
    )


def _column(rows: Sequence[Row], name: str) -> Array:
    return np.array([row.get(name, np.nan) for row in rows], float)
