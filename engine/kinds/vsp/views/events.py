"""The upgoing fields and their events, with the keys that mark them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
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
# The kind of mark that is one end of a line along an event.
LINE = "line"


@dataclass(frozen=True)
class Upgoing:
    """One `mode` of reflection, such as `PS`: the direct waves of the kinds that go `down` and come `up`.

    `field` and `two_way` are (level, sample), and zero except at the levels `used`. `corridor` is their
    stack, and `found` the two-way seconds of the flat events.
    """

    mode: str
    down: Wave
    up: Wave
    used: Array
    field: Array
    two_way: Array
    corridor: Array
    found: Array

    @property
    def event(self) -> str:
        return "reflection" if self.mode == "PP" else f"{self.mode} reflection"

    @property
    def title(self) -> str:
        return "Upgoing field" if self.mode == "PP" else f"Upgoing {self.mode} field"


def upgoing_section(
    one: Upgoing, marks: list[Edit], lines: Mapping[str, Array], records: Records, well: Well, units: Units
) -> Section:
    """`lines` are events followed for their apparent velocities, each as two rows of (depth, time)."""
    levels = np.arange(len(one.field))
    overlays = [
        Overlay("first arrival", levels, one.down.times),
        Overlay(
            "mark",
            np.array([np.abs(well.depths - edit.value).argmin() for edit in marks]),
            np.array([edit.time for edit in marks], float),
            "M",
        ),
        *(
            Overlay(name, np.interp(ends[:, 0], well.depths, levels), ends[:, 1], "*", True)
            for name, ends in lines.items()
        ),
    ]
    focus = _focus(one.down, one.found)
    return level_section(
        one.title, one.field, records, well, units, overlays=overlays, focus=focus, scaling="true"
    )


def two_way_section(one: Upgoing, records: Records, well: Well, units: Units) -> Section:
    found = one.found
    stack = Section(
        "corridor",
        np.tile(one.corridor, (3, 1)),
        records.line.start,
        records.dt,
        np.zeros(3),
        "",
        ticks=[""] * 3,
        scaling="true",
    )
    lines = [Overlay("reflector", np.zeros(len(found)), found, ">")]
    first, last = _focus(one.down, found)
    focus = first + _focus(one.up, found)[0], last + float(np.nanmax(one.up.times))
    return level_section(
        f"{one.title} in two-way time",
        one.two_way,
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


def apparent_table(rows: list[dict[str, Any]], units: Units) -> Table:
    columns = [
        Column("event", "event"),
        units.length("top", "top"),
        units.length("base", "base"),
        Column("direction", "going"),
        *(
            Column(name, heading, units.speed, 0, group="velocity")
            for name, heading in (
                ("velocity", "event"),
                ("first_arrival", "first"),
                ("vp", "Vp"),
                ("vs", "Vs"),
            )
        ),
        Column("wave", "like"),
        units.length("origin", "origin"),
    ]
    notes = [
        "Over the same depths, first is the first arrival's apparent velocity; Vp and Vs are vertical.",
        "The origin is where the event, followed back in time, meets the first arrival.",
    ]
    return Table("Apparent velocities", columns, rows, notes)


def marked_lines(marks: list[Edit]) -> dict[str, Array]:
    """The lines that have been begun, by name, each as a row of (depth, time) for each end."""
    ends: dict[str, list[tuple[float | None, float | None]]] = {}
    for edit in marks:
        if edit.item.startswith(f"{LINE} "):
            ends.setdefault(edit.item.partition("/")[0], []).append((edit.value, edit.time))
    return {name: np.array(points[:2], float) for name, points in ends.items()}


def marking_keys(well: Well, marks: list[Edit], fields: Sequence[Upgoing], units: Units) -> list[Action]:
    def marking(kind: str) -> Callable[[Cursor], Change]:
        def perform(cursor: Cursor) -> Change:
            stated, time = float(well.stated_depths[cursor.index]), round(cursor.value, 6)
            event = fields[cursor.page].event if kind == "reflection" else kind
            return Change(
                f"The {event} is marked; the events view gives its origin",
                put=[Edit("event", item=f"{event}/{stated:.7g}/{time}", time=time, value=stated)],
            )

        return perform

    def follow(cursor: Cursor) -> Change:
        lines, depth, time = marked_lines(marks), float(well.depths[cursor.index]), round(cursor.value, 6)
        stated = float(well.stated_depths[cursor.index])
        name = next(name for name in (f"{LINE} {n}" for n in count(1)) if len(lines.get(name, ())) < 2)
        message = "Now press L on the same event at another level"
        if name in lines:
            run, delay = np.array([depth, time]) - lines[name][0]
            if abs(run) < 1e-6 * abs(depth) or not delay:
                return Change("The two ends need different levels and times")
            way = "down" if run / delay > 0 else "up"
            message = f"Apparent velocity {abs(run / delay):.5g} {units.speed}, {way}going"
        return Change(
            message, put=[Edit("event", item=f"{name}/{stated:.7g}/{time}", time=time, value=stated)]
        )

    def delete(cursor: Cursor) -> Change:
        nearest = sorted(marks, key=lambda edit: abs((edit.time or 0) - cursor.value))[:1]
        return Change("Mark deleted" if nearest else "There are no marks", remove=nearest)

    return [
        *(Action(key, f"{kind} mark at the cursor", marking(kind)) for kind, key in _KEYS.items()),
        Action("L", "line along an event, for its apparent velocity", follow),
        Action("d", "delete the nearest mark", delete),
    ]
