"""The `motion` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage, require
from seisdeck.engine.core.views import Hodogram
from seisdeck.engine.kinds.vsp.model import Window, arrivals_of, three_components, well_of
from seisdeck.engine.kinds.vsp.views.level_windows import LevelWindows
from seisdeck.engine.kinds.vsp.views.motion_summary import motion_table, summary_chart, summary_table
from seisdeck.engine.methods.borehole.ellipses import Ellipse, ellipse_of

# Cubes across a page: with more, their lettering collides.
_MOST_ACROSS = 4


class Motion(Stage):
    """Draw each arrival's motion on the faces of a cube, and sum up the shear motion against depth.

    It needs a rotate stage in the wavefront frame before it. The floor of a cube has SV against SH, and
    the walls have R against each. The PDF report sets a level's waves side by side. The summary gives,
    zone by zone, which shear wave is the faster, and the shape of each one's motion.
    """

    name = "motion"
    rank = 79
    gives = ("motion", "motion_summary")

    window: Annotated[float | None, About("Its length; auto is 2 periods of each wave", "s", 0)] = None
    levels: Annotated[tuple[int, ...], About("The levels to draw; all if empty", least=1)] = ()

    def run(self, data: Dataset, context: Context) -> Result:
        well, units, records, arrivals = (
            well_of(data),
            context.units,
            three_components(data),
            arrivals_of(data),
        )
        if well.axes[0] != "R":
            raise Lacking(
                "This stage needs traces rotated to R, SV and SH",
                "Put a rotate stage before it, in the wavefront frame.",
                ("rotate.frame=wavefront",),
            )
        count, last = len(well.depths), max(self.levels, default=0)
        require(last <= count, f"there is no level {last}", f"Levels count from 1 to {count}.")
        windows = {
            name: LevelWindows.of(name, Window.of(wave, self.window, 0.0, 2, records.dt, ""))
            for name, wave in arrivals.waves.items()
            if np.isfinite(wave.times).any()
        }

        def ellipse(name: str, level: int) -> Ellipse:
            cut = slice(*windows[name].cut(records, level))
            return ellipse_of(records.samples[arrivals.waves[name].source, level, :, cut])

        found = {
            name: [ellipse(name, level) for level in range(count)]
            for name in arrivals.shear
            if name in windows
        }
        pages = [(name, level - 1) for level in self.levels or range(1, count + 1) for name in windows]
        labels = [f"{name}, {well.label(level, units)}" for name, level in pages]
        across = len(windows) if 1 < len(windows) <= _MOST_ACROSS else _MOST_ACROSS - 1

        def cube(page: int) -> Hodogram:
            name, level = pages[page]
            return Hodogram(
                labels[page],
                records.samples[arrivals.waves[name].source, level],
                well.axes,
                records.line.start,
                records.dt,
                windows[name].cut(records, level),
                caption=found[name][level].words if name in found else "",
                cubes=across,
            )

        tables = {"motion": motion_table(found, well, units)}
        panels = [Panel("cubes", cube, labels, "all")]
        if found:
            tables["motion_summary"] = summary_table(found, arrivals, well, units)
            panels += [
                fixed("summary", tables["motion_summary"]),
                fixed("against depth", summary_chart(found, well, units)),
                fixed("table", tables["motion"]),
            ]
        return Result(data, panels, tables=tables)
