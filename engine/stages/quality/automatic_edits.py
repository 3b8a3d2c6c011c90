"""The kills and reversals that quality control's verdicts on the stations call for."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import listed
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.quality.stations import STATES
from seisdeck.engine.stages.quality.assessment import assess

_FACTORS = {"dead": 0, "noisy": 0, "reversed": -1}
# With more of its stations condemned than this share, a line has some other fault.
_TOO_MANY = 0.25
_NAMED = 12
_UNSURE = "{} reversed, but on one record only, and {} not turned over"


def quality_factors(line: Line, spared: Array, units: Units) -> tuple[Array, list[Finding]]:
    """What to multiply each trace by: 1, -1 or 0. Stations with all their traces `spared` are left alone.

    A station that failed late in the day keeps the records from before that.
    """
    judged = line.remember(("assessment", units), lambda: assess(line, units))
    rows = np.concatenate(line.groups)
    columns, states = np.zeros((2, line.trace_count), int)
    columns[rows], states[rows] = np.concatenate(judged.columns), np.concatenate(judged.judgement.traces)
    factors, findings, killed = np.ones(line.trace_count, np.float32), [], 0
    for verdict, factor in _FACTORS.items():
        stations = []
        for number, station in enumerate(judged.stations):
            if station.verdict != verdict or not (own := (columns == number) & ~spared).any():
                continue
            if factor and station.records == 1:
                # In one record, a static of half a cycle looks just the same.
                place = Place(label=judged.station_name(station))
                message, plural = f"{place} {_UNSURE.format('looks', 'is')}", _UNSURE.format("look", "are")
                advice = "If you agree, list it in reverse_stations."
                findings.append(Finding("warning", message, advice, place, f"stations {plural}"))
            else:
                throughout = 2 * station.faulty > station.records
                factors[own if throughout else own & (states == STATES.index(verdict))] = factor
                stations.append(station)
        if not stations:
            continue
        names = listed([f"{one.x:z.7g}" if judged.placed else str(one.channel) for one in stations], _NAMED)
        many = "s" * (len(stations) > 1)
        named = f"station{many} at {names} {units.name}" if judged.placed else f"channel{many} {names}"
        record, trace = stations[0].first
        place = Place(judged.records[record].file, int(judged.records[record].channels[trace]))
        message = f"{'Turned over' if factor else 'Killed'} as {verdict}: the {named}"
        findings.append(Finding("info", message, "List a station in keep_stations to leave it alone.", place))
        killed += len(stations) * (factor == 0)
    if killed > _TOO_MANY * len(judged.stations):
        message = f"{killed} of {len(judged.stations)} stations are dead or noisy"
        findings.append(Finding("warning", message, "Check the geometry, and run seisdeck qc."))
    return factors, findings or [Finding("info", "Quality control finds no station to kill or reverse")]
