"""Which of a VSP's traces are pilots, which are down the well, and where traces were lost."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import counted, ranges
from seisdeck.engine.core.traces import Headers, take_rows
from seisdeck.engine.stages.traces.pilots import channels_in_record, find_pilots

# SEG-Y's codes for dummy, time-break, uphole, sweep, timing, water-break, gun and vibrator traces.
_AUXILIARY_CODES = (*range(3, 11), *range(18, 23))
_SEISMIC_CODES, _DEAD_CODE = (0, 1), 2


@dataclass(frozen=True)
class Slots:
    """The down-hole traces as they were recorded, so that counting them is not upset by a loss.

    `rows` are rows of the line. Where `real` is False the trace was lost, and a row of its level stands in.
    `files` name the file that each was recorded in.
    """

    rows: Array
    real: Array
    files: Array

    @classmethod
    def joined(cls, parts: Sequence["Slots"]) -> "Slots":
        return cls(
            np.concatenate([one.rows for one in parts]),
            np.concatenate([one.real for one in parts]),
            np.concatenate([one.files for one in parts]),
        )

    def with_files(self, names: Sequence[str], missing: Sequence[int]) -> "Slots":
        """With slots for the `missing` places among `names`, laid out as the nearest file that was read."""
        own = {self.files[at[0]]: at for at in group_rows(self.files.astype(str))}
        read, parts = np.flatnonzero([name in own for name in names]), []
        for number in np.union1d(read, missing).astype(int):
            at = own[names[read[np.argmin(np.abs(read - number))]]]
            files = np.full(len(at), names[number], object)
            parts.append(Slots(self.rows[at], self.real[at] & (number in read), files))
        return Slots.joined(parts)

    def headers(self, headers: Headers) -> dict[str, Array]:
        own = take_rows(headers, self.rows)
        known = self.real | (own["file"] != self.files) | np.isin(own["trace_code"], _SEISMIC_CODES)
        return own | {"file": self.files, "trace_code": np.where(known, own["trace_code"], _DEAD_CODE)}


def pilots_of(headers: Headers, channel: int | None, channels: Sequence[int]) -> Array:
    """Which traces are pilots. In a file of equal records, `channel` is counted in each record."""
    is_pilot = find_pilots(headers, channel)
    if not channel:
        return is_pilot
    in_each = (channels_in_record(headers) == channel) & ~np.isin(headers["channel"], channels)
    for rows in group_rows(headers["file"].astype(str)):
        sizes = np.unique(headers["record"][rows], return_counts=True)[1]
        # The last record may have been cut short.
        if len(set(sizes[:-1])) == 1 and sizes[-1] <= sizes[0] > 1:
            is_pilot[rows] |= in_each[rows]
    return is_pilot


def down_hole(headers: Headers, is_pilot: Array, channels: Sequence[int]) -> tuple[Array, list[Finding]]:
    """Which traces are geophones in the well: the `channels` named, or else all but auxiliary traces."""
    auxiliary = np.isin(headers["trace_code"], _AUXILIARY_CODES) & ~is_pilot
    wanted = (np.isin(headers["channel"], channels) if channels else ~auxiliary) & ~is_pilot
    findings = []
    if (named := auxiliary & wanted).any():
        message = (
            f"Channel {ranges(headers['channel'][named])} is marked as auxiliary, but is in data.channels"
        )
        findings.append(Finding("warning", message, "It is used as a geophone; take it out if it is none."))
    elif auxiliary.any() and not channels:
        message = f"Left out as auxiliary: {counted(int(auxiliary.sum()), 'trace')}"
        advice = "If they are geophones, list them in data.channels."
        findings.append(
            Finding("info", f"{message}, on channel {ranges(headers['channel'][auxiliary])}", advice)
        )
    return wanted, findings


def recorded_slots(
    headers: Headers, wanted: Array, channels: Sequence[int], pilot: int | None, damaged: set[str]
) -> tuple[Slots, list[Finding]]:
    """The `wanted` traces with the lost ones among them.

    SEG-2 says how many traces it had. A `damaged` file of another format is taken to have had as many
    as most of the others.
    """
    files = group_rows(headers["file"].astype(str), by_first_seen=True)
    stated = headers.get("traces_recorded", np.zeros(len(wanted), int))
    usual = Counter(len(rows) for rows in files if headers["file"][rows[0]] not in damaged).most_common(1)
    surface = {pilot, *headers["channel"][~wanted].tolist()}
    slots, findings = [], []
    for rows in files:
        name = headers["file"][rows[0]]
        numbers = (headers["trace_number"] if stated[rows[0]] else headers["channel"])[rows]
        count = stated[rows[0]] or max(numbers.max(), usual[0][0] if usual and name in damaged else 0)
        shift = int(headers["channel"][rows[0]] - numbers[0])
        lost = [
            number
            for number in np.setdiff1d(np.arange(1, count + 1), numbers).tolist()
            if number + shift not in surface and (not channels or number + shift in channels)
        ]
        kept = rows[wanted[rows]]
        if not lost or not len(kept):
            slots.append(Slots(kept, np.ones(len(kept), bool), headers["file"][kept]))
            continue
        real = np.argsort([*numbers[wanted[rows]], *lost]) < len(kept)
        slots.append(Slots(_stand_ins(headers, kept, real), real, np.full(len(real), name, object)))
        what = "lost traces, which are taken to be geophones and keep their places among the levels"
        advice = "If one was an auxiliary trace, set data.channels."
        findings.append(Finding("warning", f"{name} has {what}", advice, Place(name), f"files have {what}"))
    return Slots.joined(slots), findings


def _stand_ins(headers: Headers, kept: Array, real: Array) -> Array:
    """For each slot of a file, its own row, or else that of a trace at the same level."""
    places, third = np.flatnonzero(real), max(1, len(real) // 3)
    depths = np.nan_to_num(headers["receiver_z"][kept]) + np.nan_to_num(headers["offset"][kept])
    in_thirds = len(real) % 3 == 0 and not any(np.ptp(depths[rows]) for rows in group_rows(places % third))
    rows = np.zeros(len(real), int)
    rows[real] = kept
    for slot in np.flatnonzero(~real):
        apart = (places - slot) % third if in_thirds and np.ptp(depths) else np.abs(places // 3 - slot // 3)
        rows[slot] = kept[np.argmin(apart)]
    return rows
