"""Spectra, and the measures of a record's band that other methods scale themselves by."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, median, running_sum


def fast_length(count: int) -> int:
    """A length of at least `count` samples that transforms quickly: 1, 3, 5, 9 or 15 times a power of 2."""
    return min(factor << (-(-max(1, count) // factor) - 1).bit_length() for factor in (1, 3, 5, 9, 15))


def amplitude_spectrum(samples: Array, dt: float) -> tuple[Array, Array]:
    """Frequencies (Hz) and the RMS spectrum of (trace, sample), sampled every `dt` seconds.

    It is the root of the mean periodogram, with no taper. Each trace loses its mean and is scaled to unit
    power, so the result has no unit and its squares sum to the share of traces that are not silent.
    """
    centred = samples - samples.mean(axis=-1, keepdims=True, dtype=float)
    power = np.abs(np.fft.rfft(centred)) ** 2
    power = divide(power, power.sum(axis=-1, keepdims=True)).mean(axis=0)
    return np.fft.rfftfreq(samples.shape[-1], dt), np.sqrt(power)


def energy_band(samples: Array, dt: float, share: float = 0.99) -> tuple[float, float]:
    """The frequencies (Hz) between which `share` of the energy in `amplitude_spectrum` lies.

    `dt` is seconds. As much energy is left out below the band as above it.
    """
    frequencies, amplitudes = amplitude_spectrum(samples, dt)
    total = np.cumsum(amplitudes**2)
    low, high = np.interp(total[-1] * np.array([1 - share, 1 + share]) / 2, total, frequencies)
    return float(low), float(high)


def dominant_frequency(samples: Array, dt: float) -> float:
    """The centre of the strongest band of (trace, sample), above any flat noise floor. Never zero.

    It is in hertz for `dt` in seconds. The rule is our own: the median frequency, weighted by the square
    of the power above the median power. It is at least two cycles to the record, and a silent record
    gives a tenth of the sampling rate.
    """
    frequencies, amplitudes = amplitude_spectrum(samples, dt)
    power = running_sum(amplitudes**2, 1 + 2 * (len(amplitudes) // 200))
    weights = np.maximum(power - median(power), 0) ** 2
    if len(frequencies) < 4 or not weights.any():
        return 0.1 / dt
    middle = np.searchsorted(np.cumsum(weights), weights.sum() / 2)
    return float(frequencies[max(2, middle)])


def envelope(samples: Array) -> Array:
    """The magnitude of the `analytic` signal, along the last axis, in the unit of the samples.

    This is the reflection strength of Taner, Koehler and Sheriff (Geophysics 44, 1979).
    """
    return np.abs(analytic(samples))


def analytic(samples: Array) -> Array:
    """The signal plus i times its Hilbert transform, along the last axis, padded against wrap-around.

    cos(ωt) becomes exp(+iωt), so phase grows with time. This is the complex trace of Taner, Koehler and
    Sheriff (Geophysics 44, 1979).
    """
    count = samples.shape[-1]
    length = fast_length(count + count // 4 + 2)
    spectrum = 2 * np.fft.rfft(samples, length)
    spectrum[..., 0] /= 2
    return np.fft.ifft(spectrum, length)[..., :count]
