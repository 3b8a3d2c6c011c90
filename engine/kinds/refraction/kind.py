"""Refraction surveys: how they load, and their usual stages."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry import Positions, fill_elevations, from_spacing, per_record
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Kind, Load, Result, require
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.detect import all_hold_traces, native_units
from seisdeck.engine.formats.geometry_table import read_geometry
from seisdeck.engine.formats.line_reader import file_names, read_records
from seisdeck.engine.formats.pick_files import read_picks
from seisdeck.engine.kinds.refraction.loading import geometry
from seisdeck.engine.kinds.refraction.loading.shots import as_shots
from seisdeck.engine.kinds.refraction.views.charts import layout, time_distance
from seisdeck.engine.stages.picking.model import Picks
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit


class RefractionLoad(Load):
    """Read shot records and place them along the line; or read picks alone (.sgt, .vs or a table).

    Positions come from `geometry`, or else from `receiver_spacing`, or else from the headers.
    Headers that are zero, station numbers or degrees are refused. Lists have one value for each
    record, in the order of `files`.
    """

    geometry: Annotated[
        str | None,
        About("Table of file, channel, source_x, receiver_x; optionally source_z, receiver_z, trigger"),
    ] = None
    receiver_spacing: Annotated[
        float | None, About("From channel to channel; negative runs toward -x", "length")
    ] = None
    first_receiver: Annotated[float, About("With receiver_spacing: position of channel 1", "length")] = 0.0
    roll: Annotated[float, About("With receiver_spacing: how far the spread moves each record", "length")] = (
        0.0
    )
    source_positions: Annotated[tuple[float, ...], About("Position of each shot", "length")] = ()
    triggers: Annotated[tuple[float, ...], About("Time to add to each record, for a late trigger", "s")] = ()
    topography: Annotated[str | None, About("Table of position and elevation")] = None
    trust_headers: Annotated[bool, About("Take header positions that look like station numbers")] = False
    stack_repeats: Annotated[bool, About("Average records of the same shot and spread")] = True

    def run(self, data: Dataset, context: Context) -> Result:
        if not all_hold_traces(context.files):
            return self._picks_alone(context)
        line, read = read_records(self, context)
        line, edited = admit(line, context)
        positions, placed = self._positions(line, context)
        positions |= self._elevations(
            context, *(positions[name] for name in ("source_x", "receiver_x", "source_z", "receiver_z"))
        )
        line, stacked = as_shots(line, positions, self.stack_repeats)
        result = admitted(line, context, read + edited + placed + stacked)
        return replace(
            result, panels=[*result.panels, fixed("layout", layout(Picks.none_on(line), context.units))]
        )

    def _positions(self, line: Line, context: Context) -> tuple[Positions, list[Finding]]:
        findings: list[Finding] = []
        if self.geometry:
            positions, findings = read_geometry(line, context.input_file(self.geometry), context.units)
        elif self.receiver_spacing is not None:
            require(
                self.receiver_spacing, "receiver_spacing cannot be 0", "Give the distance between geophones."
            )
            require(
                self.source_positions,
                "receiver_spacing needs source_positions too",
                "Give one for each record.",
            )
            unknown = np.full(line.trace_count, np.nan)
            receivers = from_spacing(line, self.first_receiver, self.receiver_spacing, self.roll)
            positions = {"receiver_x": receivers, "source_z": unknown, "receiver_z": unknown}
        else:
            positions, findings = geometry.from_headers(
                line, context.units, self.trust_headers, bool(self.source_positions)
            )
        if self.source_positions:
            positions["source_x"] = per_record(line, self.source_positions, "source_positions")
        if self.triggers:
            longest = max(map(abs, self.triggers))
            require(
                longest < line.end - line.start,
                f"a trigger of {longest:g} s is longer than the record",
                "Give it in seconds.",
            )
            positions["trigger"] = per_record(line, self.triggers, "triggers")
        return positions, findings

    def _elevations(
        self, context: Context, source_x: Array, receiver_x: Array, source_z: Array, receiver_z: Array
    ) -> Positions:
        if self.topography:
            profile = geometry.read_topography(context.input_file(self.topography), context.units)
            source_z, receiver_z = np.interp(source_x, *profile), np.interp(receiver_x, *profile)
        return fill_elevations(source_x, receiver_x, source_z, receiver_z)

    def _picks_alone(self, context: Context) -> Result:
        read = [read_picks(path, context.units) for path in context.files]
        picks = Picks.from_lists(dict(zip(file_names(context.files), (one for one, _ in read), strict=True)))
        heights = self._elevations(
            context, picks.source_x, picks.receiver_x, picks.source_z, picks.receiver_z
        )
        times = picks.times.copy()
        if self.triggers:
            require(
                len(self.triggers) == len(picks.shots),
                f"triggers needs {len(picks.shots)} values",
                "Give one for each shot, in order along the line.",
            )
            for rows, trigger in zip(picks.shots, self.triggers, strict=True):
                times[rows] += trigger
        picks = replace(picks, times=times, source_z=heights["source_z"], receiver_z=heights["receiver_z"])
        panels = [
            fixed("times", time_distance(picks, context.units), printed=False),
            fixed("layout", layout(picks, context.units)),
        ]
        return Result(
            Dataset().with_facts(picks), panels, [finding for _, found in read for finding in found]
        )


def _usual_stages(files: Sequence[Path]) -> list[dict[str, Any]]:
    filtering = [{"use": "bandpass", "phase": "minimum", "enabled": False}] * all_hold_traces(files)
    return [*filtering, {"use": "pick"}, {"use": "beam"}, {"use": "layers"}]


KIND = Kind(
    "refraction",
    "first breaks, beam steering and layered models",
    RefractionLoad,
    _usual_stages,
    native_units,
)
