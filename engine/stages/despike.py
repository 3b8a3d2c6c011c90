"""The `despike` stage."""

from typing import Annotated

from seisdeck.engine.core.arrays import where
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.methods.signal.sweeps import find_spikes
from seisdeck.engine.stages.traces.display import processed


class Despike(Stage):
    """Zero the noise bursts in uncorrelated sweeps.

    Two adjacent windows slide along each trace. Where the leading one is much the louder, its loud
    samples are zeroed. On correlated or impulsive records this would remove the arrivals themselves.
    """

    name = "despike"
    rank = 15

    window: Annotated[float, About("Length of each window", "s", 0)] = 0.3
    ratio: Annotated[float, About("Of their RMS levels, past which there is a spike", above=1)] = 4.0

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        window = round(self.window / line.dt)
        require(
            2 <= window <= line.length // 4,
            "the window does not suit the record",
            f"Make it at most {line.length * line.dt / 4:.2g} s; and use this stage only on raw sweeps.",
        )

        def edit(gather: Gather) -> Gather:
            spikes = find_spikes(gather.samples, window, self.ratio)
            for place in map(gather.place, where(spikes.any(axis=1))):
                context.remark(
                    Finding("info", f"{place} had a spike zeroed", "", place, "traces had spikes zeroed")
                )
            return gather.with_samples(gather.samples * ~spikes)

        return processed(data, line.map(edit), context, "Despiked", focus=None)
