"""A velocity probe's picks, as they pass from stage to stage."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisdeck.engine.core.arrays import Array


@dataclass(frozen=True)
class Reflection:
    """One reflection's picks. Times are two-way seconds; `t0` is the observed zero-offset time.

    `stations` are as the file gave them, and `offsets` in survey units, negative behind the shot.
    """

    number: int
    t0: float | None
    stations: Array
    offsets: Array
    times: Array


@dataclass(frozen=True)
class Probe:
    """One spread or sonobuoy run. `interval` turned stations into offsets, if it was needed."""

    name: str
    file: str
    reflections: Sequence[Reflection]
    interval: float | None = None
    deviations: float | None = None
    area: str = ""


@dataclass(frozen=True)
class Probes:
    """Every probe of a survey, and the kind of spread that they are."""

    probes: Sequence[Probe]
    spread: str = "expanded"
