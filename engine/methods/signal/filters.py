"""Frequency filters along the last axis. Frequencies are hertz and `dt` is seconds."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.validation import as_array, as_count, as_number, as_positive

# Poles on a slope. With more, the gain of a filter with the lowest corner allowed underflows to zero.
_MOST_POLES = 48


def check_band(dt: float, low: float | None, high: float | None) -> None:
    """Raise unless the corners (Hz) are in order and below the Nyquist frequency, 1/(2·`dt` seconds).

    A corner of None or 0 is open, and always passes.
    """
    nyquist = 0.5 / dt
    for corner in (low, high):
        if corner and corner >= nyquist:
            cause = f"{corner:g} Hz is not below the Nyquist frequency, {nyquist:g} Hz"
            raise SeisdeckError(cause, f"Use a frequency below {nyquist:g} Hz.")
        if corner and corner < 1e-6 * nyquist:
            raise SeisdeckError(f"{corner:g} Hz is too low to filter at", "Use 0 for no corner.")
    if low and high and low >= high:
        raise SeisdeckError(
            f"the low corner, {low:g} Hz, is not below the high one, {high:g} Hz", "Swap them."
        )


def bandpass(
    samples: Array, dt: float, low: float | None, high: float | None, order: int = 4, causal: bool = False
) -> Array:
    """Keep the frequencies from `low` to `high` hertz. A corner of None or 0 is left open.

    `samples` is one trace, or any array with time along its last axis, sampled every `dt` seconds. The
    pass band has a gain of +1. The filter is Butterworth's (Wireless Engineer 7, 1930), by the bilinear
    transform.

    By default it runs forward and back: arrivals keep their times, each slope has 2·`order` poles and the
    corners are 6 dB down. With `causal` it runs forward only, so nothing precedes an onset, and the
    corners are 3 dB down.

    Raises `SeisdeckError` for samples that are empty or not finite, and for corners that are out of order
    or not below the Nyquist frequency.
    """
    if isinstance(samples, np.ndarray) and np.iscomplexobj(samples):
        real, imaginary = (
            bandpass(part, dt, low, high, order, causal) for part in (samples.real, samples.imag)
        )
        return real + 1j * imaginary
    values = as_array("samples", samples, samples.ndim if getattr(samples, "ndim", 0) > 2 else (1, 2))
    low = None if low is None else as_number("low", low, minimum=0)
    high = None if high is None else as_number("high", high, minimum=0)
    order = as_count("order", as_number("order", order, maximum=_MOST_POLES))
    with np.errstate(over="ignore", invalid="ignore"):
        filtered = butterworth(values, as_positive("dt", dt), low, high, order, causal)
    if not np.isfinite(filtered).all():
        raise SeisdeckError("samples are too large to filter", "Scale them down.")
    return filtered


def butterworth(
    samples: Array, dt: float, low: float | None, high: float | None, order: int, causal: bool
) -> Array:
    """`bandpass` for samples that are known to be finite, which spares a streamed line two passes."""
    from scipy import signal

    check_band(dt, low, high)
    if low and high:
        sections = signal.butter(order, [low, high], "bandpass", fs=1 / dt, output="sos")
    elif corner := low or high:
        sections = signal.butter(order, corner, "highpass" if low else "lowpass", fs=1 / dt, output="sos")
    else:
        return np.array(samples)
    if causal:
        # Starting from rest at the first value keeps a DC offset from ringing.
        first = samples[..., :1]
        return signal.sosfilt(sections, samples - first) + (0 if low else first)
    return _both_ways(sections, samples, 1 / (dt * (low or high or 1)))


def notch(samples: Array, dt: float, frequency: float, width: float, harmonics: int = 1) -> Array:
    """Zero-phase removal of `frequency` hertz and its multiples, up to `harmonics` times it.

    Each notch is 6 dB down at points `width` hertz apart. Multiples from the Nyquist frequency up are
    skipped. It is the second-order notch of Orfanidis (Introduction to Signal Processing, 1996), run
    forward and back.
    """
    from scipy import signal

    check_band(dt, frequency, None)
    centres = [frequency * count for count in range(1, harmonics + 1) if frequency * count < 0.5 / dt]
    sections = np.array(
        [np.concatenate(signal.iirnotch(centre, centre / width, 1 / dt)) for centre in centres]
    )
    return _both_ways(sections, samples, 1 / (dt * width))


def _both_ways(sections: Array, samples: Array, memory: float) -> Array:
    from scipy import signal

    return signal.sosfiltfilt(sections, samples, padlen=min(samples.shape[-1] - 1, max(30, round(memory))))
