"""The tables of the `velocity` stage. Errors are one standard deviation, from the pick errors."""

from itertools import combinations, pairwise

import numpy as np

from seisdeck.engine.core.arrays import divide
from seisdeck.engine.core.tables import Column, Table, milliseconds, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Curve, Curves
from seisdeck.engine.methods.borehole import velocities as formulas

_VS30_METRES = 30.0
# A bend in the times is a boundary if it exceeds this many pick errors, and this share of the whole time.
_BEND_ERRORS, _BEND_SHARE = 2.5, 1e-3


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


def average_table(curves: Curves, method: str, units: Units) -> Table:
    rows = []
    for name, curve in curves.items():
        velocity, error = formulas.average_velocities(curve.paths, curve.times, curve.errors)
        rows += rows_of(wave=name, depth=curve.depths, time=curve.times, velocity=velocity, error=error)
    columns = [
        units.length("depth", "depth"),
        milliseconds("time", "time" if method == "slant" else "vertical time"),
        units.velocity("velocity", "velocity"),
        units.velocity("error", "error"),
    ]
    return _table(f"Average velocities, by the {method} method", columns, rows, "velocity")


def interval_table(curves: Curves, span: int, method: str, units: Units) -> Table:
    rows = []
    for name, curve in curves.items():
        upper, lower, velocity = intervals = formulas.interval_velocities(curve.paths, curve.times, span)
        error = formulas.interval_errors(intervals, curve.times, curve.errors)
        top, base = curve.depths[upper], curve.depths[lower]
        rows += rows_of(wave=name, depth=(top + base) / 2, top=top, base=base, velocity=velocity, error=error)
    columns = [
        units.length("depth", "mid depth"),
        units.length("top", "top"),
        units.length("base", "base"),
        units.velocity("velocity", "velocity"),
        units.velocity("error", "error"),
    ]
    return _table(
        f"Interval velocities over {span} level{'s' * (span > 1)}, by the {method} method",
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
        ratio = divide(curve.times, first.times, np.nan)
        rows += rows_of(wave=name, depth=curve.depths, vp_vs=ratio, poisson=formulas.poisson_ratio(ratio))
    return _table("Vp/Vs, from average times", _ratio_columns(units), rows, "vp_vs")


def interval_ratio_table(
    first: Curve | None, shear: Curves, span: int, density: float | None, fluid_velocity: float, units: Units
) -> Table:
    """Between levels at which both waves are picked. A `density` adds moduli and tube-wave velocity."""
    rows = []
    for name, curve in shear.items() if first else ():
        assert first
        both = 0 * (first.times + curve.times)
        (upper, lower, vp), vs = (
            formulas.interval_velocities(first.paths, first.times + both, span),
            formulas.interval_velocities(curve.paths, curve.times + both, span)[2],
        )
        more = {}
        if density:
            more = dict(
                zip(
                    ("shear_modulus", "bulk_modulus", "youngs_modulus"),
                    np.array(formulas.moduli(vp / units.metre, vs / units.metre, density)) / 1e9,
                    strict=True,
                )
            )
            more["tube_velocity"] = (
                formulas.tube_wave_velocity(vs, density, fluid_velocity) if np.isfinite(vs).any() else vs
            )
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
    columns = _ratio_columns(units) + [*elastic, units.velocity("tube_velocity", "tube wave")] * bool(density)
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


def vs30_table(shear: Curves, units: Units) -> Table:
    """30 m over the vertical time to 30 m, where picks lie on both sides of that depth and near it."""
    rows, depth = [], _VS30_METRES * units.metre
    for name, curve in shear.items():
        velocity, error = formulas.velocity_down_to(depth, *curve.rising(), float(np.nanmedian(curve.errors)))
        if np.isfinite(velocity):
            rows.append({"wave": name, "velocity": velocity, "error": error})
    return Table(
        "Vs30",
        [Column("wave", "wave"), units.velocity("velocity", "Vs30"), units.velocity("error", "error")],
        rows,
    )


def blocked_table(curves: Curves, boundaries: tuple[float, ...], units: Units) -> Table:
    """Layers between the given boundaries, or between the bends of the first wave's time curve."""
    rising = {name: curve.rising() for name, curve in curves.items()}
    name = max(rising, key=lambda name: len(rising[name][0]) > 2)
    edges = np.array([0.0, *sorted(boundaries)])
    if not boundaries and len(rising[name][0]) > 1:
        edges = formulas.block(
            *rising[name],
            max(_BEND_ERRORS * float(np.nanmedian(curves[name].errors)), _BEND_SHARE * rising[name][1][-1]),
        )[:-1]
    rows = []
    for name, (depths, times) in rising.items():
        own, velocities = formulas.layer_velocities(depths, times, edges)
        rows += [
            {"wave": name, "top": top, "base": base, "velocity": velocity}
            for (top, base), velocity in zip(pairwise(own), velocities, strict=True)
        ]
    return _table(
        "Blocked model",
        [units.length("top", "top"), units.length("base", "base"), units.velocity("velocity", "velocity")],
        rows,
        "velocity",
    )
