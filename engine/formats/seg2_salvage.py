"""Keeping the sound traces of a damaged SEG-2 record, and saying what is missing."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import ranges
from seisdeck.engine.formats.seg2_blocks import CUT, DAMAGED, Record, odd_one_out
from seisdeck.engine.formats.seg2_corrections import remark
from seisdeck.engine.formats.seg2_strings import column, first_number, is_geophone, trace_codes

# The strings that samples cannot be understood without, and what their absence means.
_VITAL = {"SAMPLE_INTERVAL": 0.0, "DELAY": 0.0, "DESCALING_FACTOR": 1.0}
# A lone trace sampled over this many times more finely or coarsely than the rest has a garbled interval.
_MOST_RATE_RATIO = 8


def salvaged(path: Path, name: str, record: Record) -> tuple[Record, list[Finding]]:
    """The record without traces whose vital strings are garbled. Raises if it had traces and none is left."""
    lost = record.lost | _garbled(record)
    traces = {number: trace for number, trace in record.traces.items() if number not in lost}
    findings, count = [], len(traces) + len(lost)
    if lost and not traces:
        raise SeisdeckError(lost[min(lost)], DAMAGED, file=path, place=f"trace {min(lost)}")
    if lost:
        cause = lost[min(lost)]
        what = "lost traces by being cut short" if cause.startswith(CUT) else "lost traces to damage"
        detail = f"{len(traces)} of {count} are whole, and trace {ranges(lost)} is left out"
        detail += "" if cause.startswith(CUT) else f" ({cause})"
        findings.append(remark("warning", name, what, detail, "Copy it again from the recorder, if you can."))
    if record.uncounted:
        findings.append(remark("warning", name, "more traces than it counts", f"{count} are read", DAMAGED))
    return replace(record, traces=traces, lost=lost), findings


def _garbled(record: Record) -> dict[int, str]:
    strings = {number: trace.strings for number, trace in record.traces.items()}
    lost = {
        number: f"{key} is '{own[key][:20]}', which is not a number"
        for key in _VITAL
        for number, own in strings.items()
        if own.get(key) and np.isnan(first_number(own[key]))
    }
    geophones = is_geophone(trace_codes(list(strings.values())))
    sound = {number: own for (number, own), keep in zip(strings.items(), geophones, strict=True) if keep}
    sound = {number: own for number, own in sound.items() if number not in lost}
    intervals = column(list(sound.values()), "SAMPLE_INTERVAL", 0.0)
    for key, default in (_VITAL | {"SKEW": 0.0}).items():
        values = dict(zip(sound, column(list(sound.values()), key, default).tolist(), strict=True))
        if not (odd := odd_one_out(values)):
            continue
        value, usual = values[odd], float(np.median(list(values.values())))
        if key == "SAMPLE_INTERVAL":
            absurd = not usual / _MOST_RATE_RATIO <= value <= usual * _MOST_RATE_RATIO
        else:
            duration = np.median(intervals) * record.traces[odd].samples
            absurd = key != "DESCALING_FACTOR" and 0 < duration < abs(value - usual)
        if key in _VITAL and not sound[odd].get(key):
            lost[odd] = f"it alone has no {key}"
        elif absurd:
            lost[odd] = f"its {key} is {value:g}, and the others' is {usual:g}"
    return lost
