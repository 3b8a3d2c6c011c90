"""Gain: scalings that make weak arrivals visible. All work on (trace, sample)."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum

# Blocks in a window of the median gain: at the usual window, each is about a period long.
_BLOCKS = 9
# No block is left louder than this, or a gap between a synthetic's events would set the gain.
_MOST_CONTRAST = 12.0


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


def median_gain(samples: Array, length: int, live: Array | None = None) -> Array:
    """As `agc`, but over the median level in a window of `length` samples. The rule is our own.

    A burst that fills less than half the window casts no shadow on its neighbours, and strong reflections
    stay strong. Levels are the RMS of short blocks, and the gain is interpolated between them.
    """
    count, size = samples.shape[1], max(1, round(length / _BLOCKS))
    starts = np.arange(0, max(1, count - size // 2), size)
    counts = np.add.reduceat(samples != 0 if live is None else live, starts, axis=1, dtype=np.int32)
    energy = divide(np.add.reduceat(np.square(samples, dtype=float), starts, axis=1), counts, np.nan)
    padded = np.pad(energy, ((0, 0), (_BLOCKS // 2, _BLOCKS // 2)), constant_values=np.nan)
    around = np.sort(np.lib.stride_tricks.sliding_window_view(padded, _BLOCKS, axis=1), axis=2)
    known = np.isfinite(around).sum(axis=2, keepdims=True)
    middle, top = (np.take_along_axis(around, at, 2)[..., 0] for at in ((known - 1) // 2, known - 1))
    levels = np.sqrt(np.nan_to_num(np.maximum(middle, top / _MOST_CONTRAST**2)))
    # The floor keeps rounding error in silent stretches from being raised to full scale.
    levels = np.maximum(levels, 1e-6 * levels.max(axis=1, keepdims=True)).astype(np.float32)
    at = np.clip((np.arange(count) - (size - 1) / 2) / size, 0, len(starts) - 1)
    left, share = at.astype(int), (at % 1).astype(np.float32)
    right = np.minimum(left + 1, len(starts) - 1)
    return divide(samples, levels[:, left] * (1 - share) + levels[:, right] * share)
