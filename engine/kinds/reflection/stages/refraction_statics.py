"""The `refraction-statics` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.early import offer_early
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.kinds.reflection.stages.brute_stack import comparison_panel
from seisdeck.engine.kinds.reflection.stages.weathering import near_surface
from seisdeck.engine.methods.near_surface.datum import smoothed
from seisdeck.engine.stages.picking.first_break_keys import FirstBreakKeys
from seisdeck.engine.stages.picking.first_breaks import automatic_picks, still_standing, with_manual
from seisdeck.engine.stages.picking.section import early_panel, picks_section
from seisdeck.engine.stages.statics.model import LineStations, corrected
from seisdeck.engine.stages.statics.statics_file import read_statics
from seisdeck.engine.stages.statics.views import statics_chart, statics_table
from seisdeck.engine.stages.traces.display import trace_actions, traces_panel
from seisdeck.engine.stages.traces.order_advice import for_picking


class RefractionStatics(Stage):
    """Source and receiver statics from the first breaks, corrected to a datum.

    The weathering is replaced by the ground below it, using elevations, source depths and uphole times
    where the headers have them. Traces are moved only to a floating datum, the smoothed surface, so that
    velocities are not biased; the stack then goes to the final datum. It picks onsets, so put it ahead
    of filters, gain and mutes.
    """

    name = "refraction-statics"
    rank = 23
    reads = ("pick", "anchor")
    gives = ("statics",)

    datum: Annotated[float | None, About("Elevation of time zero; auto is the mean surface", "length")] = None
    velocity: Annotated[
        float | None, About("Replacement velocity; auto is the refractor's", "length/s", 0)
    ] = None
    weathering_velocity: Annotated[
        float | None, About("Of the top layer; auto is from direct waves or upholes", "length/s", 0)
    ] = None
    offset_min: Annotated[
        float | None, About("Use first breaks from this far; auto is past the direct wave", "length", least=0)
    ] = None
    offset_max: Annotated[float | None, About("Use first breaks up to this far", "length", 0)] = None
    file: Annotated[str | None, About("A table of role, x and delay, in place of first breaks")] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.traces(), context.units
        panels: list[Panel] = []
        if self.file:
            stations = LineStations.on(line)
            path = context.input_file(self.file)
            delays, listed, findings = read_statics(path, stations, units, line.end - line.start)
            traces, broad = stations.counts() * listed, delays
        else:
            require(
                (self.offset_min or 0) < (self.offset_max or np.inf),
                "offset_min is not under offset_max",
                "Swap them.",
            )
            line = line.remember("as shots", lambda: _as_shots(line))
            stations = LineStations.on(line)
            offer_early(early_panel("first breaks", line, context))
            picks, picking = line.remember(
                ("line picks", _anchors(context)), lambda: automatic_picks(line, context.edits)
            )
            picks, strays = with_manual(picks, line, context.edits)
            model = near_surface(line, stations, picks.times, self, units)
            delays, traces, broad = model.delays, model.traces, model.relief
            findings = [
                *for_picking(context.before, onsets=True),
                *still_standing(picking, picks),
                *strays,
                *model.findings,
            ]

            def first_breaks(shot: int) -> Section:
                section, times = picks_section(line, picks, shot, units), model.predicted[line.groups[shot]]
                predicted = Overlay("model", np.arange(len(times)), times, "-", line=True)
                return replace(section, overlays=[predicted, *section.overlays])

            keys = [*FirstBreakKeys(line, picks).actions(), *trace_actions(line.__getitem__)]
            panels = [Panel("first breaks", first_breaks, line.labels, "first", keys)]
        moved = corrected(line, stations, delays, _floating(line, stations, broad))
        table = statics_table(stations, stations.delays(moved.headers), units, traces)
        panels = [
            *panels,
            fixed("statics", statics_chart("Refraction statics", stations, delays, units)),
            traces_panel(moved, units, "After statics"),
            comparison_panel(line, moved, None, context),
            fixed("table", table, printed=False),
        ]
        return Result(data.with_line(moved), panels, _once(findings), {"statics": table})


def _anchors(context: Context) -> tuple[object, ...]:
    return tuple(edit for edit in context.edits if edit.action == "anchor")


def _once(findings: list[Finding]) -> list[Finding]:
    """Loading has already judged each station's polarity, on all its records."""
    return [finding for finding in findings if finding.plural != "traces look reversed in polarity"]


def _as_shots(line: Line) -> Line:
    """The line with one shot to a gather, as the picker needs."""
    stations = LineStations.on(line)
    sources = stations.of_traces[0]
    if all(np.ptp(sources[rows]) == 0 for rows in line.groups) and len(line) == stations.is_source.sum():
        return line
    groups = [rows[np.argsort(stations.of_traces[1, rows], kind="stable")] for rows in group_rows(sources)]
    return line.regroup(groups, [stations.name(number) for number in range(len(groups))])


def _floating(line: Line, stations: LineStations, delays: Array) -> Array:
    """Each trace's two-way time from the floating datum to the final one. It is smooth over a spread."""
    midpoints = np.nan_to_num(Geometry.of(line.headers).midpoint_x, nan=stations.x.mean())
    ends = (stations.is_source, ~stations.is_source)
    return np.add(*(smoothed(stations.x[own], delays[own], midpoints, stations.reach / 2) for own in ends))
