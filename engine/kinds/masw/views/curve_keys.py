"""The user's picks on a dispersion curve: how they are stored, and the keys that make them.

An edit's item is the spread's middle and the frequency, as `23/12.5`. Its value is the fundamental mode's
velocity there, and with none the pick is deleted.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit, Edits
from seisdeck.engine.core.panels import Action, Change, Cursor, Stop
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.masw.model import Curve, Sounding
from seisdeck.engine.kinds.masw.stages.sounding import Analysis
from seisdeck.engine.methods.surface_waves.ridges import best_chain
from seisdeck.engine.stages.picking.keys import PickKeys

ACTION = "dispersion"
# The error of a pick that lies on no peak, as a share of its velocity.
_BY_EYE = 0.03


def stored_picks(edits: Edits) -> dict[float, dict[float, float]]:
    """Velocities by the spread's middle and the frequency; NaN is a deleted pick."""
    picks: dict[float, dict[float, float]] = {}
    for edit in edits:
        with suppress(ValueError):
            x, frequency = map(float, edit.item.split("/"))
            if 0 < frequency < np.inf:
                picks.setdefault(x, {})[frequency] = edit.value if edit.value and edit.value > 0 else np.nan
    return picks


def with_manual(analysis: Analysis, picks: dict[float, float]) -> Sounding:
    """The sounding with these picks in place of the automatic ones beside them."""
    sounding, (frequencies, velocities) = analysis.sounding, np.array(sorted(picks.items())).reshape(-1, 2).T
    if not picks:
        return sounding
    curve, step = sounding.curve, float(np.diff(sounding.image.frequencies[:2])[0])
    beside = np.abs(curve.frequencies[:, None] - frequencies) <= step / 2
    taken = np.abs(curve.velocities[:, None] - velocities) < 2 * curve.errors[:, None]
    kept = curve.take(~(beside & ((curve.modes[:, None] == 0) | taken)).any(axis=1))
    frequencies, velocities = frequencies[np.isfinite(velocities)], velocities[np.isfinite(velocities)]
    errors = analysis.measured(frequencies, velocities)[1]
    errors = np.where(np.isfinite(errors), errors, _BY_EYE * velocities)
    own = Curve(np.zeros(len(errors), int), frequencies, velocities, errors, np.ones(len(errors), bool))
    both = kept.joined(own)
    # Whoever has redrawn most of the curve has settled its mode.
    settled = both.fundamental.manual.sum() > len(both.fundamental.manual) / 2
    return replace(sounding, curve=both, doubt="" if settled else sounding.doubt)


