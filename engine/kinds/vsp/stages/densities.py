"""The density of a layer, for its moduli: as given, as logged, or else guessed."""

from dataclasses import dataclass, field

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model.logs import Logs

# Kilograms per cubic metre. Gardner's rule is for rock, and would make dry soil far too light.
_SOIL = 1800.0


@dataclass
class Densities:
    """`findings` gains a remark once a density has been guessed."""

    given: float | None
    units: Units
    logs: Logs | None = None
    findings: list[Finding] = field(default_factory=list)

    def known(self, top: float, base: float) -> float:
        """In kg/m³; NaN if it is neither given nor logged."""
        return self.given or (self.logs.density_between(top, base) if self.logs else np.nan)

    def of(self, top: float, base: float, vp: float) -> float:
        """In kg/m³. The guess is 310·Vp^¼, for m/s (Gardner, Gardner and Gregory, Geophysics 39, 1974)."""
        if np.isfinite(known := self.known(top, base)):
            return known
        message = f"For the moduli, density is guessed from Vp, and taken as at least {_SOIL:g} kg/m³"
        self.findings = [Finding("info", message, "They scale with it: set velocity.density if you know it.")]
        return float(np.round(np.fmax(310 * (vp / self.units.metre) ** 0.25, _SOIL), -1))
