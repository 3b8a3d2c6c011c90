"""Vertical records of a vertical blow on flat layers, as a sum of Rayleigh modes.

Body waves and leaking modes are left out, so the records are wrong within about a wavelength of the
blow, and no layer may be faster than the half-space.
"""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.surface_waves.excitation import excitation
from seisdeck.engine.methods.surface_waves.mode_search import mode_velocities
from seisdeck.engine.methods.surface_waves.rayleigh import Ground

# Modes are found at this many frequencies, and interpolated. They lie closest at the low end, where the
# curves bend most.
_FREQUENCIES = 120
# The spectrum is tapered to nothing at this multiple of the band's upper corner, 24 dB down.
_REACH = 2.0
# Groups seldom travel slower than this fraction of the lowest Vs. It sets the padding against wrap-round.
_SLOWEST_GROUP = 0.3


@dataclass(frozen=True)
class Mode:
    """One Rayleigh mode at increasing frequencies (Hz). `amplitudes` are those of `excitation`."""

    frequencies: Array
    velocities: Array
    amplitudes: Array
    group_velocities: Array


def rayleigh_modes(ground: Ground, frequencies: Array, count: int) -> list[Mode]:
    """The first `count` modes, each at those of the increasing `frequencies` at which it is trapped."""
    found = [mode_velocities(ground, frequency, count) for frequency in frequencies]
    modes = []
    for number in range(max(map(len, found))):
        trapped = frequencies[[len(roots) > number for roots in found]]
        velocities = np.array([roots[number] for roots in found if len(roots) > number])
        modes.append(Mode(trapped, velocities, *excitation(ground, trapped, velocities)))
    return modes


def shot_records(
    ground: Ground,
    offsets: Array,
    dt: float,
    count: int,
    band: tuple[float, float] = (5.0, 50.0),
    damping: float = 0.02,
    modes: int = 20,
) -> Array:
    """`count` samples, `dt` seconds apart from the blow, at each of `offsets`, which may have any shape.

    Only an offset's size matters. The source is a causal band-pass with corners at `band` (Hz), and a
    slope of 24 dB an octave. `damping` is the ratio 1/(2Q) of every layer: it weakens each mode by
    exp(-damping·ω·r/U), for group velocity U, and leaves the phase velocities elastic.
    """
    from scipy.fft import next_fast_len
    from scipy.special import j0, y0

    slowest, (low, high) = float(ground.vs.min()), band
    top = min(_REACH * high, 0.5 / dt)
    distances, order = np.unique(np.abs(offsets), return_inverse=True)
    # A point force moves its own point without limit; a plate does not.
    distances = np.maximum(distances, 0.1 * slowest / top)[:, None]
    size = next_fast_len(count + round(ringing_time(ground, offsets, low) / dt), real=True)
    frequencies = np.fft.rfftfreq(size, dt)
    spectra = np.zeros((len(distances), len(frequencies)), complex)
    grid = np.linspace(np.sqrt(frequencies[1]), np.sqrt(top), _FREQUENCIES) ** 2
    for mode in rayleigh_modes(ground, grid, modes):
        inside = (frequencies >= mode.frequencies[0]) & (frequencies <= mode.frequencies[-1])
        velocity, amplitude, group = (
            np.interp(frequencies[inside], mode.frequencies, values)
            for values in (mode.velocities, mode.amplitudes, mode.group_velocities)
        )
        paths = 2 * np.pi * frequencies[inside] * distances
        phases = paths / velocity
        spectra[:, inside] -= (
            np.abs(amplitude) * (y0(phases) + 1j * j0(phases)) * np.exp(-damping * paths / np.abs(group))
        )
    traces = np.fft.irfft(spectra * _source(frequencies, low, high, top), size)[:, :count] / dt
    return traces[order.reshape(np.shape(offsets))]


def ringing_time(ground: Ground, offsets: Array, low: float) -> float:
    """Seconds until the farthest geophone is still, for a source whose band starts at `low` Hz."""
    return float(np.abs(offsets).max() / (_SLOWEST_GROUP * ground.vs.min()) + 4 / low)


def with_noise(records: Array, snr: float, random: np.random.Generator) -> Array:
    """Add white Gaussian noise, equally strong on every trace. `snr` is the median trace's power over its."""
    power = np.median(np.mean(records**2, axis=-1))
    return np.asarray(records + random.normal(0.0, np.sqrt(power / snr), records.shape))


def _source(frequencies: Array, low: float, high: float, top: float) -> Array:
    """The spectrum of fourth-order Butterworth filters, tapered over the last fifth below `top`."""
    poles = np.exp(1j * np.pi * np.array([5, 7, 9, 11]) / 8)[:, None]
    rising, falling = 1j * frequencies / low, 1j * frequencies / high
    taper = np.sin(np.pi / 2 * np.clip(5 * (1 - frequencies / top), 0, 1)) ** 2
    return np.asarray(taper * np.prod(rising / (rising - poles) / (falling - poles), axis=0))
