"""The `separate` stage."""

from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.kinds.vsp.model import Records, arrivals_of, well_of, with_same_levels
from seisdeck.engine.methods.borehole.wavefields import Separation, downgoing
from seisdeck.engine.stages.traces.display import traces_panel


class Separate(Stage):
    """Pass on the upgoing or the downgoing wavefield.

    Each section is aligned on its source's first picked wave, and what is then flat is the downgoing
    field. Levels without a pick are zeroed.
    """

    name = "separate"
    rank = 85

    keep: Annotated[Literal["upgoing", "downgoing"], About("The field to pass on")] = "upgoing"
    method: Annotated[Separation, About("A median across levels, or an f-k dip filter")] = "median"
    levels: Annotated[int, About("Length of the median", least=3, most=99)] = 9

    def run(self, data: Dataset, context: Context) -> Result:
        well = well_of(data)
        records, waves = Records.of(data.traces(), well), arrivals_of(data).waves.values()

        def section(source: int, component: int) -> Array:
            samples = records.samples[source, :, component]
            result = np.zeros_like(samples)
            for wave in [
                wave for wave in waves if wave.source == source and np.isfinite(wave.times).sum() > 2
            ][:1]:
                used = np.isfinite(wave.times) & samples.any(axis=1)
                if used.sum() > 2:
                    down = downgoing(
                        samples[used],
                        records.in_samples(wave.times[used]),
                        wave.period / records.dt,
                        self.method,
                        self.levels,
                    )
                    result[used] = down if self.keep == "downgoing" else samples[used] - down
            return result

        line = records.as_line(section, well)
        return Result(
            with_same_levels(data, line),
            [traces_panel(line, context.units, self.keep.capitalize(), printed=True, keyed=False)],
        )
