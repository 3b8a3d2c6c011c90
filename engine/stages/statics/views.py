"""The table of statics, and their chart along the line."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Column, Table, milliseconds, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.stages.statics.model import ROLES, LineStations


def statics_table(
    stations: LineStations, delays: Array, units: Units, traces: Array, residual: Array | None = None
) -> Table:
    """`traces` counts those that each delay was measured on, and `residual` is the part from reflections."""
    columns = [Column("role", "role"), units.length("x", "x"), milliseconds("delay", "delay")]
    columns += [milliseconds("residual", "residual")] * (residual is not None)
    rows = rows_of(
        role=np.where(stations.is_source, *ROLES),
        x=stations.x,
        delay=delays,
        residual=residual,
        traces=traces,
    )
    note = "A delay is the total down to the datum, and positive is late. With 0 traces it was not measured."
    return Table("Statics", [*columns, Column("traces", "traces")], rows, [note], keys=2)


def statics_chart(title: str, stations: LineStations, delays: Array, units: Units) -> Chart:
    """Its cursor visits the stations in their own order, so a station's number is its place."""
    series = []
    for colour, (role, own) in enumerate(zip(ROLES, (stations.is_source, ~stations.is_source), strict=True)):
        x, times = stations.x[own], 1000 * delays[own]
        labels = [f"{role} at {at:g} {units.name}  {time:+.1f} ms" for at, time in zip(x, times, strict=True)]
        series.append(
            Series(role, x, times, "line" if colour else "points", "*."[colour], colour, labels=labels)
        )
    return Chart(title, f"position ({units.name})", "delay (ms)", series)
