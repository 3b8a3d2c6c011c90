"""Vs30 with its site classes, as the kinds that measure shear velocity report it."""

from dataclasses import dataclass

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.tables import Column, Row
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.near_surface.site_class import eurocode_class, nehrp_class

NOTE = "Classes go by velocity alone: soft clay, peat or ground that can liquefy may call for another."
# In standard errors: how near the edge of a class a site must be for the class to be in doubt.
_NEAR_THE_EDGE = 2.0


@dataclass(frozen=True)
class Site:
    """Vs30 and its standard error, and the layers' tops and shear velocities, all in the survey's units."""

    velocity: float
    error: float
    tops: Array
    velocities: Array
    units: Units

    @staticmethod
    def columns(units: Units) -> list[Column]:
        return [
            units.velocity("velocity", "Vs30", 1),
            units.velocity("error", "error", 1),
            Column("nehrp", "NEHRP class"),
            Column("eurocode", "Eurocode 8 type"),
        ]

    def row(self) -> Row:
        nehrp, eurocode = self._classes(self.velocity)
        return {"velocity": self.velocity, "error": self.error, "nehrp": nehrp, "eurocode": eurocode}

    def sentence(self, name: str = "Vs30") -> str:
        nehrp, eurocode = self._classes(self.velocity)
        value, error = (self.columns(self.units)[0].show(one) for one in (self.velocity, self.error))
        classes = f"NEHRP class {nehrp}, Eurocode 8 type {eurocode}"
        return f"{name} is {value} +/- {error} {self.units.speed}: {classes}."

    def findings(self) -> list[Finding]:
        """A warning if the error leaves either class open."""
        low, high = (
            self._classes(max(0, self.velocity + side * _NEAR_THE_EDGE * self.error)) for side in (-1, 1)
        )
        open_ = [
            f"{code} {worse} or {better}"
            for code, worse, better in zip(("NEHRP", "Eurocode 8"), low, high, strict=True)
            if worse != better
        ]
        message = f"Within twice its error, Vs30 could be in class {', and '.join(open_)}"
        return [Finding("warning", message, "Design for the softer, or measure more closely.")] * bool(open_)

    def _classes(self, velocity: float) -> tuple[str, str]:
        metre = self.units.metre
        return nehrp_class(velocity / metre), eurocode_class(
            velocity / metre, self.tops / metre, self.velocities / metre
        )
