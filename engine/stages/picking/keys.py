"""The keys that edit picks. Every kind of pick answers to the same ones; a kind says only how to store it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Action, Change, Cursor, Stop
from seisdeck.engine.methods.picking.doubts import Doubts


class PickKeys(ABC):
    """Making, moving, deleting and restoring a pick. The labels are those of the help page."""

    move_label = "snap to the arrival near the cursor"
    delete_label = "delete the pick"
    restore_label = "restore the automatic pick"

    @abstractmethod
    def pick(self, cursor: Cursor) -> Change: ...

    @abstractmethod
    def move(self, cursor: Cursor) -> Change: ...

    @abstractmethod
    def delete(self, cursor: Cursor) -> Change: ...

    @abstractmethod
    def restore(self, cursor: Cursor) -> Change: ...

    def actions(self, *more: Action) -> list[Action]:
        return [
            Action("space", "pick at the cursor", self.pick),
            Action("s", self.move_label, self.move),
            Action("d", self.delete_label, self.delete),
            *more,
            Action("R", self.restore_label, self.restore),
        ]


class TraceKeys(PickKeys):
    """The keys of a section with at most one pick on each trace. Times are seconds."""

    @abstractmethod
    def times(self, page: int) -> Array:
        """The pick of each trace on a page; NaN is none."""

    @abstractmethod
    def name(self, cursor: Cursor) -> str:
        """What a message calls the pick under the cursor."""

    @abstractmethod
    def edit(self, cursor: Cursor, time: float | None) -> Edit:
        """The edit that stores a pick on the cursor's trace, or with None its deletion."""

    @abstractmethod
    def snapped(self, cursor: Cursor) -> float:
        """The time of the arrival nearest to the cursor."""

    @abstractmethod
    def step(self, page: int) -> float:
        """How far one nudge moves a pick."""

    @abstractmethod
    def doubts(self, page: int) -> dict[int, Doubts]:
        """The doubts of every pick in the survey, by the page to show them on when coming from this one."""

    @abstractmethod
    def automatic(self, page: int) -> Array:
        """Which traces of a page the user has neither picked nor accepted."""

    def stored(self, cursor: Cursor) -> Sequence[Edit]:
        """Every edit that restoring the cursor's trace takes away."""
        return [self.edit(cursor, None)]

    def pick(self, cursor: Cursor) -> Change:
        return self._put(cursor, cursor.value)

    def move(self, cursor: Cursor) -> Change:
        return self._put(cursor, self.snapped(cursor))

    def delete(self, cursor: Cursor) -> Change:
        return Change(f"{self.name(cursor)}: pick deleted", put=[self.edit(cursor, None)])

    def restore(self, cursor: Cursor) -> Change:
        return Change(f"{self.name(cursor)}: automatic again", remove=self.stored(cursor))

    def actions(self, *more: Action) -> list[Action]:
        return super().actions(
            *more,
            Action(",", "earlier by a step", lambda cursor: self._nudge(cursor, -1)),
            Action(".", "later by a step", lambda cursor: self._nudge(cursor, 1)),
            Action(
                "y", "accept the pick, and go to the next trace", lambda cursor: self._nudge(cursor, 0, 1)
            ),
            Action("Y", "accept every pick on this page", self._accept_all, "accept all"),
            Action("N", "go to the next most doubtful pick of the survey", self._tour, "doubtful"),
        )

    def as_they_are(self, page: int, chosen: Array | bool = True) -> list[Edit]:
        """Edits that hold the picks of a page, or the `chosen` ones, at their present times."""
        times = self.times(page)
        return [
            self.edit(Cursor(page, trace), _stored_time(times[trace]))
            for trace in where(np.isfinite(times) & chosen)
        ]

    def _put(self, cursor: Cursor, time: float, advance: int = 0) -> Change:
        if np.isnan(time):
            return Change("This trace has no pick: space makes one")
        following = self.times(cursor.page)[cursor.index + 1 :][:advance]
        arrival = following[0] if np.isfinite(following).any() else time
        return Change(
            f"{self.name(cursor)} picked at {1000 * time:.2f} ms",
            put=[self.edit(cursor, _stored_time(time))],
            cursor=replace(cursor, index=cursor.index + advance, value=float(arrival)),
        )

    def _nudge(self, cursor: Cursor, steps: int, advance: int = 0) -> Change:
        time = self.times(cursor.page)[cursor.index]
        return self._put(cursor, time + steps * self.step(cursor.page), advance)

    def _tour(self, cursor: Cursor) -> Change:
        stops = []
        for page, doubts in self.doubts(cursor.page).items():
            times, sizes = self.times(page), doubts.sizes
            for trace in where(np.isfinite(times) & self.automatic(page)):
                at = Cursor(page, trace, float(times[trace]))
                stops.append((sizes[trace], Stop(self.name(at), at, _reason(doubts, trace))))
        stops.sort(key=lambda pair: -pair[0])
        return Change("No automatic pick is left to check", tour=[stop for _, stop in stops])

    def _accept_all(self, cursor: Cursor) -> Change:
        edits = self.as_they_are(cursor.page)
        return Change(f"{len(edits)} picks accepted", put=edits)


def _reason(doubts: Doubts, trace: int) -> str:
    """The weightiest of the three grounds for doubt."""
    error, neighbours, reciprocal = (1000 * float(np.nan_to_num(part[trace])) for part in doubts)
    if error >= max(abs(neighbours), abs(reciprocal) / 2):
        return f"its error is {error:.2f} ms"
    miss, what = (
        (neighbours, "neighbours") if abs(neighbours) >= abs(reciprocal) / 2 else (reciprocal, "reciprocal")
    )
    return f"{abs(miss):.1f} ms {'after' if miss > 0 else 'before'} its {what}"


def _stored_time(time: float) -> float:
    """A tenth of a microsecond is finer than any recorder, and keeps the edits file readable."""
    return round(float(time), 7)
