"""The tables of a refraction line. Errors are one standard deviation."""

import numpy as np

from seisdeck.engine.core.tables import Column, Table, milliseconds, rows_of
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.refraction.model import Branches
from seisdeck.engine.methods.near_surface.layered_model import Model
from seisdeck.engine.methods.near_surface.tomogram import Tomogram
from seisdeck.engine.methods.near_surface.travel_times import Arrival
from seisdeck.engine.stages.picking.model import Picks

_ERRORS = "Errors are one standard deviation."
# An apparent velocity beyond those of rock is given if it is known to a tenth, and is at most twice theirs.
_SURE_SLOPE, _STEEP_DIP = 10.0, 0.5


def picks_table(picks: Picks, units: Units) -> Table:
    columns = [
        Column("file", "file"),
        Column("channel", "channel"),
        units.length("source_x", "shot", 2),
        units.length("receiver_x", "geophone", 2),
        milliseconds("time", "time", 2),
        milliseconds("error", "error", 2),
        Column("origin", "origin"),
    ]
    rows = rows_of(
        file=picks.file,
        channel=picks.channel,
        source_x=picks.source_x,
        receiver_x=picks.receiver_x,
        time=picks.times,
        error=picks.errors,
        origin=picks.origins,
    )
    return Table(
        "First breaks", columns, [row for row in rows if np.isfinite(row["time"])], keys=2, divide_by="file"
    )


def branches_table(found: Branches, units: Units) -> Table:
    columns = [
        units.length("source_x", "shot"),
        Column("side", "side"),
        Column("layer", "layer"),
        Column("file", "file"),
        Column("channels", "channels"),
        units.length("distance_min", "from", group="distance"),
        units.length("distance_max", "to", group="distance"),
        units.velocity("velocity", "value", group="velocity"),
        units.velocity("velocity_error", "error", group="velocity"),
        milliseconds("intercept", "value", 2, "intercept"),
        milliseconds("intercept_error", "error", 2, "intercept"),
        Column("method", "from"),
    ]
    rows = [
        {
            "source_x": branch.side.source_x,
            "side": branch.side.name,
            "layer": branch.layer,
            "file": found.picks.labels[branch.side.shot],
            "channels": ranges(found.picks.channel[branch.rows]),
            "distance_min": branch.distances[0],
            "distance_max": branch.distances[-1],
            "velocity": 1 / one.slowness if _is_speed(one, units) else None,
            "velocity_error": one.slowness_error / one.slowness**2 if _is_speed(one, units) else None,
            "intercept": one.intercept,
            "intercept_error": one.intercept_error or None,
            "method": one.method,
        }
        for branch in found.branches
        for one in [branch.arrival]
    ]
    notes = [f"Velocities are apparent ones. Forward is toward +x. {_ERRORS}"]
    if any(row["velocity"] is None for row in rows):
        notes.append("A branch with no velocity is too nearly level, or too steep, to stand for any ground.")
    return Table("Branches", columns, rows, notes, keys=3, divide_by="file")


def _is_speed(arrival: Arrival, units: Units) -> bool:
    """Shot up a dip, a sound branch may be faster than any rock, or run backward, if its slope is sure."""
    if arrival.slowness == 0:
        return False
    sure = abs(arrival.slowness) > _SURE_SLOPE * arrival.slowness_error
    return units.is_possible(1 / arrival.slowness) or (
        sure and units.is_possible(abs(_STEEP_DIP / arrival.slowness))
    )


def layers_table(model: Model | None, misfit: float, units: Units) -> Table:
    columns = [
        Column("layer", "layer"),
        units.velocity("velocity", "value", group="velocity"),
        units.velocity("velocity_error", "error", group="velocity"),
        Column("dip", "value", "deg", 2, group="dip of top"),
        Column("dip_error", "error", "deg", 2, group="dip of top"),
        units.length("median_depth", "median depth to top", 2),
        milliseconds("misfit", "RMS misfit", 2),
    ]
    if model is None:
        return Table("Layers", columns, [])
    tops = [
        0.0,
        *(np.median(row[np.isfinite(row)]) if np.isfinite(row).any() else np.nan for row in model.depths[0]),
    ]
    rows = rows_of(
        layer=np.arange(1, len(tops) + 1),
        velocity=model.velocities[0],
        velocity_error=model.velocities[1],
        dip=model.dips[0] + 0.0,
        dip_error=model.dips[1],
        median_depth=tops,
        misfit=misfit,
    )
    notes = [
        f"A positive dip deepens toward +x. The misfit is the whole model's. {_ERRORS}",
        "First arrivals cannot show a slow layer under a fast one, nor a thin layer; "
        "either makes the depths below it wrong.",
    ]
    return Table("Layers", columns, rows, notes)


def depths_table(model: Model | None, units: Units) -> Table:
    columns = [
        units.length("x", "position", 2),
        Column("interface", "interface"),
        units.length("depth", "depth", 2),
        units.length("depth_error", "error", 2),
        units.length("elevation", "elevation", 2),
    ]
    rows = []
    for number, (depths, errors) in enumerate(zip(*model.depths, strict=True), 1) if model else ():
        assert model
        rows += rows_of(
            x=model.positions,
            interface=number,
            depth=depths,
            depth_error=errors,
            elevation=model.elevations - depths,
        )
    notes = ["Depths are vertical, from the surface. Interface n is the base of layer n."]
    return Table(
        "Depths", columns, [row for row in rows if np.isfinite(row["depth"])], notes, divide_by="interface"
    )


def tomogram_table(found: Tomogram, picks: Picks, units: Units) -> Table:
    columns = [
        units.length("x", "position", 2),
        units.length("depth", "depth", 2),
        units.length("elevation", "elevation", 2),
        units.velocity("velocity", "velocity"),
        Column("coverage", "coverage", f"1/{units.name}", 2),
    ]
    mesh = found.mesh
    column, row = np.indices(mesh.shape).reshape(2, -1)
    surface = mesh.surface if np.isfinite(picks.receiver_z).any() else np.full(len(mesh.x), np.nan)
    rows = rows_of(
        x=mesh.x[column],
        depth=mesh.depths[row],
        elevation=surface[column] - mesh.depths[row],
        velocity=found.velocity.ravel(),
        coverage=found.coverage.ravel(),
    )
    return Table("Tomogram", columns, rows, keys=2, bulk=True)


def profile_table(found: Tomogram, units: Units) -> Table:
    """The tomogram in brief: its velocities at round depths, over the sampled part of the line."""
    columns = [
        units.length("depth", "depth"),
        *(units.velocity(name, name, group="velocity") for name in ("median", "least", "greatest")),
        Column("sampled", "line sampled", "%", 0, 100),
    ]
    reach, rows = found.reach, []
    power = 10 ** np.floor(np.log10(reach.max() / 10))
    step = next(size * power for size in (1, 2, 5, 10) if 10 * size * power >= reach.max())
    for depth in np.arange(0, reach.max(), step):
        own = [np.interp(depth, found.mesh.depths, one) for one in found.velocity[reach >= depth]]
        least, median, greatest = np.percentile(own, [0, 50, 100])
        rows.append(
            {
                "depth": depth,
                "median": median,
                "least": least,
                "greatest": greatest,
                "sampled": len(own) / len(reach),
            }
        )
    return Table(
        "Tomogram by depth", columns, rows, ["Least and greatest are the range along the line, not errors."]
    )
