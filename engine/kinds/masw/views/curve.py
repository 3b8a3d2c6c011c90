"""Dispersion curves as a table, and as a chart with their errors."""

from collections.abc import Mapping, Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.tables import Column, Table, rows_of
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Chart, Series
from seisdeck.engine.kinds.masw.model import Sounding


def dispersion_table(soundings: Sequence[Sounding], units: Units) -> Table:
    rows = [
        row
        for one in soundings
        for row in rows_of(
            x=one.x,
            mode=one.curve.modes,
            frequency=one.curve.frequencies,
            velocity=one.curve.velocities,
            error=one.curve.errors,
            wavelength=one.curve.wavelengths,
            manual=one.curve.manual,
        )
    ]
    columns = [
        units.length("x", "position"),
        Column("mode", "mode"),
        Column("frequency", "frequency", "Hz", 2),
        units.velocity("velocity", "velocity", 1),
        units.velocity("error", "error", 1),
        units.length("wavelength", "wavelength", 2),
        Column("manual", "manual"),
    ]
    notes = ["Mode 0 is the fundamental. A higher number counts the ridges seen, and may be too low."]
    return Table("Phase velocities", columns, rows, notes * bool(rows), keys=3, bulk=len(soundings) > 1)


def curve_chart(sounding: Sounding, shots: Mapping[str, Array], frequencies: Array, units: Units) -> Chart:
    """The curve over each of the `shots`' own velocities, which are at these `frequencies`."""
    series = [
        Series("each shot" * (number == 0), frequencies, velocities, "line", ".", 3)
        for number, velocities in enumerate(shots.values() if len(shots) > 1 else ())
    ]
    for colour, (name, symbol) in enumerate((("fundamental", "o"), ("higher", "^"))):
        curve = sounding.curve.take(np.minimum(sounding.curve.modes, 1) == colour)
        labels = [
            f"mode {mode}  {frequency:g} Hz  {units.say_speed(velocity)} +/- {error / velocity:.1%}  "
            f"wavelength {velocity / frequency:.3g} {units.name}"
            for mode, frequency, velocity, error, _ in zip(*vars(curve).values(), strict=True)
        ]
        own = Series(
            name, curve.frequencies, curve.velocities, "points", symbol, colour, None, curve.errors, labels
        )
        series += [own] * bool(labels)
    return Chart(
        f"Dispersion curve: {sounding.label}", "frequency (Hz)", f"phase velocity ({units.speed})", series
    )
