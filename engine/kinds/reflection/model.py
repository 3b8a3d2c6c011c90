"""Stacking velocities along a line, and their table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.tables import Column, Table, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.velocity.dix import dix_depths, dix_velocities
from seisdeck.engine.methods.velocity.velocity_picking import VelocityPicks


@dataclass(frozen=True)
class VelocityField:
    """Picks at some increasing `cdps`. `picks(i)` may analyse a gather, so is asked only when needed."""

    cdps: Sequence[int]
    picks: Callable[[int], VelocityPicks]

    def at(self, cdp: int, times: Array) -> Array | None:
        """Velocities, linear in time and between the nearest CDPs with picks. None if none has any."""
        after = int(np.searchsorted(self.cdps, cdp))
        searches = [range(after, len(self.cdps)), range(after - 1, -1, -1)]
        found: list[tuple[int, Array]] = []
        for search in searches:
            number = next((number for number in search if len(self.picks(number).times)), None)
            if number is not None:
                found.append((self.cdps[number], np.interp(times, *self.picks(number)[:2])))
                if self.cdps[number] == cdp:
                    break
        if len(found) < 2:
            return found[0][1] if found else None
        (right, later), (left, earlier) = found
        return earlier + (later - earlier) * (cdp - left) / (right - left)

    def table(self, units: Units, numbers: Sequence[int] | None = None) -> Table:
        """The picks of every CDP, or of some, with Dix's interval velocities and depths."""
        chosen = range(len(self.cdps)) if numbers is None else numbers
        rows = []
        for number, picks in zip(
            chosen, each(lambda at: self.picks(chosen[at]), len(chosen), "velocity analysis"), strict=True
        ):
            interval, depth = (
                dix_velocities(picks.times, picks.velocities),
                dix_depths(picks.times, picks.velocities),
            )
            rows += rows_of(
                cdp=self.cdps[number],
                t0=picks.times,
                velocity=picks.velocities,
                interval_velocity=interval,
                depth=depth,
                semblance=picks.semblance,
            )
        columns = [
            Column("cdp", "CDP"),
            Column("t0", "two-way time", "s", 3),
            units.velocity("velocity", "stacking velocity"),
            units.velocity("interval_velocity", "Dix interval"),
            units.length("depth", "depth", 0),
            Column("semblance", "semblance", digits=2),
        ]
        notes = [
            "Each interval velocity is that above its time. Picks that were not automatic have no semblance."
        ]
        return Table("Stacking velocities", columns, rows, notes, keys=2, divide_by="cdp")
