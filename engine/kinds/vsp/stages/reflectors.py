"""The `reflectors` stage."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Action, Change, Cursor, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Wave, Well, arrivals_of, well_of
from seisdeck.engine.kinds.vsp.stages.arrivals import level_section
from seisdeck.engine.methods.borehole import wavefields
from seisdeck.engine.methods.borehole.velocities import scatterer_distance
from seisdeck.engine.methods.picking.onsets import windows

_TUBE_WAVE = 1400.0  # metres per second
_KEYS = {"reflection": "space", "tube wave": "T", "scatterer": "c"}


class Reflectors(Stage):
    """Depths of reflectors and tube-wave origins, and the corridor stack. The traces pass unchanged.

    The downgoing P field is removed from the first component. A reflector lies where its event meets
    the first arrival, projected at constant velocity below the last level; that holds for flat layers
    and a small offset. Strong flat events are found; mark others where the first arrival was timed
    on its wavelet, and tube waves and scattered P waves likewise.
    """

    name = "reflectors"
    rank = 80
    reads = ("event",)
    gives = ("events",)

    method: Annotated[wavefields.Separation, About("A median across levels, or an f-k dip filter")] = "median"
    levels: Annotated[int, About("Length of the median", least=3, most=99)] = 9
    corridor: Annotated[
        float | None, About("Its length behind the first arrival; auto is 4 periods", "s", 0)
    ] = None
    tube_velocity: Annotated[float | None, About("Auto is 1400 m/s", "length/s", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        well, units, arrivals = well_of(data), context.units, arrivals_of(data)
        records, wave = (
            Records.of(data.traces(), well),
            arrivals.waves[arrivals.compressional or next(iter(arrivals.waves))],
        )
        samples = records.samples[wave.source, :, 0]
        used = np.isfinite(wave.times) & samples.any(axis=1)
        if not well.has_depths or len(np.unique(well.depths[used])) < 5:
            raise Lacking("Reflectors need five or more picked levels with depths", "Remove this stage.")
        at, cycle, zero = (
            records.in_samples(wave.times[used]),
            wave.period / records.dt,
            -records.line.start / records.dt,
        )
        upgoing = np.zeros_like(samples)
        upgoing[used] = samples[used] - wavefields.downgoing(
            samples[used], at, cycle, self.method, self.levels
        )
        shifted, corridor = wavefields.in_two_way_time(
            upgoing[used], at, zero, (self.corridor or 4 * wave.period) / records.dt
        )
        two_way = np.zeros((len(samples), shifted.shape[1]))
        two_way[used] = shifted
        # A reflection is found at its main peak, which lies this long after the part that was picked.
        lag = (
            np.abs(windows(samples[used], at - cycle / 2, round(2 * cycle))).mean(axis=0).argmax() - cycle / 2
        )
        found = records.line.start + records.dt * (
            wavefields.find_reflections(shifted, at, zero, cycle) - lag
        )
        rows = [
            {
                "event": "reflection",
                "depth": wavefields.reflector_depth(well.depths[used], wave.times[used], time),
                "two_way": time,
                "marked": False,
            }
            for time in found
        ]
        rows += [
            self._marked(edit, well, wave, arrivals, used, units)
            for edit in context.edits
            if edit.time is not None and edit.value is not None
        ]
        table = _table(rows, units)
        findings = (
            [] if rows else [Finding("info", "No strong, flat reflection was found", "Mark one with space.")]
        )
        if well.offset > 0.5 * np.median(well.depths):
            findings.append(Finding("warning", "The offset is too large for reflector depths to be trusted"))
        marks = [edit for edit in context.edits if edit.time is not None and edit.value is not None]
        overlays = [
            Overlay("first arrival", np.arange(len(samples)), wave.times),
            Overlay(
                "mark",
                np.array([np.abs(well.depths - edit.value).argmin() for edit in marks]),
                np.array([edit.time for edit in marks], float),
                "M",
            ),
        ]
        latest = float(np.nanmax(wave.times))
        focus = float(np.nanmin(wave.times)) - wave.period, max([2 * latest, *found[:2]]) + wave.period
        stack = Section(
            "corridor",
            np.tile(corridor, (3, 1)),
            records.line.start,
            records.dt,
            np.zeros(3),
            "",
            ticks=[""] * 3,
            scaling="true",
        )
        lines = [Overlay("reflector", np.zeros(len(found)), found, ">")]
        panels = [
            fixed(
                "upgoing",
                level_section(
                    "Upgoing field",
                    upgoing,
                    records,
                    well,
                    units,
                    overlays=overlays,
                    focus=focus,
                    scaling="true",
                ),
                actions=_actions(well, marks),
            ),
            fixed(
                "two-way",
                level_section(
                    "Upgoing field in two-way time",
                    two_way,
                    records,
                    well,
                    units,
                    beside=[stack],
                    overlays=lines,
                    focus=(2 * focus[0], focus[1] + latest),
                    scaling="true",
                ),
            ),
            fixed("events", table),
        ]
        return Result(data, panels, findings, {"events": table})

    def _marked(
        self, edit: Edit, well: Well, wave: Wave, arrivals: Arrivals, used: Array, units: Units
    ) -> dict[str, Any]:
        kind, depth, time = edit.item.partition("/")[0], edit.value or 0.0, edit.time or 0.0
        depths, times = well.depths[used], wave.times[used]
        first = float(np.interp(depth, depths, times))
        if kind == "reflection":
            return {
                "event": kind,
                "depth": wavefields.reflector_depth(depths, times, time + first),
                "two_way": time + first,
                "marked": True,
            }
        if kind == "tube wave":
            return {
                "event": kind,
                "depth": wavefields.tube_wave_origin(
                    depths, times, depth, time, self.tube_velocity or _TUBE_WAVE * units.metre
                ),
                "marked": True,
            }
        distance = np.nan
        for shear in (
            arrivals.waves[name].times
            for name in arrivals.shear[:1]
            if np.isfinite(arrivals.waves[name].times).any()
        ):
            late, path = (
                float(np.interp(depth, well.depths[np.isfinite(shear)], shear[np.isfinite(shear)])),
                float(np.hypot(depth, well.offset)),
            )
            distance = (
                scatterer_distance(late - time, path / first, path / late)
                if 0 < first < time < late
                else np.nan
            )
        return {"event": kind, "depth": depth, "distance": distance, "marked": True}


def _table(rows: list[dict[str, Any]], units: Units) -> Table:
    columns = [
        Column("event", "event"),
        units.length("depth", "depth"),
        Column("two_way", "two-way time", "s", 4),
        units.length("distance", "distance"),
        Column("marked", "marked"),
    ]
    return Table(
        "Events",
        columns,
        rows,
        ["A scatterer's distance is from the level marked, at the average velocities."]
        * any("distance" in row for row in rows),
    )


def _actions(well: Well, marks: list[Edit]) -> list[Action]:
    def marking(kind: str) -> Callable[[Cursor], Change]:
        def perform(cursor: Cursor) -> Change:
            depth, time = float(well.depths[cursor.index]), round(cursor.value, 6)
            return Change(
                f"A {kind} is marked; the events view gives its origin",
                put=[Edit("event", item=f"{kind}/{depth:.7g}/{time}", time=time, value=depth)],
            )

        return perform

    def delete(cursor: Cursor) -> Change:
        nearest = sorted(marks, key=lambda edit: abs((edit.time or 0) - cursor.value))[:1]
        return Change("Mark deleted" if nearest else "There are no marks", remove=nearest)

    return [
        *(Action(key, f"{kind} mark at the cursor", marking(kind)) for kind, key in _KEYS.items()),
        Action("d", "delete the nearest mark", delete),
    ]
