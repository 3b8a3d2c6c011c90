"""Dispersion curves and their images, as they pass from stage to stage.

Frequencies are hertz, lengths are in survey units, and velocities are those units per second.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.stage import TimedOnTraces


@dataclass(frozen=True)
class Curve:
    """Phase velocities with their standard errors, in order of mode and then of frequency.

    Mode 0 is the fundamental. The number of a higher mode is a count of the ridges seen, and may be too low.
    `manual` flags the user's own picks.
    """

    modes: Array
    frequencies: Array
    velocities: Array
    errors: Array
    manual: Array

    def take(self, rows: Array) -> "Curve":
        return Curve(*(values[rows] for values in vars(self).values()))

    def joined(self, other: "Curve") -> "Curve":
        """Both curves' picks, in order. Where both have one, this one's is kept."""
        both = Curve(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))
        return both.take(np.unique(np.c_[both.modes, both.frequencies], axis=0, return_index=True)[1])

    @property
    def fundamental(self) -> "Curve":
        return self.take(self.modes == 0)

    @property
    def wavelengths(self) -> Array:
        return self.velocities / self.frequencies


@dataclass(frozen=True)
class Image:
    """Coherence from 0 to 1, as (frequency, velocity), on two evenly spaced and increasing axes.

    The spread resolves only the wavelengths from `shortest` to `longest`.
    """

    frequencies: Array
    velocities: Array
    coherence: Array
    shortest: float
    longest: float


@dataclass(frozen=True)
class Sounding:
    """What the shots into one spread say of the ground under it. `x` is the spread's middle, along the line.

    `doubt` is any reason to think that the curve called fundamental is not, as a sentence with no full stop.
    """

    label: str
    x: float
    image: Image
    curve: Curve
    doubt: str = ""


@dataclass(frozen=True)
class Soundings(TimedOnTraces):
    """One for each position of the spread, in order along the line. A curve may be empty."""

    each: Sequence[Sounding]
