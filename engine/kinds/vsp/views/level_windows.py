"""Windows that differ from level to level, and the keys that set them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit, Edits
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Action, Change, Cursor
from seisdeck.engine.core.stage import require
from seisdeck.engine.kinds.vsp.model import Records, Well, Window
from seisdeck.engine.kinds.vsp.views.arrival_keys import pick_item


@dataclass(frozen=True)
class LevelWindows:
    """Each level's window on the wave `name`, in seconds. Those `manual` are not the `usual` one."""

    name: str
    usual: Window
    starts: Array
    lengths: Array
    manual: Array

    @classmethod
    def of(cls, name: str, usual: Window) -> "LevelWindows":
        count = len(usual.starts)
        return cls(name, usual, usual.starts, np.full(count, usual.length), np.zeros(count, bool))

    def cut(self, records: Records, level: int) -> tuple[int, int]:
        return (
            records.cut(self.starts[level], self.lengths[level])
            if np.isfinite(self.starts[level])
            else (0, 0)
        )

    def set_by(
        self, given: Mapping[str, tuple[float, float]], edits: Edits, well: Well, records: Records
    ) -> "LevelWindows":
        """With the windows `given` as level = (start, end), and then those stored as edits."""
        starts, lengths, manual = self.starts.copy(), self.lengths.copy(), self.manual.copy()
        chosen = {}
        for key, (start, end) in given.items():
            known = key.isdecimal() and 1 <= int(key) <= len(starts)
            require(known, f"windows names level '{key}'", f"Levels count from 1 to {len(starts)}.")
            chosen[int(key) - 1] = start, end - start
        stored = {edit.item: edit for edit in edits}
        for level in range(len(starts)) if stored else ():
            edit = stored.get(pick_item(well, self.name, level))
            if edit and edit.time is not None and edit.value is not None:
                chosen[level] = edit.time, edit.value
        for level, (start, length) in chosen.items():
            first, last = records.cut(start, length) if np.isfinite(start + length) else (0, 0)
            require(
                last - first >= 3,
                f"the window of level {level + 1} holds under three samples of the record",
                f"Give a start and a later end, from {records.line.start:g} to {records.line.end:g} s.",
            )
            starts[level], lengths[level], manual[level] = start, length, True
        return LevelWindows(self.name, self.usual, starts, lengths, manual)

    def actions(self, well: Well, records: Records, step: float) -> list[Action]:
        """Keys that change the window of the level on screen alone."""

        def changing(later: int, longer: int) -> Callable[[Cursor], Change]:
            def perform(cursor: Cursor) -> Change:
                level, known = cursor.page, np.isfinite(self.starts)
                start = float(np.interp(level, np.flatnonzero(known), self.starts[known])) + later * step
                length = round(max(2 * records.dt, float(self.lengths[level]) + longer * step), 9)
                start = round(float(np.clip(start, records.line.start, records.line.end - 3 * records.dt)), 9)
                edit = Edit("window", item=pick_item(well, self.name, level), time=start, value=length)
                return Change(
                    f"Level {level + 1}: {1000 * start:.1f} to {1000 * (start + length):.1f} ms", put=[edit]
                )

            return perform

        def restore(cursor: Cursor) -> Change:
            edit = Edit("window", item=pick_item(well, self.name, cursor.page))
            return Change(f"Level {cursor.page + 1} has no window set by keys now", remove=[edit])

        return [
            Action(",", "earlier window at this level", changing(-1, 0)),
            Action(".", "later window at this level", changing(1, 0)),
            Action("<", "shorter window at this level", changing(0, -1)),
            Action(">", "longer window at this level", changing(0, 1)),
            Action("R", "restore this level's window", restore),
        ]


def unused_windows(edits: Edits, names: list[str], well: Well) -> list[Finding]:
    items = (
        {pick_item(well, name, level) for name in names for level in range(len(well.depths))}
        if edits
        else set()
    )
    return [
        Finding(
            "warning",
            f"The window stored for {edit.item} is for no level of this survey",
            "It is kept, unused.",
        )
        for edit in edits
        if edit.item not in items
    ]
