"""What a ground would record: its modes, and how strongly a blow excites each.

The roots are found afresh at each frequency, so this checks the inversion's quicker search as well.
"""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import checkpoint
from seisdeck.engine.methods.surface_waves.excitation import excitation
from seisdeck.engine.methods.surface_waves.mode_search import mode_velocities
from seisdeck.engine.methods.surface_waves.rayleigh import Ground


class Modes(NamedTuple):
    """Phase velocities and far-field vertical amplitudes, as (mode, frequency). NaN is a mode not trapped."""

    frequencies: Array
    velocities: Array
    strengths: Array


def predict_modes(ground: Ground, frequencies: Array, count: int) -> Modes:
    """The first `count` modes at these frequencies, in hertz. Strengths compare only at one frequency."""
    thick = np.diff(ground.tops, append=np.inf) > 1e-6 * ground.tops[-1]
    layers = Ground(*(values[thick] for values in ground))
    velocities, strengths = np.full((2, count, len(frequencies)), np.nan)
    for at, frequency in enumerate(frequencies):
        checkpoint()
        found = mode_velocities(layers, float(frequency), count)
        velocities[: len(found), at] = found
    trapped = np.isfinite(velocities)
    if trapped.any():
        with np.errstate(all="ignore"):
            amplitudes = excitation(layers, frequencies[np.nonzero(trapped)[1]], velocities[trapped])[0]
        # The Hankel function decays as the root of the wavenumber.
        strengths[trapped] = np.abs(amplitudes) * np.sqrt(velocities[trapped])
    return Modes(frequencies, velocities, strengths)
