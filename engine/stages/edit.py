"""The `edit` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.stages.traces.display import processed


class EditChannels(Stage):
    """Kill or reverse channels in every file.

    This is for a geophone that was bad all day. For one trace, press x or r on it: those edits need
    no stage.
    """

    name = "edit"
    rank = 10

    kill: Annotated[tuple[int, ...], About("Channels to leave out", least=1)] = ()
    reverse: Annotated[tuple[int, ...], About("Channels wired the wrong way round", least=1)] = ()

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        channels = np.unique(line.headers["channel"])
        unknown = np.setdiff1d(self.kill + self.reverse, channels)
        require(len(unknown) == 0, f"there is no channel {ranges(unknown)}", f"Use {ranges(channels)}.")

        def apply(gather: Gather) -> Gather:
            channel = gather.headers["channel"][:, None]
            flipped = gather.with_samples(
                np.where(np.isin(channel, self.reverse), -gather.samples, gather.samples)
            )
            return flipped.muted(~np.isin(channel, self.kill))

        return processed(data, line.map(apply), context, "Edited")
