"""The observer's log: tables of records and stations, and the findings that sum them up."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import median
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.tables import Column, Row, Table, milliseconds
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.quality.stations import DEAD
from seisdeck.engine.stages.quality.assessment import Assessment
from seisdeck.engine.stages.quality.verdicts import (
    VERDICTS,
    Reason,
    has_offsets,
    in_order,
    reach_of,
    reasons_of,
)

_REMEDIES = {
    "dead": "Check the geophone, its clip and the cable.",
    "reversed": "Swap its clips, and reverse it in the records already made.",
    "noisy": "Plant it again, away from roots, wind and machines.",
    "weak": "Plant it again, upright and firmly.",
}


def verdict_cells(reasons: Sequence[Reason]) -> dict[str, Any]:
    reasons = in_order(reasons) or [Reason("good", "no fault found")]
    return {"verdict": reasons[0].verdict, "reason": "; ".join(one.words for one in reasons)}


def record_rows(line: Assessment, more: Sequence[Sequence[Reason]] = ()) -> list[dict[str, Any]]:
    """A row for each record. `more` has further reasons for each, from outside its samples."""
    rows, counts = [], Counter[str]()
    for number, (record, reasons) in enumerate(zip(line.records, reasons_of(line), strict=True)):
        counts[record.file] += 1
        dead = line.judgement.traces[number] == DEAD
        rows.append(
            {
                "file": record.file,
                "record": record.number or counts[record.file],
                "label": record.label,
                "source_x": record.source_x,
                "traces": len(dead),
                "dead": int(dead.sum()),
                "snr": median(record.measures.snr[~dead], empty=np.nan),
                "reach": reach_of(line, number) if line.surface and has_offsets(line, number) else np.nan,
                "trigger": line.triggers[0][number] + 0.0,
                **verdict_cells([*reasons, *(more[number] if more else ())]),
            }
        )
    return rows


def records_table(rows: Sequence[Row], units: Units) -> Table:
    columns = [
        Column("file", "file"),
        Column("record", "record"),
        units.length("source_x", "shot"),
        Column("traces", "traces"),
        Column("dead", "dead"),
        Column("snr", "S/N", "dB", 0),
        units.length("reach", "reach", 0),
        milliseconds("trigger", "trigger", 0),
        Column("verdict", "verdict"),
        Column("reason", "reason"),
    ]
    notes = [
        "Reach is how far from the shot the first arrival can be followed.",
        "Trigger is the time to add to the record: negative for a trigger that fired early.",
    ]
    return Table("Records", columns, rows, notes, keys=2)


def stations_table(line: Assessment | None, units: Units) -> Table:
    columns = [
        units.length("x", "depth" if line and line.in_well else "position", 2),
        Column("channel", "channel"),
        Column("records", "records"),
        Column("faulty", "faulty in"),
        Column("verdict", "verdict"),
    ]
    return Table("Stations", columns, [vars(one) for one in line.stations] if line else [], keys=2)


def observers_log(records: Table, stations: Table) -> list[Table]:
    """The two tables as they are read on paper: reasons as notes, and only the stations at fault."""
    remarked = [row for row in records.rows if row["reason"] != verdict_cells([])["reason"]]
    notes = [f"{row.get('label', row['file'])}: {row['reason']}." for row in remarked]
    one_file = len({row["file"] for row in records.rows}) == 1 and len(records.rows) > 1
    known = [
        column.name
        for column in records.columns
        if column.name not in ("reason", "file" if one_file else "")
        and any(column.show(row.get(column.name)) != "-" for row in records.rows)
    ]
    keys = [note for note in records.notes if note.split()[0].lower() in known]
    log = records.only(
        known, title=f"Observer's log: {summary(records, stations)}", notes=[*notes, *keys], keys=1
    )
    faulty = [row for row in stations.rows if row["verdict"] != "good"]
    return [log, *([Table("Stations to check", stations.columns, faulty, keys=2)] if faulty else [])]


def summary(records: Table, stations: Table) -> str:
    """`28 good, 2 check, 1 reshoot; 3 of 60 stations at fault`."""
    counts = Counter(row["verdict"] for row in records.rows)
    faulty = sum(row["verdict"] != "good" for row in stations.rows)
    verdicts = ", ".join(f"{counts[one]} {one}" for one in VERDICTS if counts[one])
    return f"{verdicts}; {faulty} of {len(stations.rows)} stations at fault"


def log_findings(rows: Sequence[Row], line: Assessment | None) -> list[Finding]:
    findings = []
    for row in rows:
        if row["verdict"] != "good":
            name, verb = row.get("label", row["file"]), row["verdict"]
            place = Place(row["file"], label=name)
            message = f"{verb.capitalize()} {name}: {row['reason']}"
            findings.append(Finding("warning", message, "", place, f"records to {verb}"))
    for station in line.stations if line else ():
        if line and station.verdict != "good":
            record, name = line.records[station.first[0]], line.station_name(station)
            place = Place(record.file, int(record.channels[station.first[1]]), label=name)
            message = (
                f"The station {'at' if line.placed else 'on'} {name} is {station.verdict} "
                f"in {station.faulty} of {station.records} records"
            )
            advice = _REMEDIES[station.verdict]
            findings.append(Finding("warning", message, advice, place, f"stations are {station.verdict}"))
    return findings
