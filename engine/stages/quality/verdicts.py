"""Each record's verdict, with its reasons in plain words.

A fault that belongs to a station is told once, under the station, and is not held against every shot.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, median, robust_deviation
from seisdeck.engine.core.text import counted, ranges
from seisdeck.engine.methods.quality.stations import DEAD, HUM, NOISY, ONLY_NOISE, STATES, WEAK
from seisdeck.engine.stages.quality.assessment import Assessment

Verdict = Literal["good", "check", "reshoot"]
VERDICTS: tuple[Verdict, ...] = ("good", "check", "reshoot")

# Shares of a record's traces: with a fault that is worth a look, and with one that spoils the record.
_SOME, _MANY = 0.1, 1 / 3
# Decibels under the line, or deviations of its scatter if that is more, at which a shot is weak.
_WEAK_DB, _DEVIATIONS = 10.0, 4.0
# Decibels of signal-to-noise that serve, however much better the other records are.
_AMPLE = 35.0
# A first arrival that is followed over less than this share of what the line's records manage is short.
_SHORT = 2 / 3
# Geophone spacings between the stated shot and the loudest trace that uneven ground cannot explain.
_MISPLACED = 3.5


class Reason(NamedTuple):
    verdict: Verdict
    words: str


def reasons_of(line: Assessment) -> list[list[Reason]]:
    """What there is to say of each record, the gravest first. A `good` reason is only a note."""
    judge = _Judge(line)
    return [in_order([*judge.reasons(number)]) for number in range(len(line.records))]


def in_order(reasons: Sequence[Reason]) -> list[Reason]:
    return sorted(reasons, key=lambda one: -VERDICTS.index(one.verdict))


def reach_of(line: Assessment, number: int) -> float:
    """The farthest that a record's first arrival can be followed: a length, or channels without geometry."""
    return float(np.abs(line.shots[number].distances[line.followed[number]]).max(initial=0))


def has_offsets(line: Assessment, number: int) -> bool:
    return line.shots[number].distances is line.records[number].offsets


def missing_numbers(names: Sequence[str]) -> list[str]:
    """The gaps in a run of numbered names, as `Rec_7.dat` or `Rec_7.dat to Rec_9.dat`.

    Names that skip more often than not were chosen, or count stations, and have no gaps.
    """
    runs: dict[tuple[str, str], dict[int, int]] = {}
    for name in names:
        if match := re.fullmatch(r"(.*?)(\d{1,9})(\D*|\.[A-Za-z]\w*)", name):
            runs.setdefault((match[1], match[3]), {})[int(match[2])] = len(match[2])
    gaps = []
    for (before, after), widths in runs.items():
        numbers = sorted(widths)
        steps = np.diff(numbers)
        for at in np.flatnonzero(steps > 1) if 2 * (steps == 1).sum() >= len(steps) else ():
            # A leap to a new series, such as from 1012 to 2001, loses nothing.
            if steps[at] <= len(numbers):
                ends = dict.fromkeys((numbers[at] + 1, numbers[at + 1] - 1))
                gaps.append(" to ".join(f"{before}{one:0{widths[numbers[at]]}}{after}" for one in ends))
    return gaps


