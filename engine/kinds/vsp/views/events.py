"""The upgoing field and its events, with the keys that mark them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Action, Change, Cursor
from seisdeck.engine.core.tables import Column, Table
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.kinds.vsp.model import Records, Wave, Well
from seisdeck.engine.kinds.vsp.views.sections import level_section

_KEYS = {"reflection": "space", "tube wave": "T", "scatterer": "c"}


def upgoing_section(
    upgoing: Array, marks: list[Edit], found: Array, wave: Wave, records: Records, well: Well, units: Units
) -> Section:
    overlays = [
        Overlay("first arrival", np.arange(len(upgoing)), wave.times),
        Overlay(
            "mark",
            np.array([np.abs(well.depths - edit.value).argmin() for edit in marks]),
            np.array([edit.time for edit in marks], float),
            "M",
        ),
    ]
    return level_section(
        "Upgoing field",
        upgoing,
        records,
        well,
        units,
        overlays=overlays,
        focus=_focus(wave, found),
        scaling="true",
    )


def two_way_section(
    two_way: Array, corridor: Array, found: Array, wave: Wave, records: Records, well: Well, units: Units
) -> Section:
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
    first, last = _focus(wave, found)
    focus = 2 * first, last + float(np.nanmax(wave.times))
    return level_section(
        "Upgoing field in two-way time",
        two_way,
        records,
        well,
        units,
        beside=[stack],
        overlays=lines,
        focus=focus,
        scaling="true",
    )


def _focus(wave: Wave, found: Array) -> tuple[float, float]:
    """From the first arrival to the first two reflections."""
    latest = float(np.nanmax(wave.times))
    return float(np.nanmin(wave.times)) - wave.period, max([2 * latest, *found[:2]]) + wave.period


def events_table(rows: list[dict[str, Any]], units: Units) -> Table:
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


def marking_keys(well: Well, marks: list[Edit]) -> list[Action]:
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
