"""The SEG-2 strings that change what samples mean: their scale, their sign and their times."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Level, Place
from seisdeck.engine.core.text import ranges
from seisdeck.engine.formats.seg2_strings import Strings, column

# Decibels. No amplifier has more, so a larger figure is a ratio or is garbled.
_MOST_GAIN = 150
# Samples. Geometrics recorders note a skew of up to about one sample in every record. It is below a pick's
# error and its sign is not confirmed, so it is not worth interpolating every trace for.
_ROUTINE_SKEW = 2
# Seconds. A skew that is left alone is mentioned from here up, where it nears the error of a good pick.
_NOTABLE_SKEW = 0.00025


def remark(level: Level, name: str, what: str, detail: str, advice: str = "") -> Finding:
    """A finding that a file has `what`. Those of many files merge into one."""
    return Finding(level, f"{name} has {what}: {detail}", advice, Place(name), f"files have {what}")


def scale_factors(
    name: str, traces: Sequence[Strings], channels: Array, geophones: Array, counts: bool
) -> tuple[Array, list[Finding]]:
    """What each trace's samples are multiplied by. `counts` says that they are stored as integers.

    Geophones are brought to the record's commonest STACK and FIXED_GAIN, so a record whose traces
    agree keeps its amplitudes.
    """
    stated = column(traces, "DESCALING_FACTOR", 0.0)
    factors, findings = np.where(stated == 0, 1.0, stated), []

    def note(level: Level, what: str, rows: Array, advice: str) -> None:
        findings.append(remark(level, name, what, f"channel {ranges(channels[rows])}", advice))

    if (flipped := column(traces, "POLARITY") == -1).any():
        factors = np.where(flipped, -factors, factors)
        note("info", "POLARITY -1, so traces are turned over", flipped, "Do not reverse them again.")
    stacks = column(traces, "STACK")
    usual, odd = _commonest(stacks, geophones & (stacks >= 1))
    if odd.any():
        factors[odd] *= usual / stacks[odd]
        note("info", "traces that differ in STACK, and are brought to one", odd, "")
    gains = column(traces, "FIXED_GAIN")
    usual, odd = _commonest(gains, geophones & (np.abs(gains) <= _MOST_GAIN))
    # A descaling factor includes the gain, unless it is the same whatever the gain.
    if odd.any() and np.ptp(stated[geophones]) == 0:
        if counts or not stated[geophones].any():
            factors[odd] *= 10 ** ((usual - gains[odd]) / 20)
            note("info", "traces that differ in FIXED_GAIN, and are brought to one", odd, "")
        else:
            advice = "The factor is trusted; if it leaves out the gain, amplitudes and angles are wrong."
            note("warning", "traces that differ in FIXED_GAIN but not in DESCALING_FACTOR", odd, advice)
    return factors, findings


def start_times(
    name: str, traces: Sequence[Strings], intervals: Array, instrument: str
) -> tuple[Array, list[Finding]]:
    """The time of each trace's first sample, in seconds from the shot: DELAY plus SKEW."""
    starts, skews, findings = column(traces, "DELAY", 0.0), column(traces, "SKEW", 0.0), []
    if "summit x one" in instrument.lower() and (starts > 0).any():
        message = f"{name}: DELAY +{starts.max():g} s is taken as time before the shot"
        advice = "The Summit X One writes it that way; set data.start if this is wrong."
        plural = "files have a positive DELAY that is taken as time before the shot"
        starts = -np.abs(starts)
        findings.append(Finding("info", message, advice, Place(name), plural))
    if not skews.any():
        return starts, findings
    largest = skews[np.argmax(np.abs(skews))]
    detail = f"up to {1000 * largest:.3g} ms"
    if "geometrics" not in instrument.lower() or (np.abs(skews) >= _ROUTINE_SKEW * intervals).any():
        advice = "Set data.start if this is wrong."
        return starts + skews, [
            *findings,
            remark("info", name, "a SKEW that is added to DELAY", detail, advice),
        ]
    if abs(largest) >= _NOTABLE_SKEW:
        advice = "Times may be out by that much; data.start moves them."
        findings.append(
            remark("info", name, "a SKEW of under two samples, which is not applied", detail, advice)
        )
    return starts, findings


def _commonest(values: Array, known: Array) -> tuple[float, Array]:
    """The commonest of the known values, and which known ones differ from it."""
    if not known.any():
        return np.nan, known
    distinct, counts = np.unique(values[known], return_counts=True)
    usual = float(distinct[np.argmax(counts)])
    return usual, known & (values != usual)
