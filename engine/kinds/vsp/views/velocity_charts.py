"""The charts of the `velocity` stage, all with depth downward."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.vsp.views.times import SYMBOLS


def _by_wave(table: Table, *names: str) -> dict[str, list[Array]]:
    waves = dict.fromkeys(row["wave"] for row in table.rows)
    return {
        wave: [
            np.array([row.get(name, np.nan) for row in table.where("wave", wave).rows], float)
            for name in names
        ]
        for wave in waves
    }


def against_depth(
    table: Table, name: str, label: str, units: Units, lines: list[Series] | None = None
) -> Chart:
    """One column of a table, with its errors if it has them. Wild values are drawn at the edge."""
    column = next(column for column in table.columns if column.name == name)
    series, highest = list(lines or []), 0.0
    for colour, (wave, (depths, values, errors)) in enumerate(
        _by_wave(table, "depth", name, "error").items()
    ):
        labels = [
            f"{wave}  depth {depth:.6g} {units.name}  {column.show(value)} {column.unit}"
            for depth, value in zip(depths, values, strict=True)
        ]
        series.append(
            Series(
                wave,
                values * column.scale,
                depths,
                symbol=SYMBOLS[colour % len(SYMBOLS)],
                colour=colour,
                x_error=errors,
                labels=labels,
            )
        )
        highest = max(highest, 1.5 * float(np.percentile(values, 90)))
    wild = name == "velocity" and any(row[name] > highest for row in table.rows)
    return Chart(
        table.title,
        label,
        f"depth ({units.name})",
        series,
        y_down=True,
        x_limits=(
            0 if name != "vp_vs" and all(row[name] > 0 for row in table.rows) else None,
            highest if wild else None,
        ),
    )


def staircases(model: Table) -> list[Series]:
    return [
        Series("", np.repeat(velocities, 2), np.column_stack([tops, bases]).ravel(), "line", ".", colour)
        for colour, (tops, bases, velocities) in enumerate(
            _by_wave(model, "top", "base", "velocity").values()
        )
    ]


def velocity_panels(made: dict[str, Table], model: list[Panel], units: Units) -> list[Panel]:
    speed = f"velocity ({units.speed})"
    panels = [
        fixed(
            "interval plot",
            against_depth(made["interval"], "velocity", speed, units, staircases(made["blocked"])),
        ),
        fixed("average plot", against_depth(made["average"], "velocity", speed, units)),
    ]
    for name, column, label in (("ratios", "vp_vs", "Vp/Vs"), ("anisotropy", "difference", "lead (ms)")):
        panels += (
            [fixed(f"{name} plot", against_depth(made[name], column, label, units))]
            if made[name].rows
            else []
        )
    panels += model
    listed = [
        fixed(name.replace("_", " "), table)
        for name, table in made.items()
        if table.rows or name in ("average", "interval")
    ]
    return [panels[0], *listed[1::-1], *panels[1:], *listed[2:]]
