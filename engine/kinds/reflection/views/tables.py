"""The table of stacking velocities."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.tables import Column, Table, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection.model import VelocityField


def velocity_table(field: VelocityField, units: Units, numbers: Sequence[int] | None = None) -> Table:
    """The picks of every CDP, or of some, with Dix's interval velocities and depths."""
    chosen = range(len(field.cdps)) if numbers is None else numbers
    rows = []
    for number, picks in zip(
        chosen, each(lambda at: field.picks(chosen[at]), len(chosen), "velocity analysis"), strict=True
    ):
        rows += rows_of(
            cdp=field.cdps[number],
            t0=picks.times,
            velocity=picks.velocities,
            error=np.nan if picks.errors is None else picks.errors,
            interval_velocity=picks.interval_velocities,
            depth=picks.depths,
            semblance=picks.semblance,
        )
    columns = [
        Column("cdp", "CDP"),
        Column("t0", "two-way time", "s", 3),
        units.velocity("velocity", "stacking velocity"),
        units.velocity("error", "standard error"),
        units.velocity("interval_velocity", "Dix interval"),
        units.length("depth", "depth", 0),
        Column("semblance", "semblance", digits=2),
    ]
    notes = [
        "Each interval velocity is that above its time. Only automatic picks have an error and a semblance."
    ]
    return Table("Stacking velocities", columns, rows, notes, keys=2, divide_by="cdp")
