"""Stacking velocities along a line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import Dataset, Result
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks, velocities_along_line


@dataclass(frozen=True)
class VelocityField:
    """Picks at some increasing `cdps`. `picks(i)` may analyse a gather, so is asked only when needed.

    `functions(i)`, if given, is those picks with their gaps filled from the neighbours.
    """

    cdps: Sequence[int]
    picks: Callable[[int], VelocityPicks]
    functions: Callable[[int], VelocityPicks] | None = None

    def at(self, cdp: int, times: Array) -> Array | None:
        """Velocities, linear in time and between the nearest CDPs with picks. None if none has any."""
        return velocities_along_line(self.cdps, self.functions or self.picks, cdp, times)


@dataclass(frozen=True)
class Recorded:
    """The data as they were loaded, in which to look for the cause of a bad stack."""

    data: Dataset


def with_recorded(loaded: Result) -> Result:
    return replace(loaded, data=loaded.data.with_facts(Recorded(loaded.data)))
