"""A velocity function: RMS velocities picked at some times, and how they vary in time and along a line."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.velocity.dix import dix_depths, interval_velocities


class VelocityPicks(NamedTuple):
    """Two-way zero-offset times in seconds, increasing, with their RMS velocities and semblance.

    Velocities are in any length per second, and depths are in that length. There may be no picks.
    `errors` are the velocities' standard errors, if those were measured.
    """

    times: Array
    velocities: Array
    semblance: Array
    errors: Array | None = None

    @classmethod
    def given(cls, times: Array, velocities: Array) -> "VelocityPicks":
        """Picks that came from no scan, and so have NaN for their semblance."""
        return cls(times, velocities, np.full(len(times), np.nan))

    def only(self, kept: Array) -> "VelocityPicks":
        """The picks that are flagged `kept`."""
        errors = None if self.errors is None else self.errors[kept]
        return VelocityPicks(self.times[kept], self.velocities[kept], self.semblance[kept], errors)

    def at(self, times: Array) -> Array:
        """The velocity at these times in seconds: linear between the picks, and constant beyond them."""
        return np.asarray(np.interp(times, self.times, self.velocities))

    @property
    def interval_velocities(self) -> Array:
        """Dix's velocity of the layer above each pick, NaN where it has no real one."""
        return interval_velocities(self.times, self.velocities)

    @property
    def depths(self) -> Array:
        """Each pick's depth, positive down, as the sum of the Dix layers above it."""
        return dix_depths(self.times, self.velocities)


def velocities_along_line(
    positions: Sequence[float], picks: Callable[[int], VelocityPicks], position: float, times: Array
) -> Array | None:
    """Velocities at `position` and `times` (seconds), where `picks(i)` is the function at `positions[i]`.

    Positions increase, in any unit. At each time the velocity is linear between the nearest functions
    that have picks, and constant beyond the ends. Only those needed are asked for. None if all are empty.
    """
    after = int(np.searchsorted(positions, position))
    found: list[tuple[float, Array]] = []
    for search in (range(after, len(positions)), range(after - 1, -1, -1)):
        number = next((number for number in search if len(picks(number).times)), None)
        if number is not None:
            found.append((positions[number], picks(number).at(times)))
            if positions[number] == position:
                break
    if len(found) < 2:
        return found[0][1] if found else None
    (right, later), (left, earlier) = found
    return earlier + (later - earlier) * (position - left) / (right - left)
