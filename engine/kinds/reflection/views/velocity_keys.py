"""Manual velocity picks: how they are stored, and the keys that make them.

The first change to a CDP stores all its picks, so automatic picking never touches it again.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit, Edits
from seisdeck.engine.core.panels import Change, Cursor
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.stages.picking.keys import PickKeys

ACTION = "velocity"
Pairs = list[tuple[float, float]]


def stored_picks(edits: Edits) -> dict[int, VelocityPicks]:
    """Each edited CDP's picks. An item is `CDP/time`, or `CDP/none` where all were deleted."""
    pairs: dict[int, Pairs] = {}
    for edit in edits:
        number = edit.item.partition("/")[0]
        if number.lstrip("-").isdigit():
            own = pairs.setdefault(int(number), [])
            own += (
                [(edit.time, edit.value)] if edit.time is not None and edit.value and edit.value > 0 else []
            )
    columns = {cdp: np.array(sorted(own), float).reshape(-1, 2).T for cdp, own in pairs.items()}
    return {
        cdp: VelocityPicks(times, speeds, np.full(len(times), np.nan))
        for cdp, (times, speeds) in columns.items()
    }


@dataclass(frozen=True)
class VelocityKeys(PickKeys):
    """The keys of a semblance panel whose columns are the `trials` velocities.

    A new pick takes the place of any within `period` seconds of it.
    """

    field: VelocityField
    trials: Array
    period: float
    edits: Edits
    units: Units

    move_label = "shift the nearest pick to the cursor"
    delete_label = "delete the nearest pick"
    restore_label = "restore this CDP's automatic picks"

    def pick(self, cursor: Cursor) -> Change:
        return self._with_cursor(
            cursor, [one for one in self._pairs(cursor) if abs(one[0] - cursor.value) > self.period]
        )

    def move(self, cursor: Cursor) -> Change:
        return self._with_cursor(cursor, self._pairs(cursor)[1:])

    def delete(self, cursor: Cursor) -> Change:
        return self._store(cursor, self._pairs(cursor)[1:], "pick deleted")

    def restore(self, cursor: Cursor) -> Change:
        return self._store(cursor, None, "automatic again")

    def _pairs(self, cursor: Cursor) -> Pairs:
        """The (time, velocity) picks of the CDP on screen, the nearest to the cursor first."""
        picks = self.field.picks(cursor.page)
        pairs = zip(picks.times.tolist(), picks.velocities.tolist(), strict=True)
        return sorted(pairs, key=lambda pair: abs(pair[0] - cursor.value))

    def _with_cursor(self, cursor: Cursor, pairs: Pairs) -> Change:
        time, velocity = cursor.value, float(self.trials[cursor.index])
        return self._store(
            cursor, [*pairs, (time, velocity)], f"{self.units.say_speed(velocity)} at {time:.3f} s"
        )

    def _store(self, cursor: Cursor, pairs: Pairs | None, said: str) -> Change:
        cdp = self.field.cdps[cursor.page]
        put = [
            Edit(ACTION, item=f"{cdp}/{time:.5f}", time=round(time, 5), value=round(velocity, 4))
            for time, velocity in sorted(pairs or ())
        ]
        put += [Edit(ACTION, item=f"{cdp}/none")] * (pairs == [])
        earlier = [edit for edit in self.edits if edit.item.startswith(f"{cdp}/")]
        return Change(f"CDP {cdp}: {said}", put=put, remove=earlier)
