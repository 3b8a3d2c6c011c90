"""A deviated well's reflections, moved to the times of a source on the datum straight above each level."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.kinds.vsp.model import Records, Wave, Well
from seisdeck.engine.kinds.vsp.stages.event_origins import time_at
from seisdeck.engine.kinds.vsp.stages.well_model import fit_waves, time_curve
from seisdeck.engine.methods.borehole.slanted import reflection_times
from seisdeck.engine.methods.borehole.velocities import rising_times
from seisdeck.engine.methods.borehole.wavefields import reflector_depth

# Trial reflectors between which a marked time is interpolated.
_TRIALS = 2000


@dataclass(frozen=True)
class ZeroOffset:
    """`times` are the P `wave`'s vertical times from the datum, at each picked level."""

    well: Well
    wave: Wave
    times: Array

    @classmethod
    def of(cls, well: Well, wave: Wave) -> "ZeroOffset | None":
        """None for an upright well whose source is on the datum."""
        wanted = well.has_depths and (np.ptp(well.offsets(wave.source)) > 0 or well.source_depth)
        for fit in fit_waves(well, {"P": wave}, ()).values() if wanted else ():
            depths, times = time_curve(well, "P", fit, "ray").rising()
            if len(depths) > 1:
                return cls(well, wave, np.interp(well.depths, depths, times) + 0 * wave.times)
        return None

    def depth_of(self, two_way: float) -> float:
        depths, times = rising_times(self.well.depths, self.times)
        return reflector_depth(depths, times, two_way)

    def section(self, upgoing: Array, records: Records) -> Array:
        """(level, sample) as that source would have recorded it."""
        clock, moved = records.line.start + records.dt * np.arange(upgoing.shape[1]), np.zeros_like(upgoing)
        for level in np.flatnonzero(np.isfinite(self.times)):
            recorded = self._recorded(clock + self.times[level], self.well.depths[level])
            moved[level] = np.interp(recorded, clock, upgoing[level], left=0, right=0)
        return moved

    def two_way(self, depth: float, time: float) -> float:
        """The vertical two-way time of the reflector that is recorded at this depth and time."""
        trials = np.linspace(0, 2 * (time + float(np.nanmax(self.times))), _TRIALS)
        return float(np.interp(time, self._recorded(trials, depth), trials))

    def _recorded(self, two_way: Array, depth: float) -> Array:
        curve, arrival = rising_times(self.well.depths, self.times), time_at(self.well, self.wave, depth)
        return reflection_times(two_way, *curve, self.well.source_depth, depth, arrival)
