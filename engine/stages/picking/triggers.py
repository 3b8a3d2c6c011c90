"""Trigger errors on a line: found from its picks, corrected in picks and traces, and told to the user."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.edits import Edits
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.tables import Column, Table, milliseconds
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.near_surface.triggers import Disagreement, TriggerError, find_trigger_errors
from seisdeck.engine.stages.picking.first_break_keys import pick_edit
from seisdeck.engine.stages.picking.first_breaks import automatic_picks
from seisdeck.engine.stages.picking.model import Picks
from seisdeck.engine.stages.traces.shifting import delay_gather

# Standard errors within which a second shift only takes back the first.
_UNDONE = 3.0
# Geophone spacings within which a geophone stands for a shot.
_SAME_PLACE = 0.6
# Uneven soil can make a first arrival this many times later than one farther from the shot.
_NEARER_YET_LATER = 1.15
# Samples: a pick this near the start of a late record marks an arrival that came before recording began.
_EDGE = 2


@dataclass(frozen=True)
class Triggers:
    """The trigger errors of the shots in `picks`, and which of those shots are to be corrected."""

    picks: Picks
    errors: Sequence[TriggerError] = ()
    corrected: Collection[int] = ()
    disagreements: Sequence[Disagreement] = ()

    @property
    def shifts(self) -> Array:
        """The seconds to add to each trace."""
        shifts = np.zeros(len(self.picks.times))
        for one in self.errors:
            shifts[self.picks.shots[one.shot]] = one.shift * (one.shot in self.corrected)
        return shifts

    def after(self, first: "Triggers") -> "Triggers":
        """The whole correction, where these errors were found in picks that `first` had corrected."""
        errors = {one.shot: one for one in first.errors if one.shot in first.corrected}
        for one in self.errors:
            if one.shot not in errors:
                errors[one.shot] = one
            elif one.shot in self.corrected:
                errors[one.shot] = replace(one, shift=one.shift + errors[one.shot].shift)
                if abs(errors[one.shot].shift) < _UNDONE * one.error:
                    del errors[one.shot]
        corrected = {*first.corrected, *self.corrected}
        return replace(self, errors=[errors[shot] for shot in sorted(errors)], corrected=corrected)

    def table(self, units: Units) -> Table:
        columns = [
            Column("file", "file"),
            units.length("source_x", "shot", 2),
            milliseconds("shift", "shift", 1),
            milliseconds("error", "error", 1),
            Column("corrected", "corrected"),
        ]
        rows = [
            {
                "file": self._place(one.shot).file,
                "source_x": float(self.picks.source_x[self.picks.shots[one.shot][0]]),
                "shift": one.shift,
                "error": one.error,
                "corrected": one.shot in self.corrected,
            }
            for one in self.errors
        ]
        note = "The shift is added to the record's times. It is negative for a trigger that fired early."
        return Table("Trigger errors", columns, rows, [note])

    def findings(self) -> list[Finding]:
        return [*map(self._error_finding, self.errors), *map(self._pair_finding, self.disagreements)]

    def _place(self, shot: int, label: str = "") -> Place:
        return Place(str(self.picks.file[self.picks.shots[shot][0]]), label=label)

    def _error_finding(self, one: TriggerError) -> Finding:
        label = self.picks.labels[one.shot]
        size = f"{1000 * abs(one.shift):.1f} ms {'early' if one.shift < 0 else 'late'}"
        verb = "fired" if one.sure else "may have fired"
        message = f"The trigger of {label} {verb} {size}, by {' and '.join(one.witnesses)}"
        by_hand = f"add {one.shift:.4f} s for this record in data.triggers."
        if one.shot in self.corrected:
            advice = "The times are corrected. To keep them as recorded, set pick.correct_triggers = false."
            plural = "records had trigger errors, now corrected"
        elif one.sure:
            advice, plural = f"It is not corrected: {by_hand}", "records have uncorrected trigger errors"
        else:
            advice = (
                "It is not corrected, since bad picks, a wrong shot position or the ground under the shot "
                f"could be the cause. If they are not, {by_hand}"
            )
            plural = "records may have trigger errors"
        return Finding("warning", message, advice, self._place(one.shot, f"{label} {size}"), plural)

    def _pair_finding(self, pair: Disagreement) -> Finding:
        names = f"{self.picks.labels[pair.one]} and {self.picks.labels[pair.other]}"
        return Finding(
            "warning",
            f"Reciprocal times of {names} differ: {1000 * pair.there:.1f} against {1000 * pair.back:.1f} ms",
            "Check the picks, the shot positions and the triggers.",
            self._place(pair.one, f"{names} by {1000 * abs(pair.there - pair.back):.1f} ms"),
            "pairs of reciprocal times differ",
        )


def check_triggers(picks: Picks, units: Units, correcting: Collection[int] = ()) -> Triggers:
    """Let the shots check each other. Of the shots in `correcting`, those with a sure error are marked."""
    timing = kept(find_trigger_errors, picks, units.metre)
    corrected = {one.shot for one in timing.errors if one.sure and one.shot in correcting}
    return Triggers(picks, timing.errors, corrected, timing.disagreements)


def shifted_line(line: Line, shifts: Array) -> Line:
    """The line with `shifts` seconds added to its traces and to their `trigger` header.

    The same shifts give the same object, so what later stages remember on it outlives a moved pick.
    """
    if not shifts.any():
        return line

    def move(gather: Gather) -> Gather:
        seconds = gather.headers["trigger_shift"]
        return delay_gather(gather, seconds) if seconds.any() else gather

    def build() -> Line:
        total = line.headers.get("trigger", 0.0) + shifts
        return line.with_headers(trigger=total, trigger_shift=shifts).map(move).retimed()

    return line.remember_latest("trigger shifts", shifts.tobytes(), build)


def picked_again(line: Line, first: Triggers, edits: Edits, units: Units) -> tuple[Picks, list[Finding]]:
    """Automatic picks on `line`, which `first` has corrected.

    The picker counts on a wave that leaves at time zero, so it does better on corrected records. Where
    one of them still comes later than a sound record's reciprocal time, it has missed the first arrival,
    and is picked through that time. Nearer picks that stay much later than it are dropped.
    """
    picks, findings = automatic_picks(line, edits)
    guides, latest = [], np.full(len(picks.times), np.inf)
    for pair in check_triggers(picks, units).disagreements:
        late, sound = (pair.one, pair.other) if pair.there > pair.back else (pair.other, pair.one)
        if late not in first.corrected or sound in first.corrected:
            continue
        rows = picks.shots[late]
        gaps = np.abs(picks.receiver_x[rows] - picks.source_x[picks.shots[sound][0]])
        if gaps.min() <= _SAME_PLACE * np.median(np.abs(np.diff(picks.receiver_x[rows]))):
            row = int(rows[np.argmin(gaps)])
            guide = pick_edit(picks, row, min(pair.there, pair.back), float(line.headers["trigger"][row]))
            guides.append(guide._replace(action="anchor"))
            between = (picks.receiver_x[rows] - picks.source_x[row]) * (
                picks.receiver_x[row] - picks.receiver_x[rows]
            ) > 0
            latest[rows[between]] = np.minimum(
                latest[rows[between]], _NEARER_YET_LATER * min(pair.there, pair.back)
            )
    if guides:
        picks, findings = automatic_picks(line, (*guides, *edits))
    lost = (first.shifts > 0) & (picks.times < line.start + first.shifts + _EDGE * line.dt)
    return replace(picks, times=np.where(lost | (picks.times > latest), np.nan, picks.times)), findings
