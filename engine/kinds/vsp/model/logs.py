"""A well's logs, as they pass from stage to stage."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.borehole.drift import mean_between


@dataclass(frozen=True)
class Logs:
    """Logs at increasing vertical `depths` below the datum. NaN is not logged.

    Slownesses are seconds per survey unit, and `density` is kg/m³. `well` is the name that the file gives.
    """

    well: str
    depths: Array
    measured: Array
    slowness: Array
    shear_slowness: Array
    density: Array

    def density_between(self, top: float, base: float) -> float:
        """The mean density in kg/m³; NaN if under half of the interval is logged."""
        return float(mean_between(self.depths, self.density, top, base))

    @property
    def has_density(self) -> bool:
        return bool(np.isfinite(self.density).any())


@dataclass(frozen=True)
class Calibration:
    """Times are one-way seconds from the datum. Drift is the check shots' time less the sonic's.

    `depths`, `times`, `errors`, `drift` and `fitted` are at the levels within the log. `slowness` and
    `log_times` are the calibrated log, at the `rows` of the logs that the sonic spans.
    """

    depths: Array
    times: Array
    errors: Array
    drift: Array
    fitted: Array
    knees: Array
    rows: slice
    slowness: Array
    log_times: Array
