"""The tool's orientation, as a table and against depth."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.views.times import depth_label
from seisdeck.engine.methods.borehole.polarisation import Polarisation


def rotation_table(
    found: list[Polarisation],
    errors: list[tuple[float, float]],
    deltas: Array,
    flags: list[str],
    well: Well,
    units: Units,
) -> Table:
    rows = [
        {
            "level": level + 1,
            "depth": well.depths[level],
            **axis._asdict(),
            "phi_error": errors[level][0],
            "theta_error": errors[level][1],
            "delta": deltas[level],
            "flag": flags[level] or None,
        }
        for level, axis in enumerate(found)
    ]
    columns = [
        Column("level", "level"),
        units.length("depth", "depth", 2),
        *(
            Column(f"{name}{part}", part[1:] or "value", "deg", 1, group=name)
            for name in ("phi", "theta")
            for part in ("", "_error")
        ),
        Column("rectilinearity", "F", digits=3),
        Column("delta", "delta", "deg", 1),
        Column("flag", "flag"),
    ]
    return Table(
        "Tool orientation, from the P arrival",
        columns,
        rows,
        ["phi is from the vertical, theta from X toward Y; F is the rectilinearity."],
        keys=2,
    )


def incidence_chart(table: Table, well: Well, units: Units) -> Chart:
    phi, error, straightness = (
        np.array([row[name] for row in table.rows]) for name in ("phi", "phi_error", "rectilinearity")
    )
    labels = [
        f"{well.label(level, units)}  phi {phi[level]:.1f}  F {straightness[level]:.3f}"
        if np.isfinite(phi[level])
        else f"{well.label(level, units)}  no angles"
        for level in range(len(phi))
    ]
    series = [
        Series("100 F", 100 * straightness, well.positions, symbol="+", colour=1),
        Series("phi", phi, well.positions, x_error=error, labels=labels),
    ]
    return Chart(
        "Incidence and rectilinearity",
        "phi (deg), and 100 F",
        depth_label(well, units),
        series,
        y_down=True,
        x_limits=(0, None),
    )
