"""Manual velocity picks: how they are stored, and the keys that make them.

The first change to a CDP stores all its picks, so automatic picking never touches it again.
"""

from collections.abc import Callable, Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit, Edits
from seisdeck.engine.core.panels import Action, Change, Cursor
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection.model import VelocityField
from seisdeck.engine.methods.velocity.velocity_picking import VelocityPicks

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


def velocity_actions(
    field: VelocityField, trials: Array, period: float, edits: Edits, units: Units
) -> Sequence[Action]:
    def storing(
        change: Callable[[Pairs, tuple[float, float]], tuple[Pairs | None, str]],
    ) -> Callable[[Cursor], Change]:
        def perform(cursor: Cursor) -> Change:
            cdp, picks = field.cdps[cursor.page], field.picks(cursor.page)
            at = round(cursor.value, 5), float(trials[cursor.index])
            pairs, said = change(list(zip(picks.times.tolist(), picks.velocities.tolist(), strict=True)), at)
            put = [
                Edit(ACTION, item=f"{cdp}/{time:.5f}", time=round(time, 5), value=round(speed, 4))
                for time, speed in pairs or ()
            ]
            put += [Edit(ACTION, item=f"{cdp}/none")] * (pairs == [])
            return Change(
                f"CDP {cdp}: {said}",
                put=put,
                remove=[edit for edit in edits if edit.item.startswith(f"{cdp}/")],
            )

        return perform

    def without_nearest(pairs: Pairs, time: float) -> Pairs:
        return sorted(pairs, key=lambda pair: abs(pair[0] - time))[1:]

    def said(at: tuple[float, float]) -> str:
        return f"{units.say_speed(at[1])} at {at[0]:.3f} s"

    return [
        Action(
            "space",
            "pick at the cursor",
            storing(
                lambda pairs, at: ([*(pair for pair in pairs if abs(pair[0] - at[0]) > period), at], said(at))
            ),
        ),
        Action(
            "d",
            "delete the nearest pick",
            storing(lambda pairs, at: (without_nearest(pairs, at[0]), "pick deleted")),
        ),
        Action(
            "s",
            "shift the nearest pick to the cursor",
            storing(lambda pairs, at: ([*without_nearest(pairs, at[0]), at], said(at))),
        ),
        Action(
            "R", "restore this CDP's automatic picks", storing(lambda pairs, at: (None, "automatic again"))
        ),
    ]
