"""The `polarisation` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.errors import suggest
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.kinds.vsp.model import well_of
from seisdeck.engine.kinds.vsp.stages.arrivals import picked_or_automatic
from seisdeck.engine.kinds.vsp.stages.orientation import as_recorded, in_borehole_frame, source_thetas
from seisdeck.engine.kinds.vsp.views.polarisation_log import (
    directions_chart,
    level_chart,
    log_table,
    vectors_cube,
)
from seisdeck.engine.methods.borehole.polarisation import polarisation_of


class PolarisationLog(Stage):
    """Log the direction of motion in a short window stepped through an arrival.

    Angles are in the borehole frame if there is a rotate stage before it, and otherwise in the tool's.
    Two steady directions with low F between them are split shear waves, along and across fractures.
    """

    name = "polarisation"
    rank = 88
    gives = ("polarisation",)

    wave: Annotated[str | None, About("The arrival; auto is the first shear wave, or else P")] = None
    window: Annotated[float, About("Its length", "s", 0)] = 0.03
    step: Annotated[float, About("From window to window", "s", 0)] = 0.004
    length: Annotated[
        float | None, About("How much of the arrival to step through; auto is 2.5 periods", "s", 0)
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        (records, recorded, _), well, units = as_recorded(data), well_of(data), context.units
        arrivals = picked_or_automatic(data, records, context)
        name = self.wave or next(
            (name for name in arrivals.shear if np.isfinite(arrivals.waves[name].times).any()),
            next(iter(arrivals.waves)),
        )
        require(name in arrivals.waves, f"there is no wave '{name}'", suggest(name, arrivals.waves))
        wave = arrivals.waves[name]
        thetas = source_thetas(data, wave.source)
        length, samples = self.length or 2.5 * wave.period, in_borehole_frame(recorded[wave.source], thetas)
        limits.TABLE_ROWS.check(len(samples) * length / self.step)
        rows = []
        for level, first in enumerate(wave.window_start(length) - self.window / 2):
            for number, start in enumerate(
                first + np.arange(0, length, self.step) if np.isfinite(first) else (), 1
            ):
                axis = polarisation_of(samples[level, :, slice(*records.cut(start, self.window))])
                rows.append(
                    {
                        "level": level + 1,
                        "depth": well.depths[level],
                        "window": number,
                        "time": start + self.window / 2,
                        **axis._asdict(),
                    }
                )
        oriented = thetas is not None
        table = log_table(rows, name, oriented, units)
        panels = [
            Panel(
                "level",
                lambda level: level_chart(table, level, name, oriented, well, units),
                [well.label(level, units) for level in range(len(samples))],
            ),
            fixed("directions", directions_chart(table, name, well, units)),
            fixed("log", table),
            Panel(
                "vectors",
                lambda level: vectors_cube(
                    table.where("level", level + 1).rows,
                    f"{name}, {well.label(level, units)}",
                    samples[level],
                    oriented,
                    records,
                    self.window,
                ),
                [well.label(level, units) for level in range(len(samples))],
                "all",
            ),
        ]
        return Result(data, panels, tables={"polarisation": table})
