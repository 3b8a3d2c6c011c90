"""The board: shots against stations, one cell to a trace, and the keys that act on it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.panels import Action, Change, Cursor, Panel
from seisdeck.engine.core.tables import Table
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Fill, Overlay, Section
from seisdeck.engine.methods.quality.stations import STATES
from seisdeck.engine.stages.quality import log
from seisdeck.engine.stages.quality.assessment import Assessment, assess
from seisdeck.engine.stages.traces.station_edits import shot_edit

# Each page, with the name and unit of what it shows.
_PAGES = {
    "faults": ("", ""),
    "signal-to-noise": ("S/N", "dB"),
    "signal": ("signal over neighbours", "dB"),
    "noise": ("noise over neighbours", "dB"),
    "first arrival": ("onset", "ms"),
}
_MEANINGS, _SYMBOLS = (*STATES, "killed"), ".chwNRDx"


def board_section(line: Assessment, page: int = 0, killed: list[Array] | None = None) -> Section:
    """One page of the board. `killed` flags the traces of each record that the user has killed."""
    name, judged = list(_PAGES)[page], line.judgement
    states = list(judged.traces)
    if killed:
        states = [np.where(gone, len(STATES), own) for gone, own in zip(killed, states, strict=True)]
    measures = [one.measures for one in line.records]
    onsets = [np.where(on, 1000 * one.onset, np.nan) for one, on in zip(measures, line.followed, strict=True)]
    values = (states, [one.snr for one in measures], judged.loudness, judged.noisiness, onsets)[page]
    cells = np.full((len(line.stations), len(line.records)), np.nan)
    for row, (columns, own) in enumerate(zip(line.columns, values, strict=True)):
        cells[columns, row] = own
    rows, (label, unit) = log.record_rows(line), _PAGES[name]

    def describe(column: int, row: int) -> str:
        station, trace = line.stations[column], _trace_at(line, column, row)
        place = f"{line.records[row].label}, {line.station_name(station)}".replace("(channel", "(ch")
        if trace is None:
            return f"{place}: not recorded"
        words = _MEANINGS[states[row][trace]]
        words += f" in {station.faulty} of {station.records}" * (words == station.verdict != "good")
        value = cells[column, row] if page else measures[row].snr[trace]
        words += f", {label or 'S/N'} {value:z.0f} {unit or 'dB'}" * bool(np.isfinite(value))
        shot = rows[row]
        return f"{place}: {words}" + f"; {shot['verdict']}: {shot['reason']}" * (shot["verdict"] != "good")

    fill = Fill(label, unit, profile=False, describe=describe)
    if not page:
        present = np.unique(cells[np.isfinite(cells)]).astype(int).tolist()
        meanings, symbols = [_MEANINGS[one] for one in present], "".join(_SYMBOLS[one] for one in present)
        fill = replace(fill, label="trace", levels=present, meanings=meanings, symbols=symbols)
    positions = np.array([one.x if line.placed else one.channel for one in line.stations], float)
    doubted = [(at, row["verdict"]) for at, row in enumerate(rows) if row["verdict"] != "good"]
    return Section(
        f"Board: {name}",
        cells,
        1,
        1,
        positions,
        "channel" if not line.placed else "depth" if line.in_well else "station",
        line.units.name * line.placed,
        "shot" if line.surface else "gather",
        "",
        panel=True,
        fill=fill,
        overlays=[
            Overlay(verdict, np.zeros(len(marked)), np.array(marked) + 1.0, symbol)
            for verdict, symbol in (("check the shot", "?"), ("reshoot", "!"))
            if (marked := [at for at, word in doubted if verdict.startswith(word)])
        ],
    )


def _trace_at(line: Assessment, column: int, row: int) -> int | None:
    traces = np.flatnonzero(line.columns[row] == column)
    return int(traces[0]) if len(traces) else None


def board_panels(line: Line, factors: Array, killed: Array, units: Units) -> list[Panel]:
    """The board and the log of a line as it stands before its stations are edited.

    `factors` are those edits, by trace, and `killed` flags every trace that the user has killed. Nothing
    is measured until a panel is looked at, and an edit of a station measures nothing again.
    """

    @cache
    def assessed() -> Assessment:
        found, signs = assess(line, units), np.where(factors < 0, -1, 1)
        pairs = zip(found.records, line.groups, strict=True)
        return replace(found, records=[one.with_signs(signs[rows]) for one, rows in pairs])

    def build(page: int) -> Section:
        return board_section(assessed(), page, [killed[rows] for rows in line.groups])

    def observers_log(_: int) -> Table:
        found = assessed()
        records = log.records_table(log.record_rows(found), units)
        table = log.observers_log(records, log.stations_table(found, units))[0]
        return replace(
            table, notes=[*(f"{one.message}." for one in log.log_findings([], found)), *table.notes]
        )

    return [
        Panel("board", build, list(_PAGES), "first", _actions(line, assessed)),
        Panel("log", observers_log, printed="all"),
    ]


def _actions(line: Line, assessed: Callable[[], Assessment]) -> list[Action]:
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
