"""Gain: scalings that make weak arrivals visible. All work on (trace, sample)."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum


def agc(samples: Array, length: int, live: Array | None = None) -> Array:
    """Automatic gain control: each sample over the RMS of the live samples around it.

    The window is centred, `length` samples long, and cut short at the ends. `live` is False where a
    sample is muted, and such samples must be zero. The result has no unit and keeps its sign. This is the
    RMS gain of Yilmaz (Seismic Data Analysis, 2001), with a window that slides.
    """
    energy = np.maximum(running_sum(np.square(samples, dtype=float), length), 0)
    counts = running_sum(np.ones(samples.shape[-1]) if live is None else live, length)
    # The floor keeps rounding error in silent stretches from being raised to full scale.
    floor = 1e-12 * energy.max(axis=-1, keepdims=True)
    return divide(samples, np.sqrt(divide(np.maximum(energy, floor), counts)))


def time_power(samples: Array, times: Array, power: float) -> Array:
    """Samples times t to the `power`, `times` being seconds from the shot.

    A power of 2 makes up for spreading and absorption (Claerbout, Imaging the Earth's Interior, 1985).
    Samples up to the shot become zero, unless the power is 0.
    """
    return samples * np.where(times > 0, np.maximum(times, 1e-9) ** power, float(power == 0))


def balance(samples: Array, live: Array | None = None) -> Array:
    """Each trace over the RMS of its live samples, so that the result has no unit and an RMS of 1.

    `live` is False where a sample is muted, and such samples must be zero. A silent trace stays silent.
    This is the trace balancing of Yilmaz (Seismic Data Analysis, 2001).
    """
    counts = samples.shape[-1] if live is None else live.sum(axis=-1, keepdims=True)
    energy = np.square(samples, dtype=float).sum(axis=-1, keepdims=True)
    return divide(samples, np.sqrt(divide(energy, counts)))
