"""The `reflectors` stage."""

from typing import Annotated, Any

import numpy as np

from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import TOOL_AXES, Arrivals, Records, Well, arrivals_of, well_of
from seisdeck.engine.kinds.vsp.stages.event_origins import apparent_row, reflection_depth, scatterer, time_at
from seisdeck.engine.kinds.vsp.stages.upgoing import carrying_component, mode_waves, upgoing_field
from seisdeck.engine.kinds.vsp.stages.zero_offset import ZeroOffset
from seisdeck.engine.kinds.vsp.views.events import (
    LINE,
    Upgoing,
    apparent_table,
    events_table,
    marked_lines,
    marking_keys,
    two_way_section,
    upgoing_section,
)
from seisdeck.engine.kinds.vsp.views.exports import corridor_export
from seisdeck.engine.methods.borehole import wavefields

_MODES = ("PP", "SS", "PS", "SP")
_BEND = 0.1  # sideways over downward travel of the tool: less changes a depth by under 1%
_TUBE_WAVE = 1400.0  # metres per second: a little under water's speed, as in a cased hole


class Reflectors(Stage):
    """Depths of reflectors and tube-wave origins, and the corridor stack. The traces pass unchanged.

    The downgoing P field is removed from the first component. A reflector lies where its event meets
    the first arrival, projected at constant velocity below the last level; that holds for flat layers
    and a small offset. Strong flat events are found; mark others where the first arrival was timed
    on its wavelet, and tube waves and scattered P waves likewise. `modes` adds shear and converted
    reflections: PS goes down as P and comes up as S. L, at two places on an event, gives its apparent
    velocity.
    """

    name = "reflectors"
    rank = 80
    reads = ("event",)
    gives = ("events", "apparent")

    method: Annotated[
        wavefields.Separation, About("A median across levels, or a dip filter in f-k or in t-x")
    ] = "median"
    levels: Annotated[int, About("Length of the median", least=3, most=99)] = 9
    corridor: Annotated[
        float | None, About("Its length behind the first arrival; auto is 4 periods", "s", 0)
    ] = None
    tube_velocity: Annotated[float | None, About("Auto is 1400 m/s", "length/s", 0)] = None
    modes: Annotated[tuple[str, ...], About("Reflections to look for: PP, SS, PS, SP")] = ("PP",)
    shear: Annotated[str | None, About("The shear wave of those modes; auto is the first")] = None
    component: Annotated[str | None, About("To look on, such as SV; auto suits each mode")] = None
    lines: Annotated[
        dict[str, tuple[float, float, float, float]] | None,
        About("Events for apparent velocities: {A = [depth, time, depth, time]}"),
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        well, units, arrivals = well_of(data), context.units, arrivals_of(data)
        records, modes = Records.of(data.traces(), well), list(dict.fromkeys(map(str.upper, self.modes)))
        require(
            modes and set(modes) <= set(_MODES), "modes names no kind of reflection", "Use PP, SS, PS or SP."
        )
        above = ZeroOffset.of(well, mode_waves("PP", arrivals, None)[0])
        fields = [
            self._field(mode, records, well, arrivals, above if mode == "PP" else None) for mode in modes
        ]
        rows = [
            {
                "event": one.event,
                "depth": above.depth_of(time)
                if above and one.mode == "PP"
                else reflection_depth(well, one.down, one.up, time, one.used),
                "two_way": time,
                "marked": False,
            }
            for one in fields
            for time in one.found
        ]
        marks = [
            edit._replace(value=well.depth_of_stated(edit.value))
            for edit in context.edits
            if edit.time is not None and edit.value is not None
        ]
        rows += [
            self._marked(edit, well, arrivals, above, units)
            for edit in marks
            if not edit.item.startswith(f"{LINE} ")
        ]
        lines = {name: np.reshape(ends, (2, 2)) for name, ends in (self.lines or {}).items()}
        lines |= {name: ends for name, ends in marked_lines(marks).items() if len(ends) == 2}
        tables = {"events": events_table(rows, units)}
        if lines:
            followed = [
                apparent_row(name, ends, well, fields[0].down, arrivals) for name, ends in lines.items()
            ]
            tables["apparent"] = apparent_table(followed, units)
        findings = (
            [] if rows else [Finding("info", "No strong, flat reflection was found", "Mark one with space.")]
        )
        findings += checks.offset_for_reflectors(well)
        if np.ptp(well.offsets()) > _BEND * np.ptp(well.depths) and modes != ["PP"]:
            findings.append(Finding("warning", "Only the depths of P reflections allow for the well's bend"))
        stacked = next((one for one in fields if one.mode == "PP"), fields[0])
        exports = corridor_export(stacked.corridor, records.dt, records.line.start, units)
        if well.axes == TOOL_AXES and any(mode[1] == "S" for mode in modes):
            message = (
                "The horizontals are not rotated, so shear reflections line up only if the tool did not spin"
            )
            findings.append(Finding("warning", message, "Add a rotate stage.", fix=("rotate.enabled=true",)))
        pages = modes if len(modes) > 1 else [""]
        panels = [
            Panel(
                "upgoing",
                lambda page: upgoing_section(fields[page], marks, lines, records, well, units),
                pages,
                "all",
                marking_keys(well, marks, fields, units),
            ),
            Panel("two-way", lambda page: two_way_section(fields[page], records, well, units), pages, "all"),
            *(fixed(name, table) for name, table in tables.items()),
        ]
        return Result(data, panels, findings, tables, exports)

    def _field(
        self, mode: str, records: Records, well: Well, arrivals: Arrivals, above: ZeroOffset | None
    ) -> Upgoing:
        waves, named = mode_waves(mode, arrivals, self.shear), (self.component or "").upper()
        require(
            not named or named in well.axes,
            f"there is no component '{named}'",
            f"Use {', '.join(well.axes)}.",
        )
        component = well.axes.index(named) if named else carrying_component(mode, records, waves[0])
        return upgoing_field(
            mode, waves, component, records, well, arrivals, (self.method, self.levels), self.corridor, above
        )

    def _marked(
        self, edit: Edit, well: Well, arrivals: Arrivals, above: ZeroOffset | None, units: Units
    ) -> dict[str, Any]:
        kind, depth, time = edit.item.partition("/")[0], edit.value or 0.0, edit.time or 0.0
        down, up = mode_waves(kind[:2] if kind[:2] in _MODES else "PP", arrivals, self.shear)
        used, row = np.isfinite(down.times + up.times), {"event": kind, "marked": True}
        if used.sum() < 2:
            return row
        if above and kind == "reflection":
            two_way = above.two_way(depth, time)
            return row | {"depth": above.depth_of(two_way), "two_way": two_way}
        if kind.endswith("reflection"):
            two_way = time + time_at(well, up, depth)
            return row | {"depth": reflection_depth(well, down, up, two_way, used), "two_way": two_way}
        if kind == "tube wave":
            velocity = self.tube_velocity or _TUBE_WAVE * units.metre
            return row | {
                "depth": wavefields.tube_wave_origin(
                    well.depths[used], down.times[used], depth, time, velocity
                )
            }
        return row | {"depth": depth, "distance": scatterer(well, down, arrivals, depth, time)}
