"""Which level, source and component each trace of a VSP belongs to."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, require
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.traces import Line, take_rows
from seisdeck.engine.formats.detect import open_records
from seisdeck.engine.formats.line_reader import file_names, left_out
from seisdeck.engine.formats.segy_headers import ELEVATION_SCALAR, scaled
from seisdeck.engine.formats.trace_file import TraceFile
from seisdeck.engine.kinds.vsp.loading.blows import Plan, Struck, plan_by_log, plan_by_pattern
from seisdeck.engine.kinds.vsp.loading.components import find_components
from seisdeck.engine.kinds.vsp.loading.downhole import (
    blows_overlooked,
    references_of,
    require_one_tool,
)
from seisdeck.engine.kinds.vsp.loading.header_site import position_headers, well_of_records
from seisdeck.engine.kinds.vsp.loading.levels import guess_depths, number_levels
from seisdeck.engine.kinds.vsp.loading.options import VspOptions
from seisdeck.engine.kinds.vsp.loading.selection import Slots, down_hole, recorded_slots
from seisdeck.engine.kinds.vsp.loading.sources import find_sources
from seisdeck.engine.kinds.vsp.loading.trigger_times import by_reference, by_repeats
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.stages.traces.pilots import pilot_numbers


def map_traces(
    options: VspOptions, line: Line, is_pilot: Array, context: Context
) -> tuple[Line, dict[str, Array], Well, list[Finding]]:
    """The down-hole traces, their headers in `model`'s terms, the well, and what was guessed."""
    slots, files, selecting = _selected(options, line, is_pilot, context)
    headers, rows = slots.headers(line.headers), slots.rows

    def word(byte: int) -> Array | None:
        parts = [file.header_word(byte) for file in files if file.header_word]
        return np.concatenate(parts)[slots.rows] if len(parts) == len(files) else None

    depths, depths_from = guess_depths(headers)
    if options.depth_byte:
        depths = _depths_at_byte(options.depth_byte, word) * context.units.scale_from(files[0].unit)
        depths_from = f"header byte {options.depth_byte}"
    components, components_from, sure = find_components(
        headers, depths, word, options.component_by, options.component_byte, options.order
    )
    struck, plan = None, None
    if options.blows or options.blow_log:
        require_one_tool(slots, components)
        struck = Struck.of(line, slots, components)
        plan = _plan(options, struck, depths, context)
        slots, sure = Slots(rows, slots.real & plan.used, slots.files), sure or plan.agrees
        sources, names, selecting = plan.sources, plan.names, selecting + plan.findings
        sources_from = "data.blow_log" if options.blow_log else "data.blows"
        depths_from = (
            "data.blow_log" if options.blow_log else "data.depths" if options.depths else depths_from
        )
        depths = plan.depths if depths_from else plan.visits
        headers["cdp"] = np.nan_to_num(plan.visits)
    else:
        sources, names, sources_from = find_sources(
            headers, depths, components, word, options.source_by, options.source_byte
        )
    require(
        len(options.sources) in (0, len(names)),
        f"sources has {len(options.sources)} names, but the traces show {len(names)}",
        "Check source_by. For hammer blows that take turns, set blows in place of sources.",
    )
    if not plan and (options.depths or not depths_from):
        visits = (
            number_levels(np.full(len(rows), np.nan), sources, components, headers.get("cdp", rows))[0] - 1
        ) // options.repeats
        depths, depths_from = (
            (_given_depths(options, visits.max() + 1)[visits], "data.depths")
            if options.depths
            else (visits, "")
        )
    every_component = components
    rows, components = rows[slots.real], components[slots.real]
    heard, sources = np.unique(sources[slots.real], return_inverse=True)
    stated_levels = headers.get("cdp", np.zeros(len(depths)))[slots.real]
    levels, level_depths = number_levels(depths[slots.real].astype(float), sources, components, stated_levels)
    names = [(options.sources or names)[number] for number in heard]
    told = [f"depths are from {depths_from}"] * bool(depths_from) + [
        f"components are told by {components_from}"
    ]
    told += [f"sources {', '.join(names)} are told by {sources_from}"] * bool(sources_from)
    level: Literal["info", "warning"] = "info" if sure or options.component_by != "auto" else "warning"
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
        options.source_offset or 0.0,
        names,
        raw=bool(is_pilot.any()),
    )
    site, surveyed = options.site(context)
    placed = position_headers(headers, word) if options.header_positions else None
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
            blows_overlooked(line, slots, every_component, mapped, options.channel_settings()) + findings
        )
    triggers: dict[str, Array] = {}
    if options.reference_channel:
        is_reference = references_of(line, options.reference_channel, options.channels)
        triggers, timing = by_reference(line, rows, is_reference, mapped)
        findings += timing
    if struck and not triggers:
        triggers, timing = by_repeats(struck, struck.numbers[slots.real], mapped, line.dt)
        findings += timing
    mapped |= triggers
    return line.regroup(np.array_split(rows, 1 + len(rows) // 10_000), ["all"]), mapped, well, findings


def _selected(
    options: VspOptions, line: Line, is_pilot: Array, context: Context
) -> tuple[Slots, list[TraceFile], list[Finding]]:
    """The down-hole traces as they were recorded, and the files that `line` was read from."""
    is_reference = references_of(line, options.reference_channel, options.channels)
    wanted, findings = down_hole(line.headers, is_pilot | is_reference, options.channels)
    require(wanted.any(), "none of the traces is from down the well", "Check channels and pilot_channel.")
    names = file_names(context.files)
    opened = open_records(context.files, options.sample_format, need_interval=options.dt is None)[0]
    damaged = {
        names[at] for at, file in opened.items() if any(one.level == "warning" for one in file.findings)
    }
    slots, lost = recorded_slots(line.headers, wanted, options.channels, options.pilot_channel, damaged)
    # Depths and components that go by the order of the files must count those that were left out.
    if (missing := left_out(context.files, line)) and (
        options.depths or options.blows or options.blow_log or options.component_by == "file"
    ):
        slots = slots.with_files(names, missing)
    return slots, list(opened.values()), findings + lost


def _depths_at_byte(byte: int, word: Callable[[int], Array | None]) -> Array:
    stated, scalars = word(byte), word(ELEVATION_SCALAR)
    if stated is None or scalars is None:
        raise SeisdeckError("only SEG-Y has header bytes", "Give depths instead.")
    return np.abs(scaled(stated, scalars * (41 <= byte < ELEVATION_SCALAR)))


def _plan(options: VspOptions, struck: Struck, stated: Array, context: Context) -> Plan:
    require(not options.sources, "the blows name the sources already", "Remove sources.")
    if not options.blow_log:
        return plan_by_pattern(struck, options.blows, stated, options.depths, partial(_given_depths, options))
    require(not (options.blows or options.depths), "blow_log gives the depths and blows", "Remove those two.")
    return plan_by_log(struck, options.blow_log, context)


def _given_depths(options: VspOptions, count: int) -> Array:
    if len(options.depths) == 2 < count:
        return options.depths[0] + (options.depths[1] - options.depths[0]) * np.arange(count)
    require(
        len(options.depths) == count,
        f"depths has {len(options.depths)} values for {count} levels",
        "Give one for each, or the first two. If each level has several hammer blows, set blows.",
    )
    return np.array(options.depths)
