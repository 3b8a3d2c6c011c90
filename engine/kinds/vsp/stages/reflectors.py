"""The `reflectors` stage."""

from typing import Annotated, Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Lacking, Result, Stage
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Wave, Well, arrivals_of, well_of
from seisdeck.engine.kinds.vsp.views.events import (
    events_table,
    marking_keys,
    two_way_section,
    upgoing_section,
)
from seisdeck.engine.methods.borehole import wavefields
from seisdeck.engine.methods.borehole.velocities import scatterer_distance

_TUBE_WAVE = 1400.0  # metres per second: a little under water's speed, as in a cased hole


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
        lag = wavefields.peak_lag(samples[used], at, cycle)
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
        marks = [edit for edit in context.edits if edit.time is not None and edit.value is not None]
        rows += [self._marked(edit, well, wave, arrivals, used, units) for edit in marks]
        table = events_table(rows, units)
        findings = (
            [] if rows else [Finding("info", "No strong, flat reflection was found", "Mark one with space.")]
        )
        findings += checks.offset_for_reflectors(well)
        panels = [
            fixed(
                "upgoing",
                upgoing_section(upgoing, marks, found, wave, records, well, units),
                actions=marking_keys(well, marks),
            ),
            fixed("two-way", two_way_section(two_way, corridor, found, wave, records, well, units)),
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
                if 0 < first < time < late and path > 0
                else np.nan
            )
        return {"event": kind, "depth": depth, "distance": distance, "marked": True}
