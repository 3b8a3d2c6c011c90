"""Wiener deconvolution (Peacock and Treitel, Geophysics 34, 1969). Lags and lengths are in samples."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.signal.spectra import fast_length


def deconvolve(
    samples: Array, gap: int, length: int, prewhitening: float = 0.001, design: tuple[int, int] | None = None
) -> Array:
    """Remove from each trace what lags `gap` to `gap + length - 1` predict. A gap of 1 is spiking.

    Each trace has its own filter, from its autocorrelation over the `design` samples (first,
    last + 1), with lag 0 raised by the share `prewhitening`.
    """
    from seisdeck.engine.methods.signal import _deconvolution

    first, last = design or (0, samples.shape[1])
    if not (
        gap >= 1 and length >= 1 and first >= 0 and gap + length <= last - first and last <= samples.shape[1]
    ):
        cause = (
            f"a gap of {gap} and a length of {length} samples do not fit a design window of {last - first}"
        )
        raise SeisdeckError(cause, "Give them in seconds, or widen the window.")
    values = np.require(samples, np.float32, ["C", "W"])
    return _deconvolution.remove_predictable(
        values, int(gap), int(length), int(first), int(last), max(float(prewhitening), 1e-6)
    )


def shape(samples: Array, desired: Array, length: int, prewhitening: float, design: tuple[int, int]) -> Array:
    """Turn each trace's wavelet, taken to be minimum phase, into `desired`, by least squares."""
    from scipy.linalg import solve_toeplitz
    from scipy.signal import lfilter

    shaped, impulse = np.zeros(samples.shape), np.eye(1, max(length, len(desired)))[0]
    for row, correlation in enumerate(autocorrelation(samples[:, design[0] : design[1]], length)):
        if correlation[0] > 0:
            correlation[0] *= 1 + max(prewhitening, 1e-6)
            spiker = solve_toeplitz(correlation, impulse[:length])
            wavelet = lfilter([1.0], spiker / spiker[0], impulse)
            wanted = np.correlate(np.pad(desired, (0, len(wavelet) + length)), wavelet)[:length]
            shaped[row] = lfilter(solve_toeplitz(correlation, wanted) / spiker[0], [1.0], samples[row])
    return shaped


def autocorrelation(samples: Array, lags: int) -> Array:
    length = fast_length(samples.shape[1] + lags)
    return np.fft.irfft(np.abs(np.fft.rfft(samples.astype(float), length)) ** 2, length)[:, :lags]
