"""A velocity probe's picks and fits, as they pass from stage to stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import TimedOnTraces
from seisdeck.engine.methods.velocity.line_fit import MoveoutFit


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
class Probes(TimedOnTraces):
    """Every probe of a survey, and the kind of spread that they are."""

    probes: Sequence[Probe]
    spread: str = "expanded"


@dataclass(frozen=True)
class Options:
    """How to fit: see the `fit` stage."""

    deviations: float
    both_sides: bool
    max_offset: float | None
    quartic: bool
    dip: float
    exclude_outliers: bool


@dataclass(frozen=True)
class Fitted:
    """A reflection, which of its picks were used or are outliers, and its fit if it has one."""

    reflection: Reflection
    exclusions: Sequence[Edit]
    used: Array
    outliers: Array
    points: int
    fit: MoveoutFit | None

    @property
    def t0(self) -> float:
        return self.reflection.t0 or (self.fit.t0 if self.fit else np.nan)

    @property
    def residuals(self) -> Array:
        times = self.reflection.times
        return times - self.fit.times(self.reflection.offsets) if self.fit else np.full(len(times), np.nan)


@dataclass(frozen=True)
class Solution:
    """A probe with its fits, one table row for each reflection, and its findings."""

    probe: Probe
    options: Options
    fitted: Sequence[Fitted]
    rows: Sequence[dict[str, Any]]
    findings: Sequence[Finding]
