"""The times of a VSP's waves, the windows on them, and their curves down the well."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import Dataset, Lacking, TimedOnTraces
from seisdeck.engine.methods.borehole.velocities import rising_times


@dataclass(frozen=True)
class Wave:
    """One arrival's one-way times in seconds at each level; NaN is no pick.

    If it was picked from traces: its `source`, dominant `period`, and the `feature` that was timed.
    `errors` are each level's own. `shared_error`, in seconds, is that of a shift of all the levels together.
    A hammer's wave has the `motion` of its first swing, (level, component), with errors in radians.
    """

    times: Array
    errors: Array
    source: int = 0
    period: float = np.nan
    feature: str = "onset"
    manual: Array | None = None
    shared_error: float = 0.0
    motion: Array | None = None
    motion_errors: Array | None = None

    def window_start(self, length: float) -> Array:
        """Where a window of this length holds the arrival: from an onset, or about a peak."""
        return self.times - {"onset": 0.0, "centre": length / 2}.get(self.feature, self.period / 4)


@dataclass(frozen=True)
class Arrivals(TimedOnTraces):
    """The waves by name. Shear waves' names start with S."""

    waves: Mapping[str, Wave] = field(default_factory=dict)

    @property
    def shear(self) -> list[str]:
        return [name for name in self.waves if is_shear(name)]

    @property
    def compressional(self) -> str | None:
        others = [name for name in self.waves if not is_shear(name)]
        return next((name for name in others if name.upper().startswith("P")), others[0] if others else None)


@dataclass(frozen=True)
class Window:
    """A window on a wave. Its stage's parameters are `prefix` + `window` and `prefix` + `shift`."""

    wave: Wave
    length: float
    shift: float
    prefix: str

    @classmethod
    def of(
        cls, wave: Wave, length: float | None, shift: float, periods: float, dt: float, prefix: str
    ) -> "Window":
        return cls(wave, length or dt * max(2, round(periods * wave.period / dt)), shift, prefix)

    @property
    def starts(self) -> Array:
        return self.wave.window_start(self.length) + self.shift


@dataclass(frozen=True)
class Curve:
    """One wave down the well: the method's `paths` and `times`, the `vertical` times, and the pick errors."""

    depths: Array
    paths: Array
    times: Array
    vertical: Array
    errors: Array

    def rising(self) -> tuple[Array, Array]:
        """Depths and vertical times from the surface, without picks that run back or repeat a depth."""
        return rising_times(self.depths, self.vertical)


Curves = Mapping[str, Curve]


def is_shear(name: str) -> bool:
    return name.upper().startswith(("S", "TS", "T_S", "TIME S", "TIME_S"))


def arrivals_of(data: Dataset) -> Arrivals:
    arrivals = data.get(Arrivals)
    if not arrivals or not any(np.isfinite(wave.times).any() for wave in arrivals.waves.values()):
        raise Lacking(
            "This stage needs picks, and there are none",
            "Add a pick stage before it, or see that stage's findings.",
            ("pick.enabled=true",),
        )
    return arrivals
