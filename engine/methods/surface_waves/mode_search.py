"""Every trapped Rayleigh mode at one frequency, from disba's period equation.

disba's own search follows each mode from one frequency to the next. Where two modes nearly cross, as they
do over a buried slow layer, it steps over both and stays on the wrong branch. Here each frequency is
searched afresh, and more finely where modes crowd.
"""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.surface_waves.rayleigh import Ground

# Trial velocities are this fraction apart, and closer just above each layer's Vs.
_STEP = 0.02
# No mode is slower than this fraction of the lowest Vs, unless densities differ wildly.
_FLOOR = 0.8
# Where the equation nears zero without crossing, it is searched again on this many points, so many times.
_CLOSER, _DEPTH = 7, 4


def mode_velocities(ground: Ground, frequency: float, count: int) -> list[float]:
    """The phase velocities of the first `count` modes, in rising order; fewer, if no more are trapped."""
    from disba._cps._surf96 import dltar4
    from scipy.optimize import brentq

    omega, work = 2 * np.pi * frequency, np.empty((5, 5))
    # Velocities and densities of order 1 keep the terms of the equation alike in size.
    scale, thicknesses = float(ground.vs.min()), np.append(np.diff(ground.tops), 0.0)
    layers = thicknesses / scale, ground.vp / scale, ground.vs / scale, ground.density / ground.density[0]

    def equation(velocity: float) -> float:
        return float(dltar4(omega * scale / velocity, omega, *layers, -1, work))

    def roots(trials: Array, depth: int) -> list[float]:
        values = np.array([equation(velocity) for velocity in trials.tolist()])
        crossed, sizes = np.diff(values > 0), np.abs(values)
        found = [brentq(equation, trials[at], trials[at + 1], rtol=1e-9) for at in np.flatnonzero(crossed)]
        dips = (sizes[1:-1] < np.minimum(sizes[:-2], sizes[2:])) & ~crossed[1:] & ~crossed[:-1]
        dips &= sizes[1:-1] < 0.5 * np.maximum(sizes[:-2], sizes[2:])
        for at in np.flatnonzero(dips) if depth else ():
            found += roots(np.linspace(trials[at], trials[at + 2], _CLOSER), depth - 1)
        return found

    return sorted(roots(_trial_velocities(ground, omega, count), _DEPTH))[:count]


def _trial_velocities(ground: Ground, omega: float, count: int) -> Array:
    lowest, highest = _FLOOR * ground.vs.min(), ground.vs[-1] * (1 - 1e-5)
    trials = [np.geomspace(lowest, highest, round(np.log(highest / lowest) / _STEP))]
    for thickness, vs in zip(np.diff(ground.tops), ground.vs, strict=False):
        # A layer gains a mode for each half turn of phase across it, so there are three trials to a mode.
        vertical = np.pi / 3 * np.arange(3 * count + 3) / (omega * thickness)
        trials.append((vs**-2.0 - vertical[vertical < 0.7 / vs] ** 2) ** -0.5)
    every = np.unique(np.concatenate(trials))
    return every[every <= highest]
