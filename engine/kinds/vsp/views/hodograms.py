"""Live hodograms: one level to a page, with keys that slide and resize the window."""

from collections.abc import Callable, Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.panels import Action, Change, Cursor, Panel
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Hodogram
from seisdeck.engine.kinds.vsp.model import Records, Well
from seisdeck.engine.kinds.vsp.views.level_windows import LevelWindows
from seisdeck.engine.methods.borehole.polarisation import Polarisation, polarisation_of


def hodogram_panel(
    name: str,
    records: Records,
    well: Well,
    windows: LevelWindows,
    matrices: Array | None,
    axes: tuple[str, str, str],
    units: Units,
    found: Sequence[Polarisation] = (),
) -> Panel:
    """`matrices` rotate each level first. `found` are axes already measured, with their signs settled."""
    window = windows.usual

    def build(level: int) -> Hodogram:
        components = records.samples[window.wave.source, level]
        components = components if matrices is None else matrices[level] @ components
        cut = windows.cut(records, level)
        axis = found[level] if found else polarisation_of(components[:, slice(*cut)])
        if not found and abs(axis.theta) > 90:
            # A shear wave lies in the plane where Z ≥ 0 settles nothing, so keep θ steady instead.
            axis = axis._replace(phi=180 - axis.phi, theta=axis.theta - np.copysign(180, axis.theta))
        title = f"{windows.name}, {well.label(level, units)}"
        if np.isnan(axis.phi):
            return Hodogram(
                title,
                components,
                axes,
                records.line.start,
                records.dt,
                cut,
                caption="no motion: dead, or not picked",
            )
        caption = f"phi {axis.phi:.1f}  theta {axis.theta:.1f}  F {axis.rectilinearity:.3f}"
        caption += "  own window" * bool(windows.manual[level])
        return Hodogram(title, components, axes, records.line.start, records.dt, cut, axis.axis, caption)

    step = records.dt * max(1, round(window.wave.period / records.dt / 12))

    def changing(parameter: str, value: float) -> Callable[[Cursor], Change]:
        key = window.prefix + parameter
        return lambda _: Change(f"{key} = {1000 * value:.6g} ms", settings={key: round(value, 9)})

    actions = [
        Action("left", "earlier window", changing("shift", window.shift - step)),
        Action("right", "later window", changing("shift", window.shift + step)),
        Action("+", "longer window", changing("window", window.length + step)),
        Action("-", "shorter window", changing("window", max(2 * records.dt, window.length - step))),
    ]
    actions += windows.actions(well, records, step) if found else []
    return Panel(name, build, [well.label(level, units) for level in range(len(well.depths))], "all", actions)
