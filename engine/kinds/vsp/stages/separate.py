"""The `separate` stage."""

from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.kinds.vsp.model import Records, arrivals_of, well_of, with_same_levels
from seisdeck.engine.kinds.vsp.stages.flatten import aligning_waves
from seisdeck.engine.methods.borehole.wavefields import Separation, downgoing
from seisdeck.engine.stages.traces.display import traces_panel


class Separate(Stage):
    """Pass on the upgoing or the downgoing wavefield.

    Each section is aligned on its source's first picked wave, or on `wave`, and what is then flat is
    the downgoing field. Levels without a pick are zeroed.
    """

    name = "separate"
    rank = 85

    keep: Annotated[Literal["upgoing", "downgoing"], About("The field to pass on")] = "upgoing"
    method: Annotated[Separation, About("A median across levels, or a dip filter in f-k or in t-x")] = (
        "median"
    )
    levels: Annotated[int, About("Length of the median", least=3, most=99)] = 9
    slope: Annotated[float | None, About("Where tx cuts, per level; auto is the arrival's own", "s", 0)] = (
        None
    )
    frequency: Annotated[float | None, About("At which tx cuts there; auto is the arrival's", "Hz", 0)] = None
    wave: Annotated[str | None, About("The arrival to align on; auto is each source's first")] = None

    def run(self, data: Dataset, context: Context) -> Result:
        well = well_of(data)
        records = Records.of(data.traces(), well)
        waves, nyquist = aligning_waves(arrivals_of(data), self.wave, well), 0.5 / records.dt
        require(
            (self.frequency or 0) < nyquist, "frequency is above Nyquist", f"Keep it below {nyquist:g} Hz."
        )

        def section(source: int, component: int) -> Array:
            samples, wave = records.samples[source, :, component], waves[source]
            result = np.zeros_like(samples)
            if wave and (used := np.isfinite(wave.times) & samples.any(axis=1)).sum() > 2:
                down = downgoing(
                    samples[used],
                    records.in_samples(wave.times[used]),
                    wave.period / records.dt,
                    self.method,
                    self.levels,
                    self.slope and self.slope / records.dt,
                    self.frequency and 1 / (self.frequency * records.dt),
                )
                result[used] = down if self.keep == "downgoing" else samples[used] - down
            return result

        line = records.as_line(section, well)
        return Result(
            with_same_levels(data, line),
            [traces_panel(line, context.units, self.keep.capitalize(), printed=True, keyed=False)],
        )
