"""The `edit` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.traces import Line
from seisdeck.engine.stages.quality.automatic_edits import quality_factors
from seisdeck.engine.stages.traces.display import processed
from seisdeck.engine.stages.traces.station_edits import multiplied, named_traces, station_positions


class EditChannels(Stage):
    """Kill or reverse channels, stations or shots: those listed, or those that quality control finds.

    This is for a geophone that was bad all day. A channel counts through its file; a station is a position
    along the line, or a channel of each record where there is no geometry. `automatic` judges the stations
    anew whenever the data change, and leaves the listed ones to you. For one trace, press x or r on it:
    those edits need no stage.
    """

    name = "edit"
    rank = 10

    kill: Annotated[tuple[int, ...], About("Channels to leave out", least=1)] = ()
    reverse: Annotated[tuple[int, ...], About("Channels wired the wrong way round", least=1)] = ()
    kill_stations: Annotated[tuple[float, ...], About("Stations to leave out", "length")] = ()
    reverse_stations: Annotated[tuple[float, ...], About("Stations wired the wrong way round", "length")] = ()
    kill_records: Annotated[tuple[int, ...], About("Shots to leave out, by record number")] = ()
    automatic: Annotated[bool, About("Kill dead and noisy stations, and turn reversed ones")] = False
    keep_stations: Annotated[tuple[float, ...], About("Stations that automatic leaves alone", "length")] = ()

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        channel = line.headers["channel"]
        unknown = np.setdiff1d(self.kill + self.reverse, channels := np.unique(channel))
        require(len(unknown) == 0, f"there is no channel {ranges(unknown)}", f"Use {ranges(channels)}.")
        killed = np.isin(channel, self.kill) | _at_stations(line, self.kill_stations)
        killed |= _in_records(line, self.kill_records)
        flipped = np.isin(channel, self.reverse) | _at_stations(line, self.reverse_stations)
        factors = np.where(killed, 0, np.where(flipped, -1, 1)).astype(np.float32)
        findings: list[Finding] = []
        if self.automatic:
            spared = killed | flipped | _at_stations(line, self.keep_stations)
            # What was killed on loading looks dead here, and has been reported already.
            spared |= line.headers.get("edit_factor", 1) == 0
            found, findings = quality_factors(line, spared, context.units)
            factors *= found
        return processed(data, multiplied(line, factors), context, "Edited", findings)


def _at_stations(line: Line, stations: tuple[float, ...]) -> Array:
    flags = np.zeros(line.trace_count, bool)
    for station in stations:
        word, positions = station_positions(line)
        named = named_traces(Edit("", item=f"{word} {station:.12g}"), line)
        if not named.any():
            fix = "Without geometry, a station is a channel of each record."
            if word != "channel":
                fix = f"The nearest is at {positions[np.nanargmin(np.abs(positions - station))]:z.7g}."
            require(False, f"there is no station at {station:.12g}", fix)
        flags |= named
    return flags


def _in_records(line: Line, records: tuple[int, ...]) -> Array:
    numbers = np.nan_to_num(line.headers.get("record", np.zeros(line.trace_count))).astype(int)
    if len(unknown := np.setdiff1d(records, numbers) if records else ()):
        fix = f"Use {ranges(np.unique(numbers))}." if numbers.any() else "These files number no records."
        require(False, f"there is no record {ranges(unknown)}", fix)
    return np.isin(numbers, records)
