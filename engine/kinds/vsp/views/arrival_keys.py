"""How the pick keys store arrivals in a well."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.panels import Cursor
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Well
from seisdeck.engine.methods.picking.doubts import Doubts, neighbour_misses
from seisdeck.engine.methods.picking.onsets import snap
from seisdeck.engine.stages.picking.keys import TraceKeys


def pick_item(well: Well, name: str, level: int) -> str:
    """A pick's key: by depth, so that it stays put when files are added. A revisit is numbered."""
    if not well.has_depths:
        return f"{name}/level {level + 1}"
    depths = well.stated_depths
    visit = int(np.sum(depths[:level] == depths[level]))
    return f"{name}/{depths[level]:.7g}" + f"#{visit + 1}" * bool(visit)


@dataclass(frozen=True)
class ArrivalKeys(TraceKeys):
    """The keys of sections with one trace to a level. `names` gives the wave picked on each page."""

    records: Records
    well: Well
    arrivals: Arrivals
    names: Sequence[str]
    units: Units

    def times(self, page: int) -> Array:
        return self.arrivals.waves[self.names[page]].times

    def name(self, cursor: Cursor) -> str:
        return f"{self.names[cursor.page]} at {self.well.label(cursor.index, self.units)}"

    def edit(self, cursor: Cursor, time: float | None) -> Edit:
        return Edit("pick", item=pick_item(self.well, self.names[cursor.page], cursor.index), time=time)

    def step(self, page: int) -> float:
        return self.records.dt

    def doubts(self, page: int) -> dict[int, Doubts]:
        # Every wave's run of pages ends alike, so the component on screen can be kept.
        ends = {name: at for at, name in enumerate(self.names)}
        back, found = ends[self.names[page]] - page, {}
        for name, wave in self.arrivals.waves.items():
            misses = neighbour_misses(self.well.positions, wave.times)
            found[max(ends[name] - back, self.names.index(name))] = Doubts(
                wave.errors, misses, misses * np.nan
            )
        return found

    def automatic(self, page: int) -> Array:
        return ~np.asarray(self.arrivals.waves[self.names[page]].manual)

    def snapped(self, cursor: Cursor) -> float:
        records, wave = self.records, self.arrivals.waves[self.names[cursor.page]]
        at, cycle = float(records.in_samples(np.array(cursor.value))), wave.period / records.dt
        components = records.samples[wave.source, cursor.index]
        first = max(0, round(at - cycle / 2))
        near = components[:, first : first + round(cycle) + 1]
        if wave.feature == "onset":
            sample = snap(components[np.abs(near).max(axis=1).argmax()], at, cycle)
        else:
            sample = first + int(np.sum(near**2, axis=0).argmax())
        return records.line.start + records.dt * sample
