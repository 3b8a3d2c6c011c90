"""The one path by which a surface survey's records get their geometry.

The readers of tables are imported where they are used, since they are slow to load.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry import checks, headers, strays
from seisdeck.engine.core.geometry.offsets import Witness, reconcile
from seisdeck.engine.core.geometry.stations import Geometry, span
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Load, Result
from seisdeck.engine.core.traces import Line
from seisdeck.engine.formats.detect import native_units
from seisdeck.engine.formats.line_reader import read_records
from seisdeck.engine.stages.geometry.records import Records, without_auxiliaries
from seisdeck.engine.stages.geometry.views import geometry_panels
from seisdeck.engine.stages.traces.display import admitted
from seisdeck.engine.stages.traces.intake import admit
from seisdeck.engine.stages.traces.pilots import Pilots

# A record in which more of the traces than this are disputed has a wrong position, not garbled headers.
_MOST_GARBLED = 0.3


@dataclass(frozen=True)
class Placed:
    """Geophone traces with their geometry in their headers."""

    line: Line
    findings: Sequence[Finding]
    pilots: Pilots | None = None

    def result(self, context: Context) -> Result:
        line = self.line
        panels = geometry_panels(Geometry.of(line.headers), line.groups, line.labels, context.units)
        result = admitted(line, context, self.findings, panels)
        data = result.data.with_facts(self.pilots) if self.pilots else result.data
        return replace(result, data=data)


class SurfaceLoad(Load):
    """The [data] keys and the loading that every survey along the surface shares.

    A kind that `needs_positions` refuses headers that give only offsets, and believes coordinates
    rather than offsets where nothing tells which are right.
    """

    needs_positions: ClassVar[bool] = False

    geometry: Annotated[
        str | None,
        About("Table of file, channel, source_x, receiver_x; optionally y and z of each, and trigger"),
    ] = None
    topography: Annotated[str | None, About("Table of position, or x and y, and elevation")] = None
    distances: Annotated[
        Literal["auto", "coordinates", "offsets"], About("Which headers to believe where the two disagree")
    ] = "auto"
    every_trace: Annotated[bool, About("Keep auxiliary traces, and those with garbled positions")] = False

    def spaced(self, records: Records) -> Geometry | None:
        """The geometry that this kind's spacing keys give, if they are set."""
        return None

    def shots(self, records: Records) -> Array | None:
        """Each trace's shot position along the line, if the user lists them."""
        return None

    def delays(self, records: Records) -> Array | None:
        """Each trace's trigger correction in seconds, if the user lists them."""
        return None

    def trusts_headers(self) -> bool:
        return not self.needs_positions

    def place(self, context: Context) -> Placed:
        """Read the records, apply the user's edits, and place every trace."""
        line, findings = read_records(self, context)
        line, edited = admit(line, context)
        line, pilots, apart = (line, None, []) if self.every_trace else without_auxiliaries(line)
        findings += edited + apart
        records, more = Records.of(line, context.files), dict[str, Array]()
        if self.geometry:
            from seisdeck.engine.formats.geometry_table import read_geometry

            given, more["trigger"], read = read_geometry(
                line, context.input_file(self.geometry), context.units
            )
            geometry, kept = (
                self._as_given(line, given, self.geometry, context, findings),
                np.isfinite(given.offset),
            )
            findings += read
        elif spaced := self.spaced(records):
            geometry = self._as_given(line, spaced, "the spacing", context, findings)
            kept = np.ones(line.trace_count, bool)
        else:
            geometry, kept = self._from_headers(records, context, findings)
        if (shots := self.shots(records)) is not None:
            source = geometry.frame.stations_at(shots, geometry.source.z)
            geometry = Geometry.between(source, geometry.receiver, geometry.frame)
        if (delays := self.delays(records)) is not None:
            more["trigger"] = delays
        if self.needs_positions:
            kept = kept & ~_unplaced(line, geometry, kept, findings)
        line, geometry = (
            line.with_headers(**more).keeping(kept),
            geometry if kept.all() else geometry.take(kept),
        )
        geometry, remarks = self.with_ground(geometry, line.headers["file"], context)
        return Placed(line.with_headers(**geometry.headers()), findings + remarks, pilots)

    def with_ground(
        self, geometry: Geometry, files: Array, context: Context
    ) -> tuple[Geometry, list[Finding]]:
        """The geometry with the topography's elevations, and the remarks on its shape."""
        findings = checks.shape_findings(geometry, files, context.units)
        if self.topography and geometry.has_positions:
            from seisdeck.engine.formats.topography import with_topography

            geometry, read = with_topography(geometry, context.input_file(self.topography), context.units)
            findings += read
        elif self.topography:
            findings.append(
                Finding("warning", "The topography is not used: there are no positions", headers.ASK)
            )
        return geometry.with_gaps_filled() if self.needs_positions else geometry, findings

    def _as_given(
        self, line: Line, given: Geometry, name: str, context: Context, findings: list[Finding]
    ) -> Geometry:
        """The user's geometry, checked against the headers', and with their elevations if it has none."""
        stated = headers.as_stated(line.headers)
        if headers.in_degrees(line.headers, stated, context.units):
            return given
        measured = Geometry.between(stated.source, stated.receiver).offset
        distances = stated.offset if span(stated.offset) else measured
        findings += checks.comparison_findings(given, distances, name, context.units)
        if np.isfinite(given.receiver.z).any() or not np.isfinite(stated.receiver.z).any():
            return given
        findings.append(Finding("info", f"The elevations come from the headers, since {name} gives none"))
        return _with_possible_elevations(
            line, given.with_elevations(stated.source.z, stated.receiver.z), findings
        )

    def _from_headers(
        self, records: Records, context: Context, findings: list[Finding]
    ) -> tuple[Geometry, Array]:
        """The headers' geometry, and which traces it can be believed for."""
        line, units = records.line, context.units
        geometry, listed = headers.as_stated(line.headers), self.shots(records) is not None
        garbled = np.zeros(line.trace_count, bool)
        if not self.needs_positions:
            geometry, found = headers.without_degrees(line.headers, geometry, units)
            if found:
                findings += found
                return geometry, ~garbled
        if not listed:
            geometry, found = headers.with_shots_from_offsets(line, geometry, units)
            findings += found
        if self.needs_positions:
            geometry, found = headers.with_positions(line, geometry, units, listed)
            findings += found
        if not self.every_trace:
            garbled = strays.far_away(geometry) | strays.out_of_step(geometry)
            geometry = headers.without_blank_elevations(geometry.without(garbled))
            geometry = _with_possible_elevations(line, geometry, findings)
        usual: Witness = "coordinates" if self.needs_positions else "offsets"
        in_feet = "ft" in (units.name, native_units(context.files))
        verdict = reconcile(
            geometry, units, in_feet, None if self.distances == "auto" else self.distances, usual
        )
        geometry, finding = verdict.geometry, verdict.finding
        if verdict.disputed is not None and not self.every_trace:
            shares = np.add.reduceat(verdict.disputed, [rows[0] for rows in line.groups], dtype=float)
            shares /= [len(rows) for rows in line.groups]
            if verdict.disputed.mean() <= strays.RARE and shares.max() <= _MOST_GARBLED:
                garbled, finding = garbled | verdict.disputed, None
        findings += [finding] if finding and not listed else []
        findings += _on_traces(
            line,
            garbled,
            "a position that does not fit the rest",
            "It is left out. To place it, give data.geometry.",
        )
        findings += checks.rounding_findings(geometry, units)
        if not self.trusts_headers():
            findings += headers.station_number_findings(line, geometry, units)
            if len(line) > 1 and not (listed or np.nan_to_num(geometry.source.x).any()):
                advice = "If they were not all shot there, give data.source_positions or data.geometry."
                findings.append(Finding("warning", "The headers put every shot at 0", advice))
        return geometry, ~garbled


def _with_possible_elevations(line: Line, geometry: Geometry, findings: list[Finding]) -> Geometry:
    source, receiver = strays.impossible_elevations(geometry)
    if not (source | receiver).any():
        return geometry
    findings += _on_traces(
        line, source | receiver, "an elevation far from the rest", "It is taken as unknown."
    )
    return geometry.with_elevations(
        np.where(source, np.nan, geometry.source.z), np.where(receiver, np.nan, geometry.receiver.z)
    )


def _unplaced(line: Line, geometry: Geometry, kept: Array, findings: list[Finding]) -> Array:
    unplaced = kept & np.isnan(geometry.source.x + geometry.receiver.x)
    findings += _on_traces(line, unplaced, "no position", f"It is left out. {headers.ASK}")
    return unplaced


def _on_traces(line: Line, flags: Array, fault: str, advice: str) -> list[Finding]:
    places = (Place(line.headers["file"][row], int(line.headers["channel"][row])) for row in where(flags))
    return [
        Finding("warning", f"{place} has {fault}", advice, place, f"traces have {fault}") for place in places
    ]
