"""The plots of a refraction line."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.methods.near_surface.layered_model import Model
from seisdeck.engine.methods.near_surface.travel_times import Branch
from seisdeck.engine.stages.picking.model import Picks

_SYMBOLS = "123456789abcdefghijklmnpqrstuwyz"


def picked_rows(picks: Picks) -> Array:
    """The rows that the cursor visits on a time-distance plot, in order."""
    rows = np.concatenate(picks.shots)
    return rows[np.isfinite(picks.times[rows])]


def time_distance(picks: Picks, units: Units, title: str = "Picks", lines: Sequence[Series] = ()) -> Chart:
    series = list(lines)
    for shot, rows in enumerate(picks.shots):
        rows = rows[np.isfinite(picks.times[rows])]
        labels = [
            f"{picks.place(row)}  x {picks.receiver_x[row]:g} {units.name}  t "
            f"{1000 * picks.times[row]:.2f} ms  {picks.origins[row]}"
            for row in rows
        ]
        series.append(
            Series(
                "",
                picks.receiver_x[rows],
                1000 * picks.times[rows],
                symbol=_SYMBOLS[shot % len(_SYMBOLS)],
                colour=shot,
                labels=labels,
            )
        )
    return Chart(f"{title}, by shot number", f"position ({units.name})", "time (ms)", series)


def branch_lines(picks: Picks, branches: Sequence[Branch]) -> list[Series]:
    lines = []
    for branch in branches:
        ends = branch.rows[[0, -1]]
        x, distances = picks.receiver_x[ends], picks.distances[ends]
        if branch.layer == 1:
            x, distances = np.append(branch.side.source_x, x), np.append(0, distances)
        lines.append(Series("", x, 1000 * branch.arrival.times(distances), "line", ".", branch.side.shot))
    return lines


def depth_section(picks: Picks, model: Model, units: Units) -> Chart:
    """Depth, or elevation where there is topography."""
    hilly = bool(np.isfinite(model.elevations).all() and np.ptp(model.elevations) > 0)
    x = model.positions
    surface, down = (model.elevations, -1) if hilly else (np.zeros(len(x)), 1)
    ends = np.array([min(x[0], picks.receiver_x.min()), max(x[-1], picks.receiver_x.max())])
    series = [
        Series(
            units.say_speed(model.velocities[0][0]),
            *((x, surface) if hilly else (ends, np.zeros(2))),
            "line",
            ".",
            2,
        )
    ]
    for number, (depths, errors) in enumerate(zip(*model.depths, strict=True), 1):
        level = surface + down * depths
        labels = [
            f"interface {number}  x {at:g} {units.name}  depth {depth:.4g} +/- {error:.2g} {units.name}"
            for at, depth, error in zip(x, depths, errors, strict=True)
        ]
        colour = (0, 1, 3)[(number - 1) % 3]
        known = np.isfinite(level)
        along, at = (ends, np.repeat(level[known], 2)) if known.sum() == 1 else (x[known], level[known])
        series.append(Series("", along, at, "line", ".", colour))
        name = units.say_speed(model.velocities[0][number])
        series.append(
            Series(
                name,
                x,
                level,
                symbol=str(number),
                colour=colour,
                y_error=None if model.by_time_terms else errors,
                labels=labels,
            )
        )
    sources = np.unique(picks.source_x)
    series.append(Series("shot", sources, np.interp(sources, x, surface), symbol="*", colour=2))
    title = f"Depth section, by {'time-terms' if model.by_time_terms else 'plane layers'}"
    return Chart(
        title,
        f"position ({units.name})",
        f"{'elevation' if hilly else 'depth'} ({units.name})",
        series,
        y_down=not hilly,
    )
