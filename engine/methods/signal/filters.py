"""Frequency filters along the last axis. Frequencies are hertz and `dt` is seconds."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import SeisdeckError


def check_band(dt: float, low: float | None, high: float | None) -> None:
    """Raise unless the corners are in order and below the Nyquist frequency."""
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
    """Butterworth filter; a corner of None or 0 is left open.

    By default it runs forward and back: arrivals keep their times, each slope has 2·`order` poles and
    the corners are 6 dB down. With `causal` it runs forward only, so nothing precedes an onset.
    """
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
    """Zero-phase removal of `frequency` and its multiples, each over `width` hertz."""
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
