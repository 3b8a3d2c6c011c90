"""A well and its arrivals from tables of times, placed as the headings and the settings say."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import require
from seisdeck.engine.core.text import listed
from seisdeck.engine.formats.cells import key_of
from seisdeck.engine.kinds.vsp.loading.site import (
    NEGLIGIBLE,
    Site,
    levels_above_source,
    with_levels,
    with_sources,
)
from seisdeck.engine.kinds.vsp.loading.table_columns import depths_are
from seisdeck.engine.kinds.vsp.loading.table_errors import table_errors
from seisdeck.engine.kinds.vsp.loading.time_table import TimeTable
from seisdeck.engine.kinds.vsp.model import Arrivals, Wave, Well, is_shear

# Metres. Reports round their depths and heights, and differ in their tie-in, by up to this.
_SAME_DEPTH = 1.5


def well_of_tables(
    tables: Sequence[TimeTable], site: Site, vertical_times: bool | None
) -> tuple[Well, Arrivals, list[Finding]]:
    """The tables' rows as levels, shallowest first. Each wave has a source of its own."""
    order = np.argsort(np.concatenate([table.depths for table in tables]), kind="stable")
    names = sorted(dict.fromkeys(name for table in tables for name in table.waves), key=is_shear)
    well, levels, findings = _levels(tables, order, site)
    well, placing = _sources(well, levels, tables, names, site, vertical_times)
    waves = {}
    for source, name in enumerate(names):
        times = np.concatenate([table.waves.get(name, table.depths * np.nan) for table in tables])
        errors = table_errors(well.depths, well.distances(source), times[order], is_shear(name))
        waves[name] = Wave(times[order], errors, source)
    return well, Arrivals(waves), findings + placing


def _levels(tables: Sequence[TimeTable], order: Array, site: Site) -> tuple[Well, Array, list[Finding]]:
    stated = np.concatenate([table.depths for table in tables])[order]
    beside = np.concatenate([table.measured for table in tables])[order]
    heading, kinds = tables[0].heading, {depths_are(table.heading) or "measured" for table in tables}
    require(
        len(kinds) == 1 or site.depths_are or not (site.path or site.height),
        f"the tables' depths are of different kinds: {listed([table.heading for table in tables])}",
        "Name one kind in data.columns.",
    )
    kind = site.depths_are or depths_are(heading) or "measured"
    from_datum = kind == "measured" and re.fullmatch("mdb?(srd|ss|msl)", key_of(heading))
    well, levels, findings = with_levels(Well(stated + site.height * bool(from_datum), 0.0), site, kind)
    if site.path is None and site.depths_are is None and depths_are(heading) == "measured":
        message = f"The depths in '{heading}' are measured along the hole, and the well is taken as vertical"
        advice = (
            "If it bends, the velocities are wrong: set data.deviation, and data.reference_height. "
            'If it does not, set data.depths_are = "vertical".'
        )
        findings.append(Finding("warning", message, advice))
    if (
        kind != "measured"
        and np.isfinite(beside).all()
        and (beside >= well.depths - _SAME_DEPTH * site.units.metre).all()
    ):
        findings += _against_the_table(well, beside, site)
        well = replace(well, measured=beside, tied=True)
    return replace(well, datum_velocity=site.datum_velocity), levels, findings


def _sources(
    well: Well,
    levels: Array,
    tables: Sequence[TimeTable],
    names: Sequence[str],
    site: Site,
    vertical_times: bool | None,
) -> tuple[Well, list[Finding]]:
    findings = []
    corrected = [name for name in names if any(name in table.corrected for table in tables)]
    if vertical_times is None and corrected and (site.path or site.source_depth):
        vertical_times = len(corrected) == len(names)
        message = f"By the heading, the times of {listed(corrected)} are vertical already"
        findings.append(
            Finding(
                "info", f"{message}, and are not corrected again", "Set data.vertical_times if that is wrong."
            )
            if vertical_times
            else Finding(
                "warning", f"{message}, yet are corrected with the rest", "Leave them out of data.columns."
            )
        )
    if vertical_times:
        return well, findings
    well, placing = with_sources(well, site, names, levels)
    slanting = well.distances() > (1 + NEGLIGIBLE) * np.abs(well.depths - well.source_depth)
    if site.offset_of(names[0]) is None and vertical_times is None and slanting.any():
        message = "The times are taken as observed from a source at the well head, along slanting rays"
        advice = "Set data.source_offset to confirm, or data.vertical_times = true if they are corrected."
        findings.append(Finding("warning", message, advice))
    return well, [*findings, *placing, *levels_above_source(well, site)]


def _against_the_table(well: Well, measured: Array, site: Site) -> list[Finding]:
    """The deviation and the reference height against a table that lists both depths."""
    if site.path is None:
        return []
    misses = site.path.at(measured)[0][:, 2] - site.height - well.depths
    if np.abs(misses).max() <= _SAME_DEPTH * site.units.metre:
        return []
    message = (
        f"The table's vertical depths differ from the deviation's by up to {site.say(np.abs(misses).max())}"
    )
    if np.ptp(misses) > 2 * _SAME_DEPTH * site.units.metre:
        return [Finding("warning", message, "The table's are used. Check that both are of one well.")]
    height = f"{site.height + np.median(misses):.4g}"
    advice = f"The table's are used. They imply data.reference_height = {height}."
    return [Finding("warning", message, advice, fix=(f"data.reference_height={height}",))]
