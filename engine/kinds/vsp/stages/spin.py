"""The tool's spin from the shear motion, which stays horizontal where the P wave has grown too steep."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.kinds.vsp.model import Wave
from seisdeck.engine.kinds.vsp.views.angles import Angles

# Degrees. A plank's shear wave keeps its direction down the hole no better than this.
_LEAST_ERROR = 1.0


def with_shear_spin(angles: Angles, shear: Wave | None) -> Angles:
    """The angles with θ from a hammer's shear wave, wherever that fixes it better than the P wave does.

    The plank points the same way at every level. The levels at which P gives θ well say which way that is.
    With no P wave, the first swing of S+ is taken to be along H2, and φ to be 0.
    """
    if shear is None or shear.motion is None or shear.motion_errors is None:
        return angles
    values, errors = angles.values.copy(), angles.errors.copy()
    azimuths = np.arctan2(shear.motion[:, 2], shear.motion[:, 1])
    own = np.hypot(np.degrees(shear.motion_errors), _LEAST_ERROR)
    both = np.isfinite(azimuths + values[:, 1] + errors[:, 1])
    if both.any():
        weights = 1 / (errors[both, 1] ** 2 + own[both] ** 2)
        turn = np.angle(weights @ np.exp(1j * (np.radians(values[both, 1]) - azimuths[both])))
        own = np.hypot(own, weights.sum() ** -0.5)
        better = both & (own < errors[:, 1]) & np.isin(angles.flags, ("", "steep"))
    else:
        turn, better = -np.pi / 2, np.isfinite(azimuths)
        values[better, 0] = 0
    values[better, 1], errors[better, 1] = (
        np.angle(np.exp(1j * (azimuths + turn)), deg=True)[better],
        own[better],
    )
    flags = ["" if found else flag for flag, found in zip(angles.flags, better, strict=True)]
    return replace(angles, values=values, errors=errors, flags=flags)