@dataclass(frozen=True)
class CurveKeys(PickKeys):
    """The keys of the images, one spread to a page. `soundings` have the user's picks already."""

    analyses: Sequence[Analysis]
    soundings: Sequence[Sounding]
    units: Units

    move_label = "snap to the peak near the cursor"

    def pick(self, cursor: Cursor) -> Change:
        return self._put(cursor, cursor.value)

    def move(self, cursor: Cursor) -> Change:
        image = self.soundings[cursor.page].image
        column, row = image.coherence[cursor.index], int(np.abs(image.velocities - cursor.value).argmin())
        while (top := max(0, row - 1) + int(column[max(0, row - 1) : row + 2].argmax())) != row:
            row = top
        exact = self.analyses[cursor.page].measured(
            image.frequencies[[cursor.index]], image.velocities[[row]]
        )
        return self._put(cursor, float(np.nan_to_num(exact[0][0], nan=image.velocities[row])))

    def delete(self, cursor: Cursor) -> Change:
        frequency = self._frequency(cursor)
        return Change(f"{frequency:g} Hz: pick deleted", put=self._edits(cursor, [frequency], [np.nan]))

    def restore(self, cursor: Cursor) -> Change:
        frequency = self._frequency(cursor)
        return Change(f"{frequency:g} Hz: automatic again", remove=self._edits(cursor, [frequency], [np.nan]))

    def actions(self, *more: Action) -> list[Action]:
        return super().actions(
            Action("c", "take the ridge at the cursor as the fundamental", self._follow, "follow"),
            Action("x", "cut the curve from here to its nearer end", self._cut, "cut"),
            Action(",", "slower by a step", lambda cursor: self._nudge(cursor, -1)),
            Action(".", "faster by a step", lambda cursor: self._nudge(cursor, 1)),
            Action("y", "accept the pick, and go to the next", lambda cursor: self._nudge(cursor, 0, 1)),
            Action("Y", "accept every pick on this page", self._accept_all, "accept all"),
            Action("N", "go to the next most doubtful pick of the survey", self._tour, "doubtful"),
        )

    def _frequency(self, cursor: Cursor) -> float:
        return float(self.soundings[cursor.page].image.frequencies[cursor.index])

    def _curve(self, cursor: Cursor) -> Curve:
        return self.soundings[cursor.page].curve.fundamental

    def _velocity(self, cursor: Cursor, frequency: float) -> float:
        curve = self._curve(cursor)
        return float(next(iter(curve.velocities[np.isclose(curve.frequencies, frequency)]), np.nan))

    def _edits(self, cursor: Cursor, frequencies: Iterable[float], velocities: Iterable[float]) -> list[Edit]:
        x = self.soundings[cursor.page].x
        return [
            Edit(ACTION, item=f"{x:.12g}/{one:.6g}", value=None if np.isnan(speed) else float(f"{speed:.6g}"))
            for one, speed in zip(frequencies, velocities, strict=True)
        ]

    def _put(self, cursor: Cursor, velocity: float, advance: int = 0) -> Change:
        if np.isnan(velocity):
            return Change("This frequency has no pick: space makes one")
        frequency, columns = self._frequency(cursor), len(self.soundings[cursor.page].image.frequencies)
        moved = replace(cursor, index=min(cursor.index + advance, columns - 1))
        following = self._velocity(cursor, self._frequency(moved)) if advance else np.nan
        return Change(
            f"{frequency:g} Hz picked at {self.units.say_speed(velocity)}",
            put=self._edits(cursor, [frequency], [velocity]),
            cursor=replace(moved, value=velocity if np.isnan(following) else following),
        )

    def _nudge(self, cursor: Cursor, steps: int, advance: int = 0) -> Change:
        step = float(np.diff(self.soundings[cursor.page].image.velocities[:2])[0])
        return self._put(cursor, self._velocity(cursor, self._frequency(cursor)) + steps * step, advance)

    def _cut(self, cursor: Cursor) -> Change:
        picked, here = self._curve(cursor).frequencies, self._frequency(cursor)
        gone: Array = min(picked[picked <= here], picked[picked >= here], key=len)
        return Change(f"{len(gone)} picks deleted", put=self._edits(cursor, gone, gone * np.nan))

    def _follow(self, cursor: Cursor) -> Change:
        analysis, here = self.analyses[cursor.page], self._frequency(cursor)
        peaks, lobe = analysis.peaks, 1 / max(side.length for side in analysis.sides)
        apart = np.hypot(
            np.log(peaks.frequencies / here) / 0.05, (peaks.wavenumbers - here / cursor.value) / lobe
        )
        if not (apart < 1).any():
            return Change("No peak is near the cursor: pick with space")
        ridge, frequencies = (
            peaks.take(best_chain(peaks, lobe, int(apart.argmin()))),
            analysis.sounding.image.frequencies,
        )
        frequencies = frequencies[np.isfinite(ridge.at(frequencies))]
        velocities = analysis.measured(frequencies, ridge.at(frequencies))[0]
        message = f"Followed from {ridge.frequencies[0]:.3g} to {ridge.frequencies[-1]:.3g} Hz"
        return Change(message, put=self._edits(cursor, frequencies, velocities))

    def _accept_all(self, cursor: Cursor) -> Change:
        curve = self._curve(cursor)
        edits = self._edits(cursor, curve.frequencies, curve.velocities)
        return Change(f"{len(edits)} picks accepted", put=edits)

    def _tour(self, _: Cursor) -> Change:
        stops = []
        for page, sounding in enumerate(self.soundings):
            curve = sounding.curve.take((sounding.curve.modes == 0) & ~sounding.curve.manual)
            for frequency, velocity, error in zip(
                curve.frequencies, curve.velocities, curve.errors, strict=True
            ):
                at = Cursor(
                    page, int(np.abs(sounding.image.frequencies - frequency).argmin()), float(velocity)
                )
                name, reason = f"{sounding.label}, {frequency:g} Hz", f"its error is {error / velocity:.1%}"
                stops.append((-error / velocity, Stop(name, at, reason)))
        return Change(
            "No automatic pick is left to check",
            tour=[stop for _, stop in sorted(stops, key=lambda one: one[0])],
        )
