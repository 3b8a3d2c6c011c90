"""The picture of the board: shots against stations, one cell to a trace."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Fill, Overlay, Section
from seisdeck.engine.methods.quality.stations import STATES
from seisdeck.engine.stages.quality import log
from seisdeck.engine.stages.quality.assessment import Assessment
from seisdeck.engine.stages.quality.board import PAGES

_MEANINGS, _SYMBOLS = (*STATES, "killed"), ".chwNRDx"


def board_section(line: Assessment, page: int = 0, killed: list[Array] | None = None) -> Section:
    """One page of the board. `killed` flags the traces of each record that the user has killed."""
    name, judged = list(PAGES)[page], line.judgement
    states = list(judged.traces)
    if killed:
        states = [np.where(gone, len(STATES), own) for gone, own in zip(killed, states, strict=True)]
    measures = [one.measures for one in line.records]
    onsets = [np.where(on, 1000 * one.onset, np.nan) for one, on in zip(measures, line.followed, strict=True)]
    values = (states, [one.snr for one in measures], judged.loudness, judged.noisiness, onsets)[page]
    cells = np.full((len(line.stations), len(line.records)), np.nan)
    for row, (columns, own) in enumerate(zip(line.columns, values, strict=True)):
        cells[columns, row] = own
    rows, (label, unit) = log.record_rows(line), PAGES[name]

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
