"""What refraction stages hand on: the branches of a line, and its layered model."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import TimedOnTraces
from seisdeck.engine.methods.near_surface.layered_model import Model
from seisdeck.engine.methods.near_surface.pick_noise import Observed
from seisdeck.engine.methods.near_surface.travel_times import Branch
from seisdeck.engine.stages.picking.model import Picks

FEWEST_SHOTS_FOR_TOMOGRAPHY = 3


@dataclass(frozen=True)
class Branches(TimedOnTraces):
    """Every branch of a line, with the picks whose rows they refer to. The user may have `divided` them."""

    picks: Picks
    branches: Sequence[Branch]
    divided: bool = False


@dataclass(frozen=True)
class Fit:
    """The `times` in seconds that rays through a model give, for the picks that were `seen`."""

    name: str
    seen: Observed
    times: Array

    @property
    def rms(self) -> float:
        return self.seen.rms(self.times)

    @property
    def chi_squared(self) -> float:
        return self.seen.chi_squared(self.times)


@dataclass(frozen=True)
class Layering(TimedOnTraces):
    """The layered model of a line, with the picks that it was fitted to."""

    picks: Picks
    model: Model
    fit: Fit | None = None
