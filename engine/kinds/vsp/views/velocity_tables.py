"""The tables of the `velocity` stage. Errors are one standard deviation, from the pick errors."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.tables import Column, Table, milliseconds, rows_of
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Curve, Curves, Well
from seisdeck.engine.kinds.vsp.views.times import measured_column
from seisdeck.engine.methods.borehole import velocities as formulas


@dataclass(frozen=True)
class Spacing:
    """How far apart an interval's two levels are: a `length` of depth, or else a `span` of levels."""

    span: int
    length: float | None = None

    def intervals(self, curve: Curve, times: Array) -> formulas.Intervals:
        if self.length:
            return formulas.intervals_of_length(curve.depths, curve.paths, times, self.length)
        return formulas.interval_velocities(curve.paths, times, self.span)

    def said(self, units: Units) -> str:
        return f"{self.length:g} {units.name}" if self.length else counted(self.span, "level")


def _table(
    title: str, columns: list[Column], rows: list[dict[str, float]], needed: str, *notes: str
) -> Table:
    return Table(
        title,
        [Column("wave", "wave"), *columns],
        [row for row in rows if np.isfinite(row[needed])],
        notes,
        keys=2,
        divide_by="wave",
    )


def average_table(curves: Curves, method: str, well: Well, units: Units) -> Table:
    rows = []
    for name, curve in curves.items():
        velocity, error = formulas.average_velocities(curve.paths, curve.times, curve.errors)
        rows += rows_of(
            wave=name,
            depth=curve.depths,
            measured_depth=well.measured_depths,
            time=curve.times,
            vertical_time=curve.vertical,
            velocity=velocity,
            error=error,
        )
    same = all(np.allclose(one.times, one.vertical, equal_nan=True) for one in curves.values())
    columns = [
        units.length("depth", "depth"),
        measured_column(well, units),
        milliseconds("time", "time" if method == "slant" else "vertical time"),
        replace(milliseconds("vertical_time", "vertical time"), hidden=same or method != "slant"),
        units.velocity("velocity", "velocity"),
        units.velocity("error", "error"),
    ]
    return _table(f"Average velocities, by the {method} method", columns, rows, "velocity")


def interval_table(curves: Curves, spacing: Spacing, method: str, well: Well, units: Units) -> Table:
    rows = []
    for name, curve in curves.items():
        upper, lower, velocity = intervals = spacing.intervals(curve, curve.times)
        top, base = curve.depths[upper], curve.depths[lower]
        rows += rows_of(
            wave=name,
            depth=(top + base) / 2,
            measured_depth=(well.measured_depths[upper] + well.measured_depths[lower]) / 2,
            top=top,
            base=base,
            velocity=velocity,
            error=formulas.interval_errors(intervals, curve.times, curve.errors),
        )
    columns = [
        units.length("depth", "mid depth"),
        measured_column(well, units),
        units.length("top", "top"),
        units.length("base", "base"),
        units.velocity("velocity", "velocity"),
        units.velocity("error", "error"),
    ]
    return _table(
        f"Interval velocities over {spacing.said(units)}, by the {method} method",
        columns,
        rows,
        "velocity",
        "Errors are one standard deviation, from the pick errors.",
    )


def _ratio_columns(units: Units) -> list[Column]:
    return [
        units.length("depth", "depth"),
        Column("vp_vs", "Vp/Vs", digits=3),
        Column("poisson", "Poisson's ratio", digits=3),
    ]


def ratio_table(first: Curve | None, shear: Curves, units: Units) -> Table:
    rows = []
    for name, curve in shear.items() if first else ():
        assert first
        # Sources at different offsets have different paths.
        ratio = divide(curve.times * first.paths, first.times * curve.paths, np.nan)
        rows += rows_of(wave=name, depth=curve.depths, vp_vs=ratio, poisson=formulas.poisson_ratio(ratio))
    return _table("Vp/Vs, from average times", _ratio_columns(units), rows, "vp_vs")


def interval_ratio_table(
    first: Curve | None,
    shear: Curves,
    spacing: Spacing,
    density_between: Callable[[float, float], float],
    fluid_velocity: float,
    units: Units,
) -> Table:
    """Between levels at which both waves are picked. A density adds moduli and tube-wave velocity."""
    rows, dense = [], False
    for name, curve in shear.items() if first else ():
        assert first
        both = 0 * (first.times + curve.times)
        (upper, lower, vp), vs = (
            spacing.intervals(first, first.times + both),
            spacing.intervals(curve, curve.times + both)[2],
        )
        more, density = {}, np.array(list(map(density_between, curve.depths[upper], curve.depths[lower])))
        if np.isfinite(density).any():
            dense = True
            more = dict(
                zip(
                    ("shear_modulus", "bulk_modulus", "youngs_modulus"),
                    np.array(formulas.moduli(vp / units.metre, vs / units.metre, density)) / 1e9,
                    strict=True,
                )
            )
            more["tube_velocity"] = [
                formulas.tube_wave_velocity(speed, rock, fluid_velocity)[()] if speed * rock > 0 else np.nan
                for speed, rock in zip(vs, density, strict=True)
            ]
        rows += rows_of(
            wave=name,
            depth=(curve.depths[upper] + curve.depths[lower]) / 2,
            vp_vs=vp / vs,
            poisson=formulas.poisson_ratio(vp / vs),
            **more,
        )
    elastic = [
        Column(f"{name.lower().replace(chr(39), '')}_modulus", name, "GPa", 3, group="modulus")
        for name in ("shear", "bulk", "Young's")
    ]
    columns = _ratio_columns(units) + [*elastic, units.velocity("tube_velocity", "tube wave")] * dense
    return _table("Vp/Vs, over intervals", columns, rows, "vp_vs")


def anisotropy_table(shear: Curves, units: Units) -> Table:
    rows = []
    for (name, one), (other_name, other) in combinations(shear.items(), 2):
        lead = other.times - one.times
        rows += rows_of(
            wave=f"{name} ahead of {other_name}",
            depth=one.depths,
            difference=lead,
            percent=200 * lead / (one.times + other.times),
        )
    columns = [
        units.length("depth", "depth"),
        milliseconds("difference", "lead"),
        Column("percent", "lead", "%", 2),
    ]
    return _table("Travel-time anisotropy", columns, rows, "difference")
