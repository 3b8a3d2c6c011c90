"""The `rewire` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.kinds.vsp.model import TOOL_AXES, well_of
from seisdeck.engine.stages.traces.display import traces_panel


class Rewire(Stage):
    """Reverse components that were wired the wrong way round, at some levels or throughout.

    It applies to every source, and belongs before pick and rotate.
    """

    name = "rewire"
    rank = 58

    z: Annotated[tuple[int, ...], About("Levels at which to reverse Z", least=1)] = ()
    x: Annotated[tuple[int, ...], About("Levels at which to reverse X", least=1)] = ()
    y: Annotated[tuple[int, ...], About("Levels at which to reverse Y", least=1)] = ()
    throughout: Annotated[tuple[str, ...], About("Components to reverse at every level: Z, X, Y")] = ()

    def run(self, data: Dataset, context: Context) -> Result:
        well, whole = well_of(data), {name.strip().upper() for name in self.throughout}
        require(well.axes == TOOL_AXES, "the traces are rotated already", "Put rewire before rotate.")
        for name in sorted(whole):
            require(name in TOOL_AXES, f"there is no component '{name}'", "Name Z, X or Y.")
        signs = np.ones((len(well.depths), 3), np.float32)
        for component, levels in enumerate((self.z, self.x, self.y)):
            last = max(levels, default=0)
            require(last <= len(signs), f"there is no level {last}", f"Levels count from 1 to {len(signs)}.")
            signs[np.array(levels, int) - 1, component] = -1
        signs *= [-1 if name in whole else 1 for name in TOOL_AXES]

        def rewired(gather: Gather) -> Gather:
            at = gather.headers["level"] - 1, gather.headers["component"]
            return gather.with_samples(gather.samples * signs[at][:, None])

        line = data.traces().map(rewired)
        return Result(data.with_line(line), [traces_panel(line, context.units, "Rewired")])
