"""The tables of a refraction line. Errors are one standard deviation."""

import numpy as np

from seisdeck.engine.core.tables import Column, Table, milliseconds, rows_of
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.refraction.model import Branches
from seisdeck.engine.methods.near_surface.layered_model import Model
from seisdeck.engine.stages.picking.model import Picks

_ERRORS = "Errors are one standard deviation."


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
            "velocity": 1 / one.slowness if one.slowness else None,
            "velocity_error": one.slowness_error / one.slowness**2 if one.slowness else None,
            "intercept": one.intercept,
            "intercept_error": one.intercept_error or None,
            "method": one.method,
        }
        for branch in found.branches
        for one in [branch.arrival]
    ]
    notes = [f"Velocities are apparent ones. Forward is toward +x. {_ERRORS}"]
    return Table("Branches", columns, rows, notes, keys=3, divide_by="file")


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
