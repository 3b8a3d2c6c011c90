"""A surface-wave survey's [data] table."""

from typing import Annotated

from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result
from seisdeck.engine.stages.geometry.fixed_spread import SpreadLoad


class MaswLoad(SpreadLoad):
    """Read shot records and place them along the line.

    Positions come from `geometry`, or else from `receiver_spacing`, or else from the headers. Lists have
    one value for each record, in the order of `files`. Repeated shots are stacked as images, which
    no trigger error can spoil, so their traces are not averaged unless you ask.
    """

    stack_repeats: Annotated[bool, About("Average records of the same shot and spread")] = False

    def run(self, data: Dataset, context: Context) -> Result:
        return self.place_shots(context).result(context)
