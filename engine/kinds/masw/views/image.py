"""A dispersion image, with its picks and the limits of the spread."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Fill, Overlay, Section
from seisdeck.engine.kinds.masw.model import Curve, Image

# Wavelengths that the spread cannot resolve are drawn at this share of their strength.
_SHADE = 0.35
# Less than this share of the highest power is left blank, so that ridges stand out in plain text too.
_FAINT = 0.08


def on_image(
    image: Image, name: str, frequencies: Array, velocities: Array, symbol: str, line: bool = False
) -> Overlay:
    """Points or a line at these frequencies and velocities. What lies outside the image is left out."""
    columns = np.interp(frequencies, image.frequencies, np.arange(len(image.frequencies)), np.nan, np.nan)
    inside = (velocities >= image.velocities[0]) & (velocities <= image.velocities[-1]) & np.isfinite(columns)
    return Overlay(
        name, np.where(inside, columns, np.nan), np.where(inside, velocities, np.nan), symbol, line
    )


def image_section(
    title: str, image: Image, curve: Curve, units: Units, more: Sequence[Overlay] = ()
) -> Section:
    """Frequency runs across and velocity up. `more` overlays go under the picks."""
    frequencies, velocities = image.frequencies, image.velocities
    wavelengths = velocities / frequencies[:, None]
    resolved = (wavelengths >= image.shortest) & (wavelengths <= image.longest)
    limits = [
        on_image(image, name, frequencies, length * frequencies, symbol, line=True)
        for name, length, symbol in (("aliased", image.shortest, "a"), ("near field", image.longest, "n"))
    ]
    parts = {
        ("fundamental", "o"): (curve.modes == 0) & ~curve.manual,
        ("higher", "^"): curve.modes > 0,
        ("manual", "M"): (curve.modes == 0) & curve.manual,
    }
    picks = [
        on_image(image, name, curve.frequencies[rows], curve.velocities[rows], symbol)
        for (name, symbol), rows in parts.items()
        if rows.any()
    ]
    power = np.where(image.coherence**2 > _FAINT * image.coherence.max() ** 2, image.coherence**2, np.nan)

    def describe(column: int, row: int) -> str:
        at = len(velocities) - 1 - row
        said = f"{frequencies[column]:g} Hz  {units.say_speed(velocities[at])}"
        said += f"  wavelength {wavelengths[column, at]:.3g} {units.name}"
        said += f"  power {image.coherence[column, at] ** 2:.2f}"
        picked = curve.velocities[(curve.modes == 0) & np.isclose(curve.frequencies, frequencies[column])]
        return said + "".join(f"  pick {units.say_speed(velocity)}" for velocity in picked)

    return Section(
        title,
        (power * np.where(resolved, 1, _SHADE))[:, ::-1].astype(np.float32),
        float(velocities[-1]),
        float(velocities[0] - velocities[1]),
        frequencies,
        "frequency",
        "Hz",
        "phase velocity",
        units.speed,
        panel=True,
        fill=Fill("power", profile=False, describe=describe),
        overlays=[*limits, *more, *picks],
    )
