"""Shear-wave splitting: its tables, the search surface, and the fast direction against depth."""

from collections.abc import Mapping

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.tables import Column, Table, milliseconds
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Overlay, Section, Series
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.views.times import depth_label
from seisdeck.engine.methods.borehole.splitting import ANGLES, Splitting, wrapped


def splitting_table(
    levels: Array, found: list[Splitting], thetas: Array | None, well: Well, units: Units
) -> Table:
    rows = []
    for level, one in zip(levels.tolist(), found, strict=True):
        values = {
            "fast": one.fast,
            "fast_error": one.fast_error,
            "delay": one.delay,
            "delay_error": one.delay_error,
            "fast_radial": np.nan if thetas is None else wrapped(one.fast - thetas[level]),
        }
        rows.append(
            {"level": level + 1, "depth": well.depths[level], "null": one.null} | ({} if one.null else values)
        )
    columns = [
        Column("level", "level"),
        units.length("depth", "depth"),
        *(
            Column(name, heading, "deg", 1, group="fast direction")
            for name, heading in (("fast", "from X"), ("fast_radial", "from H1"), ("fast_error", "error"))
        ),
        *(
            milliseconds(name, heading, 2, "delay")
            for name, heading in (("delay", "value"), ("delay_error", "error"))
        ),
        Column("null", "null"),
    ]
    return Table("Shear-wave splitting", columns, rows, ["Errors are one standard deviation."], keys=2)


def alford_table(found: Mapping[int, tuple[float, float, float]], well: Well, units: Units) -> Table:
    rows = [
        {"level": level + 1, "depth": well.depths[level], "fast": fast, "delay": delay, "residual": left}
        for level, (fast, delay, left) in found.items()
    ]
    columns = [
        Column("level", "level"),
        units.length("depth", "depth"),
        Column("fast", "fast, from H1", "deg", 1),
        milliseconds("delay", "delay", 2),
        Column("residual", "energy off diagonal", digits=3),
    ]
    return Table("Alford rotation", columns, rows, keys=2)


def surface_section(one: Splitting, label: str) -> Section:
    best = [Overlay("null" if one.null else "best", np.array([one.fast - ANGLES[0]]), np.array([one.delay]))]
    return Section(
        f"Straightness once corrected: {label}",
        np.log10(divide(one.surface.max(), one.surface, 1.0)),
        0.0,
        float(one.delays[1]),
        ANGLES,
        "fast direction",
        "deg",
        "delay",
        panel=True,
        overlays=best,
    )


def fast_direction_chart(table: Table, column: str, well: Well, units: Units) -> Chart:
    rows = [row for row in table.rows if np.isfinite(row.get(column, np.nan))]
    directions, errors = (
        np.array([row.get(name, np.nan) for row in rows], float) for name in (column, "fast_error")
    )
    labels = [
        f"{well.label(row['level'] - 1, units)}  fast {row[column]:.1f} deg  "
        f"delay {1000 * row['delay']:.2f} ms"
        for row in rows
    ]
    series = [
        Series(
            "", directions, well.positions[[row["level"] - 1 for row in rows]], x_error=errors, labels=labels
        )
    ]
    return Chart(
        table.title, "fast direction (deg)", depth_label(well, units), series, y_down=True, x_limits=(-90, 90)
    )
