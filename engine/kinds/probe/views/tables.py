"""A probe's printed tables."""

from collections.abc import Sequence

from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.probe.model import Probe, Solution

_PER_LINE = 10
_CLASSIC = (
    "reflection", "t0", "depth", "depth_error", "velocity", "velocity_max", "velocity_min",
    "interval_velocity", "interval_max", "interval_min",
)  # fmt: skip
_CORRECTED = (
    "reflection", "points", "t0_fit", "dix_velocity", "dix_error", "dix_depth", "velocity_error_student",
    "depth_error_covariance", "depth_error_student",
)  # fmt: skip


def velocity_table(solutions: Sequence[Solution], units: Units) -> Table:
    """Every column, for every probe."""
    average, interval, dix, errors = "average velocity", "interval velocity", "Dix layers", "corrected errors"
    columns = [
        Column("probe", "probe"),
        Column("reflection", "refl"),
        Column("points", "points"),
        Column("t0", "two-way time", "s", 3),
        Column("t0_fit", "fitted time", "s", 5),
        units.length("depth", "depth"),
        units.length("depth_error", "depth error"),
        units.velocity("velocity", "value", 1, average),
        units.velocity("velocity_max", "max", 1, average),
        units.velocity("velocity_min", "min", 1, average),
        units.velocity("interval_velocity", "value", 1, interval),
        units.velocity("interval_max", "max", 1, interval),
        units.velocity("interval_min", "min", 1, interval),
        units.velocity("dix_velocity", "velocity", 1, dix),
        units.velocity("dix_error", "error", 1, dix),
        units.length("dix_depth", "depth", 1, dix),
        units.velocity("velocity_error_student", "velocity (t)", 1, errors),
        units.length("depth_error_covariance", "depth (cov)", 1, errors),
        units.length("depth_error_student", "depth (cov,t)", 1, errors),
    ]
    return Table(
        "Velocities", columns, [row for one in solutions for row in one.rows], keys=2, divide_by="probe"
    )


def classic_table(solution: Solution, units: Units) -> Table:
    """The table as VELSPRED printed it."""
    options = solution.options
    notes = [
        *([f"Corrected for a dip of {options.dip:g} degrees."] if options.dip else []),
        *(["Velocities are the zero-offset tangent of a fit with an x^4 term."] if options.quartic else []),
        *([f"Offsets past {options.max_offset:g} {units.name} are left out."] if options.max_offset else []),
    ]
    title = f"Probe {solution.probe.name}: 1972 method, errors of {options.deviations:g} standard deviations"
    return velocity_table([solution], units).only(_CLASSIC, title=title, notes=notes, keys=1, divide_by="")


def corrected_table(solution: Solution, units: Units) -> Table:
    """What the 1972 method got wrong or left out."""
    notes = [
        "The average velocity is a moveout (RMS) velocity, so Dix's is the true interval velocity.",
        "cov: with the covariance of slope and intercept. t: Student's t, as is the Dix error.",
    ]
    title = (
        f"Probe {solution.probe.name}: corrected values, errors of "
        f"{solution.options.deviations:g} standard deviations"
    )
    return velocity_table([solution], units).only(_CORRECTED, title=title, notes=notes, keys=1, divide_by="")


def input_listing(probe: Probe, spread: str, units: Units) -> Table:
    """The picks for checking, ten to a line."""
    rows = []
    for reflection in probe.reflections:
        t0 = f"t0 {reflection.t0:g} s" if reflection.t0 else "no observed t0"
        heading = f"Reflection {reflection.number}: {t0}, {len(reflection.times)} points"
        decimals = 3 if all(abs(time - round(time, 3)) < 1e-9 for time in reflection.times) else 4
        lines = (
            (
                "station" if probe.interval else "offset",
                [f"{station:.6g}" for station in reflection.stations],
            ),
            ("time", [f"{time:.{decimals}f}" for time in reflection.times]),
        )
        for first in range(0, len(reflection.times), _PER_LINE):
            for what, texts in lines:
                cells = texts[first : first + _PER_LINE] + [""] * _PER_LINE
                rows.append(
                    {"heading": heading, "what": what} | {str(at): cells[at] for at in range(_PER_LINE)}
                )
    columns = [Column("what", ""), *(Column(str(at), str(at + 1), digits=0) for at in range(_PER_LINE))]
    scale = f"Offsets are in {units.name}."
    if probe.interval and spread == "sonobuoy":
        scale = f"Stations are direct water-wave times; water velocity {probe.interval:g} {units.speed}."
    elif probe.interval:
        scale = f"Station interval {probe.interval:g} {units.name}."
    title = f"Input picks: {probe.area + ', ' if probe.area else ''}probe {probe.name} ({spread})"
    return Table(title, columns, rows, [f"{scale} Times are two-way, in seconds."], divide_by="heading")
