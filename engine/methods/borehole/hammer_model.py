"""Synthetic hammer blows, recorded down a hole through flat layers."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.borehole.forward_model import Earth
from seisdeck.engine.methods.borehole.polarisation import rotation_matrix

# Amplitudes, as shares of a blow's own wave: the P wave that a plank sends, and the SV wave from a plate.
_P_FROM_PLANK, _SV_FROM_PLATE = 0.2, 0.3
# A hammer's P wave has about this many times the frequency of its shear wave.
_P_OVER_S = 2.0
# The share by which a period grows in each period travelled, as the ground takes the high frequencies.
_BROADENING = 0.03
# Periods of the P wave that it takes to reach the reference geophone.
_TO_THE_REFERENCE = 0.4


def hammer_pulse(ages: Array, period: float) -> Array:
    """A Berlage wavelet of about unit height, which starts at age 0."""
    cycles = np.maximum(ages, 0) / period
    return 7.5 * cycles * np.exp(-2.7 * cycles) * np.sin(2 * np.pi * cycles)


@dataclass(frozen=True)
class Hammer:
    """A plate and a plank at `offset` from the hole. `frequency` is the shear wave's, in hertz."""

    earth: Earth
    offset: float
    frequency: float

    def record(self, ages: Array, depth: float, theta: float, push: int) -> Array:
        """Z, X, Y and a reference geophone at `ages` seconds after a blow, without spreading or noise.

        `push` is 0 for the plate, and 1 or -1 for the ends of the plank. The P wave moves at θ degrees from X
        toward Y. The model is our own.
        """
        period = 1 / self.frequency
        (p_time, p_phi), (s_time, s_phi) = (
            self.earth.ray(speeds, depth, self.offset) for speeds in (self.earth.vp, self.earth.vs)
        )
        p_wave = hammer_pulse(ages - p_time, period / _P_OVER_S + _BROADENING * p_time)
        s_wave = hammer_pulse(ages - s_time, period + _BROADENING * s_time)
        _, sv, sh = rotation_matrix(s_phi, theta)
        shear = push * sh if push else _SV_FROM_PLATE * np.sin(np.radians(s_phi)) * sv
        tool = np.outer(rotation_matrix(p_phi, theta)[0] * (_P_FROM_PLANK if push else 1), p_wave)
        reference = hammer_pulse(ages - _TO_THE_REFERENCE * period / _P_OVER_S, period / _P_OVER_S)
        return np.vstack([tool + np.outer(shear, s_wave), reference])
