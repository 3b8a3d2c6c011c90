"""A VSP's [data] table: reading its traces or its times."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from msgspec import structs

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Load, Result, require
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.traces import Line, take_rows
from seisdeck.engine.formats.detect import all_hold_traces, open_records
from seisdeck.engine.formats.line_reader import file_names, left_out, read_records
from seisdeck.engine.formats.segy_headers import ELEVATION_SCALAR, scaled
from seisdeck.engine.formats.trace_file import TraceFile
from seisdeck.engine.kinds.vsp.loading.arranging import arranged
from seisdeck.engine.kinds.vsp.loading.blows import Plan, Struck, plan_by_log, plan_by_pattern
from seisdeck.engine.kinds.vsp.loading.components import ComponentBy, find_components
from seisdeck.engine.kinds.vsp.loading.deviation import read_deviation
from seisdeck.engine.kinds.vsp.loading.downhole import (
    blows_overlooked,
    guessed_channels,
    references_of,
    require_one_tool,
)
from seisdeck.engine.kinds.vsp.loading.header_site import position_headers, well_of_records
from seisdeck.engine.kinds.vsp.loading.levels import guess_depths, number_levels
from seisdeck.engine.kinds.vsp.loading.log_file import read_logs
from seisdeck.engine.kinds.vsp.loading.selection import Slots, down_hole, pilots_of, recorded_slots
from seisdeck.engine.kinds.vsp.loading.site import DepthsAre, Site
from seisdeck.engine.kinds.vsp.loading.sources import SourceBy, find_sources
from seisdeck.engine.kinds.vsp.loading.table_site import well_of_tables
from seisdeck.engine.kinds.vsp.loading.time_table import read_times
from seisdeck.engine.kinds.vsp.loading.trigger_times import by_reference, by_repeats
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.views.times import picks_table, time_depth
from seisdeck.engine.stages.traces.pilots import pilot_line, pilot_numbers


class VspLoad(Load):
    """Read sweeps or correlated records by level, component and source; or a table of times.

    Whatever is left to auto is guessed from the headers, and the guess is reported. Z points down;
    X and Y are the horizontals. In a table without `columns`, each numeric column but depth is a
    wave named by its heading; shear waves' names start with S.
    """

    source_offset: Annotated[
        float | None, About("From the well to the source; auto is 0", "length", least=0)
    ] = None
    source_azimuth: Annotated[
        float | None,
        About("From the well head to the source, clockwise from north", "°", least=-360, most=360),
    ] = None
    source_offsets: Annotated[
        dict[str, float] | None,
        About("Where they differ, by source or column: {near = 90, far = 700}", "length"),
    ] = None
    source_azimuths: Annotated[dict[str, float] | None, About("Where they differ, likewise", "°")] = None
    source_depth: Annotated[float | None, About("Below the datum; auto is by header, or 0", "length")] = None
    datum_velocity: Annotated[float | None, About("Between the datum and the source", "length/s", 0)] = None
    deviation: Annotated[str | None, About("A table of measured depth, inclination and azimuth")] = None
    reference_height: Annotated[
        float | None, About("Of zero measured depth above the datum; auto is 0", "length")
    ] = None
    depths_are: Annotated[
        DepthsAre | None, About("What the data's depths are; auto is by heading or header")
    ] = None
    vertical_times: Annotated[
        bool | None, About("Whether a table's times are vertical already; auto is by heading")
    ] = None
    header_positions: Annotated[bool, About("Whether SEG-Y coordinates place the tool and the source")] = True
    sonic: Annotated[str | None, About("A LAS file with the sonic log, and any density")] = None
    log_curves: Annotated[
        dict[str, str] | None, About('Its mnemonics, as {P = "DT", S = "DTS", density = "RHOB"}')
    ] = None
    columns: Annotated[dict[str, str] | None, About('Table headings, as {depth = "TVD", P = "OWT"}')] = None
    time_unit: Annotated[
        Literal["s", "ms"] | None, About("Of a table's times; auto is by heading, or seconds")
    ] = None
    two_way: Annotated[bool | None, About("Whether a table's times are two-way; auto is by heading")] = None
    depths: Annotated[
        tuple[float, ...], About("Each level's depth in recording order, or the first two", "length")
    ] = ()
    blows: Annotated[tuple[str, ...], About('The order of the records at each depth: ["P", "S+", "S-"]')] = ()
    blow_log: Annotated[
        str | None, About("A table of file, depth and blow, in place of depths and blows")
    ] = None
    reference_channel: Annotated[
        int | None, About("A geophone that stays at the surface, to correct the trigger by", least=1)
    ] = None
    depth_byte: Annotated[int | None, About("SEG-Y header byte of the depth", least=1, most=237)] = None
    component_by: Annotated[ComponentBy, About("How components are told apart")] = "auto"
    component_byte: Annotated[int, About("SEG-Y header byte of the component", least=1, most=237)] = 25
    order: Annotated[str, About("The components as they were recorded")] = "ZXY"
    source_by: Annotated[SourceBy, About("How sources are told apart")] = "auto"
    source_byte: Annotated[int, About("SEG-Y header byte of the source", least=1, most=237)] = 17
    sources: Annotated[tuple[str, ...], About("Each source's name, such as P, SV, SH")] = ()
    repeats: Annotated[int, About("Where the headers have no depths: records of each level", least=1)] = 1
    channels: Annotated[
        tuple[int, ...], About("The channels of each file that are down the well; none is all", least=1)
    ] = ()
    pilot_channel: Annotated[
        int | None, About("The pilot's channel in each record; auto is trace code 6", least=1)
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        result = self._levels(context)
        if not self.sonic or not (well := result.data.facts[Well]).has_depths:
            return result
        logs, findings = read_logs(context.input_file(self.sonic), self.log_curves or {}, well, context.units)
        return replace(result, data=result.data.with_facts(logs), findings=[*result.findings, *findings])

    def _levels(self, context: Context) -> Result:
        if not all_hold_traces(context.files):
            return self._times_alone(context)
        require(
            sorted(self.order.upper()) == ["X", "Y", "Z"],
            f"order cannot be '{self.order}'",
            'Give Z, X and Y once each, as in "XYZ".',
        )
        line, read = read_records(self, context)
        load = self
        if (self.blows or self.blow_log) and not (self.channels or self.reference_channel):
            channels, guessed = guessed_channels(line)
            load, read = structs.replace(self, **channels), read + guessed
        is_pilot = pilots_of(line.headers, self.pilot_channel, load.channels)
        geophones, headers, well, guesses = load._mapped(line, is_pilot, context)
        return arranged(geophones, headers, well, context, [*read, *guesses], pilot_line(line, is_pilot))

    def _site(self, context: Context) -> tuple[Site, list[Finding]]:
        path, findings = (
            read_deviation(context.input_file(self.deviation), context.units)
            if self.deviation
            else (None, [])
        )
        return Site(
            context.units,
            path,
            self.reference_height,
            self.depths_are,
            self.source_offset,
            self.source_azimuth,
            self.source_offsets or {},
            self.source_azimuths or {},
            self.source_depth,
            self.datum_velocity,
        ), findings

    def _selected(
        self, line: Line, is_pilot: Array, context: Context
    ) -> tuple[Slots, list[TraceFile], list[Finding]]:
        """The down-hole traces as they were recorded, and the files that `line` was read from."""
        is_reference = references_of(line, self.reference_channel, self.channels)
        wanted, findings = down_hole(line.headers, is_pilot | is_reference, self.channels)
        require(wanted.any(), "none of the traces is from down the well", "Check channels and pilot_channel.")
        names = file_names(context.files)
        opened = open_records(context.files, self.sample_format, need_interval=self.dt is None)[0]
        damaged = {
            names[at] for at, file in opened.items() if any(one.level == "warning" for one in file.findings)
        }
        slots, lost = recorded_slots(line.headers, wanted, self.channels, self.pilot_channel, damaged)
        # Depths and components that go by the order of the files must count those that were left out.
        if (missing := left_out(context.files, line)) and (
            self.depths or self.blows or self.blow_log or self.component_by == "file"
        ):
            slots = slots.with_files(names, missing)
        return slots, list(opened.values()), findings + lost

    def _mapped(
        self, line: Line, is_pilot: Array, context: Context
    ) -> tuple[Line, dict[str, Array], Well, list[Finding]]:
        slots, files, selecting = self._selected(line, is_pilot, context)
        headers, rows = slots.headers(line.headers), slots.rows

        def word(byte: int) -> Array | None:
            parts = [file.header_word(byte) for file in files if file.header_word]
            return np.concatenate(parts)[slots.rows] if len(parts) == len(files) else None

        depths, depths_from = guess_depths(headers)
        if self.depth_byte:
            stated, scalars = word(self.depth_byte), word(ELEVATION_SCALAR)
            if stated is None or scalars is None:
                raise SeisdeckError("only SEG-Y has header bytes", "Give depths instead.")
            depths = np.abs(
                scaled(stated, scalars * (41 <= self.depth_byte < ELEVATION_SCALAR))
            ) * context.units.scale_from(files[0].unit)
            depths_from = f"header byte {self.depth_byte}"
        components, components_from, sure = find_components(
            headers, depths, word, self.component_by, self.component_byte, self.order
        )
        struck, plan = None, None
        if self.blows or self.blow_log:
            require_one_tool(slots, components)
            struck = Struck.of(line, slots, components)
            plan = self._plan(struck, depths, context)
            slots, sure = Slots(rows, slots.real & plan.used, slots.files), sure or plan.agrees
            sources, names, selecting = plan.sources, plan.names, selecting + plan.findings
            sources_from = "data.blow_log" if self.blow_log else "data.blows"
            depths_from = "data.blow_log" if self.blow_log else "data.depths" if self.depths else depths_from
            depths = plan.depths if depths_from else plan.visits
            headers["cdp"] = np.nan_to_num(plan.visits)
        else:
            sources, names, sources_from = find_sources(
                headers, depths, components, word, self.source_by, self.source_byte
            )
        require(
            len(self.sources) in (0, len(names)),
            f"sources has {len(self.sources)} names, but the traces show {len(names)}",
            "Check source_by. For hammer blows that take turns, set blows in place of sources.",
        )
        if not plan and (self.depths or not depths_from):
            visits = (
                number_levels(np.full(len(rows), np.nan), sources, components, headers.get("cdp", rows))[0]
                - 1
            ) // self.repeats
            depths, depths_from = (
                (self._given_depths(visits.max() + 1)[visits], "data.depths") if self.depths else (visits, "")
            )
        every_component = components
        rows, components = rows[slots.real], components[slots.real]
        heard, sources = np.unique(sources[slots.real], return_inverse=True)
        stated_levels = headers.get("cdp", np.zeros(len(depths)))[slots.real]
        levels, level_depths = number_levels(
            depths[slots.real].astype(float), sources, components, stated_levels
        )
        names = [(self.sources or names)[number] for number in heard]
        told = [f"depths are from {depths_from}"] * bool(depths_from) + [
            f"components are told by {components_from}"
        ]
        told += [f"sources {', '.join(names)} are told by {sources_from}"] * bool(sources_from)
        level: Literal["info", "warning"] = "info" if sure or self.component_by != "auto" else "warning"
        findings = [
            Finding(
                level,
                f"{counted(len(level_depths), 'level')}: {'; '.join(told)}",
                "If that is wrong, set it under [data].",
            ),
            *selecting,
        ]
        if not depths_from:
            findings.append(
                Finding(
                    "warning",
                    "The headers give no depths, so there can be angles but no velocities",
                    "Set data.depths or data.depth_byte.",
                )
            )
        well = Well(
            level_depths if depths_from else np.full(len(level_depths), np.nan),
            self.source_offset or 0.0,
            names,
            raw=bool(is_pilot.any()),
        )
        site, surveyed = self._site(context)
        placed = position_headers(headers, word) if self.header_positions else None
        well, placing = well_of_records(well, site, placed and take_rows(placed, slots.real), levels, sources)
        findings += [*surveyed, *placing]
        mapped = {
            "level": levels,
            "source": sources,
            "component": components,
            "pilot": pilot_numbers(line.headers, rows, np.flatnonzero(is_pilot)),
        }
        if struck and plan:
            mapped["side"] = plan.sides[slots.real]
        elif not well.raw:
            findings = (
                blows_overlooked(line, slots, every_component, mapped, self.channel_settings()) + findings
            )
        triggers: dict[str, Array] = {}
        if self.reference_channel:
            is_reference = references_of(line, self.reference_channel, self.channels)
            triggers, timing = by_reference(line, rows, is_reference, mapped)
            findings += timing
        if struck and not triggers:
            triggers, timing = by_repeats(struck, struck.numbers[slots.real], mapped, line.dt)
            findings += timing
        mapped |= triggers
        return line.regroup(np.array_split(rows, 1 + len(rows) // 10_000), ["all"]), mapped, well, findings

    def channel_settings(self) -> dict[str, Any]:
        """What the survey says of its channels."""
        order = self.order if self.order != "ZXY" else None
        settings = {"channels": self.channels, "reference_channel": self.reference_channel, "order": order}
        return {key: value for key, value in settings.items() if value}

    def _plan(self, struck: Struck, stated: Array, context: Context) -> Plan:
        require(not self.sources, "the blows name the sources already", "Remove sources.")
        if not self.blow_log:
            return plan_by_pattern(struck, self.blows, stated, self.depths, self._given_depths)
        require(not (self.blows or self.depths), "blow_log gives the depths and blows", "Remove those two.")
        return plan_by_log(struck, self.blow_log, context)

    def _given_depths(self, count: int) -> Array:
        if len(self.depths) == 2 < count:
            return self.depths[0] + (self.depths[1] - self.depths[0]) * np.arange(count)
        require(
            len(self.depths) == count,
            f"depths has {len(self.depths)} values for {count} levels",
            "Give one for each, or the first two. If each level has several hammer blows, set blows.",
        )
        return np.array(self.depths)

    def _times_alone(self, context: Context) -> Result:
        tables = [
            read_times(path, self.columns or {}, self.time_unit, self.two_way, context.units)
            for path in context.files
        ]
        site, findings = self._site(context)
        well, arrivals, placing = well_of_tables(tables, site, self.vertical_times)
        table = picks_table(well, arrivals, context.units)
        panels = [fixed("times", time_depth(well, arrivals, context.units)), fixed("table", table)]
        return Result(
            Dataset().with_facts(well, arrivals),
            panels,
            [*findings, *placing, *(one for table in tables for one in table.findings)],
            {"picks": table},
        )
