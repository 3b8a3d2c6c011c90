"""How the pick keys store first breaks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Action, Change, Cursor
from seisdeck.engine.core.traces import Line
from seisdeck.engine.methods.picking.doubts import Doubts, line_doubts
from seisdeck.engine.methods.picking.onsets import GRADUAL, snap
from seisdeck.engine.stages.picking.keys import TraceKeys
from seisdeck.engine.stages.picking.model import AUTOMATIC, MANUAL, Picks

# A nudge of this share of a period can be seen, yet stays within an onset's own uncertainty.
_NUDGE = 1 / 50


def pick_edit(picks: Picks, row: int, time: float | None, trigger: float = 0.0) -> Edit:
    """A manual pick, or a deleted one. The trigger correction is kept, so the pick can follow a new one."""
    place = picks.place(row)
    return Edit("pick", place.file, place.channel, time=time, value=trigger or None)


@dataclass(frozen=True)
class FirstBreakKeys(TraceKeys):
    """The keys of a line's shot records, one shot to a page."""

    line: Line
    picks: Picks

    move_label = "snap to the onset near the cursor"

    def times(self, page: int) -> Array:
        return self.picks.times[self.picks.shots[page]]

    def name(self, cursor: Cursor) -> str:
        return str(self.picks.place(self._row(cursor)))

    def edit(self, cursor: Cursor, time: float | None) -> Edit:
        row, triggers = self._row(cursor), self.line.headers.get("trigger")
        return pick_edit(self.picks, row, time, 0.0 if triggers is None else float(triggers[row]))

    def stored(self, cursor: Cursor) -> Sequence[Edit]:
        return [self.edit(cursor, None)._replace(action=action) for action in ("pick", "anchor")]

    def snapped(self, cursor: Cursor) -> float:
        line = self.line
        trace, period = line[cursor.page].samples[cursor.index], self.picks.periods[cursor.page] / line.dt
        return line.start + line.dt * snap(trace, (cursor.value - line.start) / line.dt, period, GRADUAL)

    def step(self, page: int) -> float:
        return self.line.dt * max(1, round(_NUDGE * self.picks.periods[page] / self.line.dt))

    def doubts(self, page: int) -> dict[int, Doubts]:
        whole = line_doubts(self.picks)
        return {shot: Doubts(*(part[rows] for part in whole)) for shot, rows in enumerate(self.picks.shots)}

    def automatic(self, page: int) -> Array:
        return np.asarray(self.picks.origins[self.picks.shots[page]] == AUTOMATIC)

    def actions(self, *more: Action) -> list[Action]:
        return super().actions(Action("c", "re-pick the rest through your picks", self._repick), *more)

    def _row(self, cursor: Cursor) -> int:
        return int(self.picks.shots[cursor.page][cursor.index])

    def _repick(self, cursor: Cursor) -> Change:
        own = self.as_they_are(cursor.page, self.picks.origins[self.picks.shots[cursor.page]] == MANUAL)
        if not own:
            return Change("Fix a pick or two with space first; the rest will then follow them")
        anchors = [edit._replace(action="anchor") for edit in own]
        return Change(f"Re-picked through your {len(own)} picks", put=anchors)
