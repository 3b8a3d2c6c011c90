"""The keys that fix first breaks on a section."""

from collections.abc import Callable

import numpy as np

from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Action, Change, Cursor
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.refraction.model import MANUAL, Picks
from seisdeck.engine.methods.picking.onsets import snap


def pick_edit(picks: Picks, row: int, time: float | None, trigger: float = 0.0) -> Edit:
    """A manual pick, or a deleted one. The trigger correction is kept, so the pick can follow a new one."""
    place = picks.place(row)
    return Edit(
        "pick",
        place.file,
        place.channel,
        time=None if time is None else round(float(time), 7),
        value=trigger or None,
    )


def picking_actions(line: Line, picks: Picks) -> list[Action]:
    triggers = line.headers.get("trigger", np.zeros(line.trace_count))

    def edit(row: int, time: float | None) -> Edit:
        return pick_edit(picks, row, time, float(triggers[row]))

    def setting(choose: Callable[[Cursor, int], float], advance: int = 0) -> Callable[[Cursor], Change]:
        def perform(cursor: Cursor) -> Change:
            row = int(picks.shots[cursor.page][cursor.index])
            time = choose(cursor, row)
            if np.isnan(time):
                return Change("This trace has no pick: space makes one")
            moved = Cursor(cursor.page, cursor.index + advance, time)
            return Change(
                f"{picks.place(row)} picked at {1000 * time:.2f} ms", put=[edit(row, time)], cursor=moved
            )

        return perform

    def snapped(cursor: Cursor, row: int) -> float:
        trace, period = line[cursor.page].samples[cursor.index], picks.periods[cursor.page] / line.dt
        return line.start + line.dt * snap(trace, (cursor.value - line.start) / line.dt, period)

    def nudged(steps: int) -> Callable[[Cursor, int], float]:
        return lambda cursor, row: (
            picks.times[row]
            + steps * max(line.dt, round(picks.periods[cursor.page] / 50 / line.dt) * line.dt)
        )

    def delete(cursor: Cursor) -> Change:
        row = int(picks.shots[cursor.page][cursor.index])
        return Change(f"{picks.place(row)}: pick deleted", put=[edit(row, None)])

    def restore(cursor: Cursor) -> Change:
        row = int(picks.shots[cursor.page][cursor.index])
        return Change(
            f"{picks.place(row)}: automatic again",
            remove=[edit(row, None), edit(row, None)._replace(action="anchor")],
        )

    def accept_all(cursor: Cursor) -> Change:
        rows = [row for row in picks.shots[cursor.page] if np.isfinite(picks.times[row])]
        return Change(f"{len(rows)} picks accepted", put=[edit(row, picks.times[row]) for row in rows])

    def repick(cursor: Cursor) -> Change:
        rows = [
            row
            for row in picks.shots[cursor.page]
            if picks.origins[row] == MANUAL and np.isfinite(picks.times[row])
        ]
        if not rows:
            return Change("Fix a pick or two with space first; the rest will then follow them")
        return Change(
            f"Re-picked through your {len(rows)} picks",
            put=[edit(row, picks.times[row])._replace(action="anchor") for row in rows],
        )

    return [
        Action("space", "pick at the cursor", setting(lambda cursor, _: cursor.value)),
        Action("s", "snap to the onset near the cursor", setting(snapped)),
        Action("d", "delete the pick", delete),
        Action("c", "re-pick the rest through your picks", repick),
        Action(",", "earlier by a step", setting(nudged(-1))),
        Action(".", "later by a step", setting(nudged(1))),
        Action(
            "y",
            "accept the pick, and go to the next trace",
            setting(lambda _, row: picks.times[row], advance=1),
        ),
        Action("Y", "accept every pick of this shot", accept_all),
        Action("R", "restore the automatic pick", restore),
    ]
