"""Phase velocities along a ridge, from every record that shows it, with their standard errors.

Frequencies are hertz, lengths are in any one unit, and velocities are that unit per second.
"""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.surface_waves.phase_shift import Side, read_rows
from seisdeck.engine.methods.surface_waves.ridges import chance_power

# In peak widths: a record's own peak is sought this far either side of the guide.
_REACH = np.linspace(-0.5, 0.5, 41)
# Shares of the velocity that no number of shots removes. The first is for positions and uneven ground. The
# second is for body waves near the source, at the longest wavelength; it falls as the square of wavelength.
_FLOOR, _NEAR_FIELD = 0.004, 0.03
# Beats tried, in cycles over the spread. Slower ones cannot be told from the line; faster tilt nothing.
_BEATS = np.arange(0.8, 3.5, 0.05)
# A beat is believed if it leaves under this share of the misfit, on at least so many traces.
_BEAT_LEAVES, _FEWEST_FOR_BEATS = 0.3, 16


def measure(
    sides: Sequence[Side], powers: Sequence[Array], wavenumbers: Array, frequencies: Array, guide: Array
) -> tuple[Array, Array]:
    """Velocities near the `guide` at each frequency, and their errors; NaN where no record has a peak there.

    `powers` are the sides' (frequency, wavenumber) images at these `frequencies`.
    """
    # A side counts out to its own longest wavelength, or as far as the best of them is asked to.
    allowance = np.maximum(guide / frequencies / max(side.longest for side in sides), 1)
    found, shares = [], []
    for side, power in zip(sides, powers, strict=True):
        tried = (frequencies / guide)[:, None] + _REACH / side.length
        heights = read_rows(power, tried / wavenumbers[1])
        best, count = heights.argmax(axis=1), len(side.distances)
        height, wavenumber = (np.take_along_axis(one, best[:, None], 1)[:, 0] for one in (heights, tried))
        wavenumber = np.maximum(
            wavenumber + _vertex(heights, best) * (_REACH[1] - _REACH[0]) / side.length, 1e-12
        )
        seen = (best > 0) & (best < len(_REACH) - 1) & (height > chance_power(count, len(sides)))
        wavenumber = wavenumber + _beat_correction(side, frequencies, wavenumber)
        seen &= guide / frequencies <= 1.001 * allowance * side.longest
        # Phases that scatter by σ radians leave a squared coherence of exp(−σ²); this is a line's error.
        scatter = np.sqrt(-np.log(np.clip(height, 1e-3, 1 - 1e-6)))
        noise = scatter / (2 * np.pi * np.sqrt(count) * side.distances.std() * wavenumber)
        found.append(np.where(seen, frequencies / wavenumber, 0))
        shares.append(np.where(seen, np.hypot(noise, _FLOOR), np.inf))
    values, weights = np.array(found), np.array(shares) ** -2.0
    total, number = weights.sum(axis=0), np.count_nonzero(weights, axis=0)
    velocities = divide(np.sum(weights * values, axis=0), total, np.nan)
    # Shots that disagree see different ground, so their scatter is not divided down as noise is.
    spread = divide(np.sum(weights * (values / velocities - 1) ** 2, axis=0), total) * divide(
        number, number - 1.0
    )
    near = _NEAR_FIELD * (velocities / frequencies / max(side.longest for side in sides)) ** 2
    variance = np.maximum(divide(np.ones(1), total), spread / np.sqrt(np.maximum(number, 1)))
    return velocities, velocities * np.sqrt(variance + near**2)


def _beat_correction(side: Side, frequencies: Array, wavenumbers: Array) -> Array:
    """What to add to each wavenumber, where a faster wave beats with this one and tilts its phases.

    Along the spread, the spectra are fitted as this wave, with a drift in its size and phase, plus the other.
    """
    bins, x = side.bins(frequencies), side.distances - side.distances.mean()
    if len(x) < _FEWEST_FOR_BEATS:
        return np.zeros(len(frequencies))
    own = wavenumbers * bins * side.step / frequencies
    # A surface wave spreads as 1/√distance.
    aligned = (side.spectra[bins] * np.sqrt(side.distances) * np.exp(2j * np.pi * own[:, None] * x)).T
    line = np.c_[np.ones(len(x)), x]
    best = _BEAT_LEAVES * np.sum(np.abs(aligned - line @ np.linalg.pinv(line) @ aligned) ** 2, axis=0)
    slopes = np.zeros(len(frequencies))
    for beat in _BEATS / side.length:
        design = np.c_[line, np.exp(2j * np.pi * beat * x)]
        fitted = np.linalg.pinv(design) @ aligned
        left = np.sum(np.abs(aligned - design @ fitted) ** 2, axis=0)
        better = (left < best) & (beat < wavenumbers) & (np.abs(fitted[2]) < np.abs(fitted[0]))
        best, slopes = (
            np.where(better, left, best),
            np.where(better, divide(fitted[1], fitted[0]).imag, slopes),
        )
    return -slopes / (2 * np.pi)


def _vertex(heights: Array, best: Array) -> Array:
    """How far each row's true peak lies from its `best` column."""
    middle = np.clip(best, 1, heights.shape[1] - 2)[:, None]
    before, at, after = (np.take_along_axis(heights, middle + step, 1)[:, 0] for step in (-1, 0, 1))
    return np.clip(divide(before - after, 2 * (before - 2 * at + after)), -0.5, 0.5)
