"""Wiener deconvolution (Peacock and Treitel, Geophysics 34, 1969). Lags and lengths are in samples."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.signal.spectra import fast_length
from seisdeck.engine.methods.validation import as_array, as_count, as_number, as_traces

# Share of the zero lag. With less, single-precision rounding can make the normal equations singular.
_LEAST_PREWHITENING = 1e-6


def deconvolve(
    samples: Array, gap: int, length: int, prewhitening: float = 0.001, design: tuple[int, int] | None = None
) -> Array:
    """Remove from each trace what lags `gap` to `gap + length - 1` predict. A gap of 1 is spiking.

    `samples` is (trace, sample), and `gap`, `length` and `design` count samples, not seconds. Each trace
    has its own filter, from its autocorrelation over the `design` samples (first, last + 1), with lag 0
    raised by the share `prewhitening`. The filter is causal and starts with +1, so an onset keeps its
    time, sign and amplitude. The result is float32, in the unit of the input. A trace that is silent in
    the design window (under 1e-35) is returned as it came.

    The method is that of Peacock and Treitel (Geophysics 34, 1969). Raises `SeisdeckError` for samples
    that are empty, not finite or not two-dimensional, and for a filter that does not fit the window.
    """
    values = as_traces("samples", samples)
    window = (0, values.shape[1]) if design is None else as_array("design", design)
    if len(window) != 2:
        raise SeisdeckError(f"design has {len(window)} values", "Give two sample numbers: (first, last + 1).")
    first, last = (_whole_samples("design", end, 0) for end in window)
    gap, length = _whole_samples("gap", gap, 1), _whole_samples("length", length, 1)
    prewhitening = as_number("prewhitening", prewhitening, minimum=0)
    # The kernel assumes finite values, so what single precision cannot hold must not reach it.
    if np.abs(values).max() <= np.finfo(np.float32).max:
        result = prediction_error(values, gap, length, prewhitening, (first, last))
        if np.isfinite(result).all():
            return result
    raise SeisdeckError("samples are too large for single precision", "Scale them down.")


def _whole_samples(name: str, value: float, minimum: int) -> int:
    """A time over a sample interval is seldom exactly whole, so rounding error is forgiven."""
    try:
        return as_count(name, round(as_number(name, value), 3), minimum=minimum)
    except SeisdeckError as error:
        raise SeisdeckError(error.cause, f"{error.fix} It counts samples, not seconds.") from None


def prediction_error(
    samples: Array, gap: int, length: int, prewhitening: float, design: tuple[int, int]
) -> Array:
    """`deconvolve` for (trace, sample) known to be finite, which spares a streamed line the checks."""
    from seisdeck.engine.methods.signal import _deconvolution

    (first, last), count = design, samples.shape[1]
    if not 0 <= first < last <= count:
        cause = f"the design window, {first} to {last}, does not lie within the {count} samples"
        raise SeisdeckError(cause, "Give it as (first, last + 1), counting from 0.")
    if min(gap, length) < 1 or gap + length > last - first:
        cause = (
            f"a gap of {gap} and a length of {length} samples do not fit a design window of {last - first}"
        )
        raise SeisdeckError(cause, "Shorten the filter, or widen the window.")
    values, whitening = np.require(samples, np.float32, ["C", "W"]), max(prewhitening, _LEAST_PREWHITENING)
    return _deconvolution.remove_predictable(values, gap, length, first, last, float(whitening))


def shape(samples: Array, desired: Array, length: int, prewhitening: float, design: tuple[int, int]) -> Array:
    """Turn each trace's wavelet, taken to be minimum phase, into `desired`, by least squares.

    `desired` is sampled like the traces, and starts at the wavelet's onset. The wavelet is the inverse of
    the trace's spiking filter, so its first sample is taken as positive. The other arguments are as for
    `deconvolve`. A trace that is silent in the design window becomes zero. This is the Wiener shaping
    filter of Robinson and Treitel (Geophysical Signal Analysis, 1980).
    """
    from scipy.linalg import solve_toeplitz
    from scipy.signal import lfilter

    shaped, impulse = np.zeros(samples.shape), np.eye(1, max(length, len(desired)))[0]
    for row, correlation in enumerate(autocorrelation(samples[:, design[0] : design[1]], length)):
        if correlation[0] > 0:
            correlation[0] *= 1 + max(prewhitening, _LEAST_PREWHITENING)
            spiker = solve_toeplitz(correlation, impulse[:length])
            wavelet = lfilter([1.0], spiker / spiker[0], impulse)
            wanted = np.correlate(np.pad(desired, (0, len(wavelet) + length)), wavelet)[:length]
            shaped[row] = lfilter(solve_toeplitz(correlation, wanted) / spiker[0], [1.0], samples[row])
    return shaped


def autocorrelation(samples: Array, lags: int) -> Array:
    """Σ x[i]·x[i + lag] for each trace, at lags of 0 to `lags - 1` samples.

    It does not wrap around and is not normalised, so its unit is the square of the samples'.
    """
    length = fast_length(samples.shape[1] + lags)
    return np.fft.irfft(np.abs(np.fft.rfft(samples.astype(float), length)) ** 2, length)[:, :lags]
