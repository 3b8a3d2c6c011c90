"""The board's panels, and the keys that act on it.

Every survey has them and most runs never look, so what fills them is imported only then.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.panels import Action, Change, Cursor, Panel
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section
from seisdeck.engine.stages.traces.station_edits import shot_edit

if TYPE_CHECKING:
    from seisdeck.engine.stages.quality.assessment import Assessment

# Each page, with the name and unit of what it shows.
PAGES = {
    "faults": ("", ""),
    "signal-to-noise": ("S/N", "dB"),
    "signal": ("signal over neighbours", "dB"),
    "noise": ("noise over neighbours", "dB"),
    "first arrival": ("onset", "ms"),
}


def board_panels(line: Line, factors: Array, killed: Array, units: Units) -> list[Panel]:
    """The board and the log of a line as it stands before its stations are edited.

    `factors` are those edits, by trace, and `killed` flags every trace that the user has killed. Nothing
    is measured until a panel is looked at, and an edit of a station measures nothing again.
    """

    @cache
    def assessed() -> "Assessment":
        from seisdeck.engine.stages.quality.assessment import assess

        found, signs = assess(line, units), np.where(factors < 0, -1, 1)
        pairs = zip(found.records, line.groups, strict=True)
        return replace(found, records=[one.with_signs(signs[rows]) for one, rows in pairs])

    def build(page: int) -> Section:
        from seisdeck.engine.stages.quality.board_section import board_section

        return board_section(assessed(), page, [killed[rows] for rows in line.groups])

    def observers_log(_: int) -> Table:
        from seisdeck.engine.stages.quality import log

        found = assessed()
        records = log.records_table(log.record_rows(found), units)
        table = log.observers_log(records, log.stations_table(found, units))[0]
        return replace(
            table, notes=[*(f"{one.message}." for one in log.log_findings([], found)), *table.notes]
        )

    return [
        Panel("board", build, list(PAGES), "first", _actions(line, assessed)),
        Panel("log", observers_log, printed="all"),
    ]


def _actions(line: Line, assessed: Callable[[], "Assessment"]) -> list[Action]:
    def row_of(cursor: Cursor) -> int:
        return int(np.clip(round(cursor.value) - 1, 0, len(line) - 1))

    def go(cursor: Cursor) -> Change:
        row = row_of(cursor)
        trace = int(np.abs(assessed().columns[row] - cursor.index).argmin())
        return Change(line.labels[row], cursor=Cursor(row, trace), panel="traces")

    def on_station(action: str, said: str) -> Callable[[Cursor], Change]:
        def perform(cursor: Cursor) -> Change:
            found = assessed()
            station, word = found.stations[cursor.index], "depth" if found.in_well else "station"
            item = f"{word} {station.x:z.10g}" if found.placed else f"channel {station.channel}"
            return Change(f"{item} {said} in every record", toggle=[Edit(action, item=item)])

        return perform

    def drop(cursor: Cursor) -> Change:
        if (edit := shot_edit("kill", line, row_of(cursor))) is None:
            raise SeisdeckError("this gather is not one whole record", "Kill its traces one by one.")
        return Change(f"{line.labels[row_of(cursor)]} killed", toggle=[edit])

    return [
        Action("enter", "trace under the cursor", go),
        Action("x", "kill this station in every record", on_station("kill", "killed")),
        Action("r", "reverse this station in every record", on_station("reverse", "reversed")),
        Action("d", "drop this shot", drop),
    ]
