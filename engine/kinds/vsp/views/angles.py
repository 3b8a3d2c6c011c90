"""The tool's orientation, as a table and against depth."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Column, Table, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.views.level_windows import LevelWindows
from seisdeck.engine.kinds.vsp.views.times import depth_label
from seisdeck.engine.methods.borehole.polarisation import Polarisation


@dataclass(frozen=True)
class Angles:
    """The tool's orientation by one P wave, in degrees.

    `measured` are the axes in the `windows`. `values` are the φ and θ in use, (level, 2), with their
    `errors`: they differ where a level is `interpolated`. `deltas` are δ and its F, (level, 2).
    """

    windows: LevelWindows
    measured: list[Polarisation]
    values: Array
    errors: Array
    flags: list[str]
    interpolated: Array
    deltas: Array = field(default_factory=lambda: np.empty((0, 2)))


def rotation_table(found: Sequence[Angles], well: Well, units: Units) -> Table:
    rows = [
        row
        for one in found
        for row in rows_of(
            wave=one.windows.name,
            level=np.arange(1, len(well.depths) + 1),
            depth=well.depths,
            phi=one.values[:, 0],
            theta=one.values[:, 1],
            phi_error=one.errors[:, 0],
            theta_error=one.errors[:, 1],
            rectilinearity=[axis.rectilinearity for axis in one.measured],
            delta=one.deltas[:, 0],
            flag=[
                "interpolated" if filled else flag or None
                for flag, filled in zip(one.flags, one.interpolated, strict=True)
            ],
        )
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
        *[Column("wave", "wave")] * (len(found) > 1),
    ]
    return Table(
        "Tool orientation, from the P arrival",
        columns,
        rows,
        ["phi is from the vertical, theta from X toward Y; F is the rectilinearity."],
        keys=2,
        divide_by="wave" * (len(found) > 1),
    )


def shear_rotation_table(found: Sequence[Angles], corrected: bool, well: Well, units: Units) -> Table:
    """Tables 4 and 5 of Daley (1987). Unless φ is `corrected`, δ is measured but not added."""
    rows = [
        row
        for one in found
        if np.isfinite(one.deltas).any()
        for row in rows_of(
            wave=one.windows.name,
            level=np.arange(1, len(well.depths) + 1),
            depth=well.depths,
            delta=one.deltas[:, 0],
            rectilinearity=one.deltas[:, 1],
            phi=one.values[:, 0] + corrected * np.nan_to_num(one.deltas[:, 0]),
            theta=one.values[:, 1],
        )
    ]
    columns = [
        Column("level", "level"),
        units.length("depth", "depth", 2),
        Column("delta", "delta", "deg", 1, group="error angle"),
        Column("rectilinearity", "F", digits=3, group="error angle"),
        *(Column(name, name, "deg", 1, group="shear rotation") for name in ("phi", "theta")),
        *[Column("wave", "wave")] * (len(found) > 1),
    ]
    note = "delta is from the SV axis to the shear motion, and F is its rectilinearity in the R-SV plane."
    return Table(
        "Rotation of the shear sources", columns, rows, [note], keys=2, divide_by="wave" * (len(found) > 1)
    )


def incidence_chart(table: Table, well: Well, units: Units) -> Chart:
    phi, error, straightness = (
        np.array([row[name] for row in table.rows[: len(well.depths)]])
        for name in ("phi", "phi_error", "rectilinearity")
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
