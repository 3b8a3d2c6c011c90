"""Phase velocities of Rayleigh waves in flat layers, by disba (Dunkin's matrices, BSSA 55, 1965)."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import report_progress

# The step of the search for a root, as a share of the slowest layer's velocity. Two modes that are closer
# are both missed. disba's own step is 5 m/s, which is too coarse for soft soil.
FINE_STEP = 0.002


class Ground(NamedTuple):
    """Layers from the surface down, in one length unit. The first top is 0, and the last has no base."""

    tops: Array
    vs: Array
    vp: Array
    density: Array


def phase_velocities(ground: Ground, frequencies: Array, mode: int = 0, step: float = FINE_STEP) -> Array:
    """One mode's velocity at rising `frequencies`, in hertz. Mode 0 is the fundamental.

    It is NaN below a mode's cut-off, and everywhere if the ground guides no fundamental mode.
    """
    disba = _disba()
    # In units of the slowest velocity, disba's thresholds suit any ground and any unit of length.
    slowest = ground.vs.min()
    thicknesses = np.zeros(len(ground.tops))
    thicknesses[:-1] = ground.tops[1:] - ground.tops[:-1]
    layers = (
        thicknesses / slowest,
        ground.vp / slowest,
        ground.vs / slowest,
        ground.density / ground.density[0],
    )
    try:
        found = disba.surf96(1.0 / frequencies[::-1], *layers, mode, 0, 2, step, 0.025)[::-1]
    except (disba.DispersionError, ZeroDivisionError):
        return np.full(len(frequencies), np.nan)
    return np.where(found > 0, found * slowest, np.nan)


def load_solver() -> None:
    """Load disba, or compile it if this is its first use."""
    _disba()


@cache
def _disba() -> Any:
    import disba
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is disba.surf96:
                report_progress("Compiling the surface-wave solver; this happens only on first use ...")

        def on_end(self, ended: Any) -> None:
            pass

    one = np.ones(2)
    with event.install_listener("numba:compile", Announcer()):
        disba.surf96(one[:1].copy(), one, 2 * one, one, one, 0, 0, 2, FINE_STEP, 0.025)
    return disba
