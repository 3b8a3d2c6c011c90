"""Finding ground roll in shot records, and filtering it out of the cone that it fills. The rules are our own.

Nothing here compares the phase of neighbouring traces, so spatial aliasing does no harm.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, group_rows
from seisdeck.engine.methods.signal.fk import ramp
from seisdeck.engine.methods.signal.spectra import fast_length

# Periods of the first arrivals in a window of the spectrogram: enough to resolve a third of their frequency.
_WINDOW = 6.0
# The spectrogram reaches this many times their frequency. Ground roll lies under the lesser share of it.
_HIGHEST, _HIGHEST_ROLL = 2.5, 0.8
# Rayleigh waves travel at under 0.6 of the P velocity, and seldom at under a twentieth of a refractor's.
_FASTEST, _SLOWEST = 0.6, 0.04
# The ratio of one trial speed to the next, and the fewest windows that can speak for a speed.
_STEP, _FEWEST = 1.12, 8
# Decibels over the background: of a peak that is worth removing, and where the roll is only as strong as it.
_STRONG, _EVEN = 8.0, 3.0
# The cone and the band end where the excess falls to these shares of the peak's, in decibels.
_CONE_EDGE, _BAND_EDGE = 0.4, 0.3
# No frequency is taken as weaker than this share of its window's mean: ratios of nothing mean nothing.
_QUIETEST = 0.03
_POLES = 8


class Shot(NamedTuple):
    """`samples` is (trace, sample). Each trace has a distance from the shot, and a first break in seconds."""

    samples: Array
    distances: Array
    first_breaks: Array


class GroundRoll(NamedTuple):
    """Its group speeds are lengths per second, and its frequencies hertz.

    `loudness` is its decibels over the body waves. It is small if the roll shows only by its low pitch.
    """

    slowest: float
    fastest: float
    peak: float
    highest: float
    loudness: float


def find_ground_roll(shots: Sequence[Shot], dt: float, start: float, period: float) -> GroundRoll | None:
    """The slow, low train behind the first arrivals of ungained shots, or None.

    `period` is theirs, in seconds. Each late window of each trace is compared, frequency by frequency, with
    the body waves that follow the first break. Ground roll is louder than those, or richer in low
    frequencies, over one range of speeds.
    """
    length = int(min(max(8, round(_WINDOW * period / dt)), shots[0].samples.shape[1] // 2))
    frequencies = np.fft.rfftfreq(fast_length(2 * length), dt)
    frequencies = frequencies[frequencies <= _HIGHEST / period]
    low = np.flatnonzero((frequencies > 0) & (frequencies <= min(_HIGHEST_ROLL / period, 0.4 / dt)))
    found = [_late_windows(shot, dt, start, length, len(frequencies)) for shot in shots]
    speeds, louder, richer, shapes = (np.concatenate(part) for part in zip(*found, strict=True))
    steps = np.rint(np.log(speeds) / np.log(_STEP))
    groups = [rows for rows in group_rows(steps) if len(rows) >= _FEWEST]
    if not groups or not len(low):
        return None
    loud, rich, shape = (
        np.array([np.median(one[rows], axis=0)[low] for rows in groups]) for one in (louder, richer, shapes)
    )
    # White noise is richer in low frequencies than a wavelet is, but has no peak there.
    excess = np.maximum(loud, rich * (shape.max(axis=1, keepdims=True) > 0))
    row, column = map(int, np.unravel_index(excess.argmax(), excess.shape))
    if (top := float(excess.max())) < _STRONG:
        return None
    slow, fast = _run(excess.max(axis=1), row, max(_EVEN, _CONE_EDGE * top))
    # Dispersion puts each frequency at its own speed.
    _, last = _run(excess[slow : fast + 1].max(axis=0), column, max(_EVEN, _BAND_EDGE * top))
    peak, loudness = shape[row, : last + 1].argmax(), float(loud[row].max())
    slowest, fastest = _STEP ** (steps[[groups[slow][0], groups[fast][0]]] + [-0.5, 0.5])
    band = frequencies[low]
    return GroundRoll(float(slowest), float(fastest), float(band[peak]), float(band[last]), loudness)


def remove_ground_roll(
    samples: Array, times: Array, distances: Array, slowest: float, fastest: float, corner: float
) -> Array:
    """(trace, sample) without the frequencies under `corner` hertz, between the two speeds from the shot.

    `times` are the samples', in seconds. The filter has zero phase and is 6 dB down at the corner. It fades
    in ahead of the cone and out behind it, and leaves the rest of each trace as it was.
    """
    from scipy import fft

    count, dt, cycle = len(times), float(times[1] - times[0]), 1 / corner
    length = fast_length(count + min(count, round(4 * cycle / dt)))
    passed = 1 / (1 + (np.fft.rfftfreq(length, dt) / corner) ** _POLES)
    low = fft.irfft(fft.rfft(samples, length) * passed.astype(np.float32), length)[:, :count]
    ages, ranges = times.astype(np.float32), distances.astype(np.float32)[:, None]
    # The train is some cycles long even at the shot, where the cone has no width.
    inside = np.minimum(ages - ranges / fastest + 2 * cycle, ranges / slowest + 5 * cycle - ages)
    return samples - low * ramp(inside, 0, 1.5 * cycle)


def _late_windows(shot: Shot, dt: float, start: float, length: int, bins: int) -> tuple[Array, ...]:
    """For each window that may hold ground roll: its speed, and three spectra in decibels.

    They are its level over its own trace's body waves, its shape over that of all body waves, and its shape.
    """
    hop = max(1, length // 4)
    centred = np.pad(shot.samples - shot.samples.mean(axis=1, keepdims=True), ((0, 0), (length // 2, 0)))
    frames = np.lib.stride_tricks.sliding_window_view(centred, length, axis=1)[:, ::hop]
    times = start + dt * hop * np.arange(frames.shape[1])
    power = np.abs(np.fft.rfft(frames * np.hanning(length), fast_length(2 * length))[..., :bins]) ** 2
    means = power.mean(axis=2, keepdims=True)
    share = divide(shot.first_breaks[:, None], np.maximum(times, 0), np.inf)
    early = (share >= _FASTEST) & (share <= 1) & (means[..., 0] > 0)
    late = (share < _FASTEST) & (share > _SLOWEST) & (means[..., 0] > 0) & (shot.distances[:, None] > 0)
    late &= early.any(axis=1, keepdims=True)
    if not late.any():
        return np.zeros(0), *np.zeros((3, 0, bins))
    shapes = 10 * np.log10(divide(power, means) + _QUIETEST)
    levels = np.sort(np.where(early[..., None], power + _QUIETEST * means, np.inf), axis=1)
    body = levels[np.arange(len(levels)), early.sum(axis=1) // 2]
    louder = 10 * np.log10((power / body[:, None])[late] + 1e-12)
    speeds = divide(shot.distances[:, None], times)
    return speeds[late], louder, shapes[late] - np.median(shapes[early], axis=0), shapes[late]


def _run(values: Array, peak: int, least: float) -> tuple[int, int]:
    """The first and last of the values about the peak that reach `least`."""
    under = np.flatnonzero(values < least)
    return int(under[under < peak].max(initial=-1)) + 1, int(under[under > peak].min(initial=len(values))) - 1
