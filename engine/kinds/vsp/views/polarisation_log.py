"""The polarisation log of a named wave. `oriented` means in the borehole frame, and not the tool's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Column, Row, Table, milliseconds
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Hodogram, Series
from seisdeck.engine.kinds.vsp.model import TOOL_AXES, Records, Well
from seisdeck.engine.kinds.vsp.views.times import depth_label
from seisdeck.engine.methods.borehole.polarisation import rotation_matrix
from seisdeck.engine.methods.borehole.splitting import wrapped

# Below this rectilinearity the motion is an ellipse, whose direction says little.
_STRAIGHT = 0.8


def log_table(rows: list[dict[str, Any]], name: str, oriented: bool, units: Units) -> Table:
    columns = [
        Column("level", "level"),
        units.length("depth", "depth"),
        Column("window", "window"),
        milliseconds("time", "centre"),
        Column("phi", "phi", "deg", 1),
        Column("theta", "theta", "deg", 1),
        Column("rectilinearity", "F", digits=3),
    ]
    return Table(
        f"Polarisation log of {name}, in the {'borehole' if oriented else 'tool'} frame",
        columns,
        rows,
        keys=3,
    )


def level_chart(table: Table, level: int, name: str, oriented: bool, well: Well, units: Units) -> Chart:
    own = table.where("level", level + 1).rows
    times, turns, straightness = (
        np.array([row[key] for row in own], float) for key in ("time", "theta", "rectilinearity")
    )
    labels = [f"phi {row['phi']:.1f}  theta {row['theta']:.1f}  F {row['rectilinearity']:.3f}" for row in own]
    series = [
        Series("90 F", 1000 * times, 90 * straightness, "line", ".", 1),
        Series("theta", 1000 * times, np.array([wrapped(turn) for turn in turns]), labels=labels),
    ]
    return Chart(
        f"{name}, {well.label(level, units)}",
        "window centre (ms)",
        f"theta from {'H1' if oriented else 'X'} (deg)",
        series,
        y_limits=(-90, 90),
    )


def directions_chart(table: Table, name: str, well: Well, units: Units) -> Chart:
    straight = [row for row in table.rows if row["rectilinearity"] >= _STRAIGHT]
    points = Series(
        "",
        np.array([wrapped(row["theta"]) for row in straight]),
        well.positions[[row["level"] - 1 for row in straight]],
        symbol=".",
    )
    return Chart(
        f"Directions of {name} where F is above {_STRAIGHT:g}",
        "theta, modulo 180 (deg)",
        depth_label(well, units),
        [points],
        True,
        (-90, 90),
    )


def vectors_cube(
    rows: Sequence[Row], title: str, components: Array, oriented: bool, records: Records, window: float
) -> Hodogram:
    """One level's directions as unit vectors, as in Figure 42 of Daley (1987)."""
    rows = [row for row in rows if np.isfinite(row["phi"])]
    straight = [row for row in rows if row["rectilinearity"] >= _STRAIGHT]
    vectors = np.array([rotation_matrix(row["phi"], row["theta"])[0] for row in straight]).reshape(-1, 3)
    if len(vectors):
        # An axis has two ends. Draw those that lie together, toward the positive side of the nearest axis.
        main = np.linalg.eigh(vectors.T @ vectors)[1][:, -1]
        vectors *= np.where(vectors @ main * main[np.abs(main).argmax()] < 0, -1, 1)[:, None]
    cut = (
        records.cut(rows[0]["time"] - window / 2, rows[-1]["time"] - rows[0]["time"] + window)
        if rows
        else (0, 0)
    )
    caption = (
        f"{len(straight)} of {len(rows)} windows have F above {_STRAIGHT:g}"
        if rows
        else "dead, or not picked"
    )
    axes = ("V", "H1", "H2") if oriented else TOOL_AXES
    return Hodogram(title, components, axes, records.line.start, records.dt, cut, None, caption, 3, vectors)
