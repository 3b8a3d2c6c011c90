"""Opposed blows drawn over each other."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Section
from seisdeck.engine.kinds.vsp.model import Wave


def butterfly(section: Section, sides: Array, wave: Wave) -> Section:
    """A section of picks with its traces replaced by two `sides`, along the direction of the shear motion."""
    difference = sides[0] - sides[1]
    # Where there is no pick to take a direction from, the whole record gives one.
    axes = np.linalg.eigh(difference @ difference.transpose(0, 2, 1))[1][:, :, -1]
    if wave.motion is not None:
        axes = np.where(np.isfinite(wave.motion), wave.motion, axes)
    first, second = np.einsum("lc,blcs->bls", axes, sides)
    timing = section.timing and replace(section.timing, waveforms=None)
    return replace(section, samples=first, opposed=second, timing=timing)