class _Judge:
    def __init__(self, line: Assessment) -> None:
        self.line, records = line, line.records
        self.dt = Counter(one.dt for one in records).most_common(1)[0][0]
        self.duration = Counter(round(one.duration, 6) for one in records).most_common(1)[0][0]
        self.traces = Counter(len(one.channels) for one in records).most_common(1)[0]
        self.originals = {one.digest: one for one in reversed(records)}
        known = line.shortfalls[np.isfinite(line.shortfalls)]
        self.weak = max(_WEAK_DB, _DEVIATIONS * robust_deviation(known) * (len(known) >= 8))
        self.shares = [
            on[keep].mean() if keep.any() else 0.0
            for on, keep in zip(line.followed, line.usable, strict=True)
        ]
        self.silent = float(np.median([np.mean(one.measures.snr < ONLY_NOISE) for one in records]))
        self.share = float(np.median(self.shares))
        self.clipped = float(np.median([one.measures.clipped.mean() for one in records]))

    def reasons(self, number: int) -> Iterator[Reason]:
        record = self.line.records[number]
        if record.measures.dead.all():
            yield Reason("reshoot", "every channel is dead")
            return
        if (original := self.originals[record.digest]) is not record:
            yield Reason("check", f"a duplicate of {original.label}, sample for sample")
        if record.dt != self.dt:
            yield Reason("check", f"sampled at {1000 * record.dt:g} ms, the others at {1000 * self.dt:g} ms")
        elif round(record.duration, 6) != self.duration:
            yield Reason("check", f"{record.duration:g} s long, the others {self.duration:g} s")
        usual, sharing = self.traces
        if len(record.channels) < usual and sharing > max(1, 0.75 * len(self.line.records)):
            ends = number in (0, len(self.line.records) - 1) and self.line.stations[0].channel is None
            yield Reason("good" if ends else "check", f"{len(record.channels)} traces, the others {usual}")
        yield from self._channels(number)
        if self.line.surface:
            yield from self._shot(number)

    def _channels(self, number: int) -> Iterator[Reason]:
        record, states = self.line.records[number], self.line.judgement.traces[number]
        own = states != self.line.judgement.verdicts[self.line.columns[number]]

        def on(flags: Array) -> str:
            return f"channel{'s' * (int(flags.sum()) > 1)} {ranges(record.slots[flags], 4)}"

        if (states == DEAD).mean() >= _MANY and (own & (states == DEAD)).mean() >= _SOME:
            yield Reason("reshoot", f"{on(states == DEAD)} dead")
            own &= states != DEAD
        elif (states == DEAD).mean() >= _MANY:
            yield Reason("check", f"{on(states == DEAD)} dead, as in other records")
        for state in (DEAD, NOISY, WEAK):
            if (flags := own & (states == state)).any():
                some = flags.mean() >= _SOME and flags.sum() > 1
                yield Reason("check" if some or state == DEAD else "good", f"{on(flags)} {STATES[state]}")
        if (clipped := record.measures.clipped).any():
            # The geophones beside a shot clip on the best of lines.
            some = clipped.mean() >= min(_MANY + _SOME, 2 * (self.clipped + _SOME))
            yield Reason("check" if some else "good", f"{on(clipped)} clipped")
        if (hum := states == HUM).any():
            loud = (record.measures.signal - record.measures.hum)[hum] < _AMPLE - _WEAK_DB
            words = f"{record.measures.mains:g} Hz hum on {on(hum)}"
            yield Reason("check" if loud.sum() >= max(2, _SOME * len(hum)) else "good", words)

    def _shot(self, number: int) -> Iterator[Reason]:
        line, record, shot = self.line, self.line.records[number], self.line.shots[number]
        snr, under = record.measures.snr[line.usable[number]], line.shortfalls[number]
        if not np.isfinite(snr).any():
            return
        if np.nanpercentile(snr, 90) < ONLY_NOISE:
            alone = (
                under > _WEAK_DB / 3 or len(line.records) < 3 or np.nanpercentile(snr, 90) < ONLY_NOISE - 3
            )
            yield Reason("reshoot" if alone else "check", "no shot stands out of the noise")
            return
        if under > self.weak and median(snr, empty=np.nan) < _AMPLE:
            lost = median(snr, empty=np.nan) < ONLY_NOISE + _WEAK_DB / 2
            words = f"signal-to-noise is {under:.0f} dB under the line's"
            yield Reason("reshoot" if lost else "check", words)
        shifts, sure = line.triggers
        if sure[number]:
            shift = shifts[number]
            words = f"the trigger fired {1000 * abs(shift):.0f} ms {'early' if shift < 0 else 'late'}"
            yield Reason("check", words)
        placed = has_offsets(line, number)
        silent = np.mean(snr < ONLY_NOISE) > _MANY + self.silent
        if self.shares[number] < _SHORT * self.share:
            missed = shot.distances[line.usable[number] & ~line.followed[number]]
            side = shot.distances * missed[np.abs(missed).argmin()] >= 0
            reach = float(np.abs(shot.distances[side & line.followed[number]]).max(initial=0))
            far = f"{reach:.4g} {line.units.name}" if placed else counted(round(reach), "channel")
            yield Reason(
                "check" if under > self.weak / 2 or silent else "good",
                f"the first arrival is lost beyond {far}",
            )
        if placed and np.isfinite(record.source_x) and np.isfinite(record.measures.blow[shot.loudest]):
            away = np.abs(shot.distances[line.usable[number]])
            spacing = np.median(np.abs(np.diff(np.sort(shot.distances))))
            nearest = np.flatnonzero(line.usable[number])[away.argmin()]
            earlier = record.measures.blow[shot.loudest] < record.measures.blow[nearest]
            if earlier and abs(shot.distances[shot.loudest]) - away.min() > _MISPLACED * spacing > 0:
                words = f"the shot seems to be by channel {record.slots[shot.loudest]}"
                yield Reason("check", f"{words}, not at {record.source_x:g} {line.units.name}")
