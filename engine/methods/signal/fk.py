"""Filtering by apparent slowness in the frequency-wavenumber plane, for evenly spaced traces."""

from collections.abc import Callable

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.spectra import fast_length


def fk_spectrum(samples: Array, dt: float, spacing: float) -> tuple[Array, Array, Array]:
    """Wavenumbers (cycles per length, in FFT order), frequencies (Hz), and the complex spectrum.

    `samples` is (trace, sample), `dt` seconds and `spacing` lengths apart. The spectrum is (wavenumber,
    frequency), unscaled, and padded against wrap-around. An event whose time grows along the traces lies
    at positive wavenumber: k = f·slowness.
    """
    shape = fast_length(2 * len(samples)), fast_length(3 * samples.shape[1] // 2)
    return -np.fft.fftfreq(shape[0], spacing), np.fft.rfftfreq(shape[1], dt), np.fft.rfft2(samples, shape)


def fk_filter(samples: Array, dt: float, spacing: float, response: Callable[[Array], Array]) -> Array:
    """Multiply the f-k spectrum by `response(slowness)`, and transform back.

    Slowness is seconds per unit of `spacing`, and is positive where time grows along the traces. An
    aliased event is treated by the slowness that it appears to have. This is the fan filter of Embree,
    Burg and Backus (Geophysics 28, 1963).
    """
    wavenumbers, frequencies, spectrum = fk_spectrum(samples, dt, spacing)
    slowness = wavenumbers[:, None] / np.maximum(frequencies, 1e-6 * frequencies[1])
    shape = len(wavenumbers), fast_length(3 * samples.shape[1] // 2)
    return np.fft.irfft2(spectrum * response(slowness), shape)[: len(samples), : samples.shape[1]]


def ramp(values: Array, zero: float, one: float) -> Array:
    """A half cosine (Hann taper) from 0 at `zero` to 1 at `one`, which keeps a filter from ringing.

    `zero` and `one` are in the unit of `values`, and either may be the larger. Beyond them it is flat.
    """
    return 0.5 - 0.5 * np.cos(np.pi * np.clip((values - zero) / (one - zero), 0, 1))
