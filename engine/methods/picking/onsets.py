"""Timing the start of an arrival. Times and periods here are in samples, and arrays are (trace, sample).

The rules are our own, except where a source is given. Every window is a share of the arrival's period.
"""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, refine_peak, running_sum
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# In periods: the first takes out sample-to-sample noise alone, the second all that is above the signal.
LIGHT_SMOOTHING, HEAVY_SMOOTHING = 1 / 30, 1 / 16
# In periods after a guess: a first swing comes within a cycle.
_SWING_REACH = 0.9
# In periods: enough of an arrival to show its period, and the half-width of a wavelet's three main lobes.
_EARLY_LENGTH, WAVELET_CORE = 1.5, 0.8
# Even a record that is mostly signal is quiet for this share of its length, in percent.
_QUIET_PERCENTILE = 10
# A zero-phase wavelet matches its mirror image this well, and has at most this share of its energy
# more after its core than before it.
_SYMMETRIC, _RINGING = 0.88, 0.06


class _Threshold(NamedTuple):
    """A level that signal passes: some multiple of the noise, kept within two shares of the peak.

    The floor ignores faint precursors on a clean trace. The ceiling lets a noisy one pass at all.
    """

    noise_levels: float
    floor: float
    ceiling: float

    def level(self, noise: Array | float, peak: Array | float) -> Array:
        return np.minimum(np.maximum(self.noise_levels * noise, self.floor * peak), self.ceiling * peak)


# For a trace's running loudness, and for the sign of a swing.
_LOUD, _SWING = _Threshold(6, 0.06, 0.7), _Threshold(4, 0.08, 0.8)


class Reading(NamedTuple):
    """How an onset is read: at the share `visible` of the first cycle's amplitude. A gradual arrival gets
    there ahead of its straight flank, and is taken to have started `toe` times that much earlier still.
    """

    visible: float
    toe: float


# For a stack or a single arrival, and for the first breaks of a shot, where the ground has rounded the start.
ABRUPT, GRADUAL = Reading(0.05, 0.0), Reading(0.065, 1.5)


class Onset(NamedTuple):
    """`clarity` is the first lobe's height over the RMS noise ahead of it."""

    time: float
    error: float
    clarity: float


def smooth(samples: Array, width: float) -> Array:
    """Gaussian smoothing with a deviation of `width` samples, which does not ring ahead of an onset."""
    if width < 0.4:
        return samples
    from seisdeck.engine.methods.picking import _timing

    samples = np.asarray(samples)
    smoothed = _timing.smooth_rows(as_rows(samples), float(width)).reshape(samples.shape)
    return smoothed.astype(np.result_type(samples, np.float32), copy=False)


def as_rows(samples: Array) -> Array:
    """Any array as the one type that the kernels are compiled for, with its last axis along the rows."""
    return np.require(samples, float, ["C", "W"]).reshape(-1, np.shape(samples)[-1])


def windows(samples: Array, starts: Array, length: int) -> Array:
    """`length` samples of each trace from its own fractional start; the end values fill in outside."""
    at = np.clip(np.asarray(starts, float)[..., None] + np.arange(length), 0, samples.shape[-1] - 1)
    below = np.minimum(at.astype(int), samples.shape[-1] - 2)
    rows, fraction = np.arange(len(samples))[:, None], at - below
    return samples[rows, below] * (1 - fraction) + samples[rows, below + 1] * fraction


def rough_onsets(samples: Array, period: float, first: int = 0) -> Array:
    """The first sample, from `first` on, at which each trace is plainly louder than its quiet parts."""
    level = running_sum(
        np.abs(samples - np.median(samples, axis=1, keepdims=True)), max(2, round(period / 2))
    )
    quiet, peak = np.percentile(level, _QUIET_PERCENTILE, axis=1), level.max(axis=1)
    return first + (level > _LOUD.level(quiet, peak)[:, None])[:, first:].argmax(axis=1)


def early_period(samples: Array, times: Array, period: float) -> float:
    """The dominant period, in samples, of what follows `times` on each trace, from a rough `period`."""
    for _ in range(2):
        length = max(8, round(_EARLY_LENGTH * period))
        # By its slope, so that ground roll close behind does not set the period.
        early = np.gradient(smooth(windows(samples, times, length), period * LIGHT_SMOOTHING), axis=1)
        early = (early - early.mean(axis=1, keepdims=True)) * np.cos(np.linspace(0, np.pi / 2, length))
        period = float(
            np.clip(
                1 / dominant_frequency(np.pad(early, ((0, 0), (0, 7 * length))), 1.0), period / 3, 2 * period
            )
        )
    return max(4.0, period)


def rise(
    energy: Array,
    ahead: int,
    behind: int,
    floor: Array | float,
    at: Array | None = None,
    opening: float = 0.0,
) -> Array:
    """The natural log of the energy in `ahead` samples after each one over that in `behind` samples before
    it, for every sample or for those `at`.

    It is the energy ratio of Coppens (Geophysical Prospecting 33, 1985), except that "before" is the
    stronger of the recent level and the loudest so far. So an arrival which follows another one scores low
    however strong it is. Near the start, "before" is at least the share `opening` of the level so far.
    """
    from seisdeck.engine.methods.picking import _paths

    floors = as_rows(np.broadcast_to(floor, (*energy.shape[:-1], 1))).ravel()
    at = np.arange(energy.shape[-1]) if at is None else at
    return np.log(_paths.energy_ratios(as_rows(energy), ahead, behind, floors, at, opening)).reshape(
        *energy.shape[:-1], -1
    )


def prominence(samples: Array, times: Array, period: float) -> Array:
    """The largest swing in the cycle after each time, over the RMS of that trace's quietest stretch."""
    # The smoothing leaves nothing that needs finer sampling than this.
    step = max(1, min(int(period * HEAVY_SMOOTHING), samples.shape[1] // 32))
    whole = samples.shape[1] // step * step
    samples = np.mean([samples[:, at:whole:step] for at in range(step)], axis=0)
    times, period = times / step, period / step
    samples = smooth(samples, period * HEAVY_SMOOTHING)
    length = min(max(32 // step, round(2 * period)), samples.shape[1] // 4)
    power = np.concatenate([np.zeros((len(samples), 1)), np.cumsum(samples**2, axis=1)], axis=1)
    quiet = np.sqrt(np.maximum((power[:, length:] - power[:, :-length]).min(axis=1), 0) / length)
    return divide(np.abs(windows(samples, times, round(period))).max(axis=1), quiet, 1e9)


def first_swing(trace: Array, guess: float, period: float) -> int:
    """The sign of the first clear swing after sample `guess`: 1 is toward positive values."""
    start = int(np.clip(guess - period / 8, 1, len(trace) - 1))
    quiet = trace[max(0, int(start - period / 2)) : start]
    swing = trace[start : int(start + _SWING_REACH * period) + 1] - quiet[-max(1, int(period / 4)) :].mean()
    level = _SWING.level(quiet.std(), np.abs(swing).max())
    return 1 if swing[np.argmax(np.abs(swing) >= level)] >= 0 else -1


def find_onset(
    trace: Array, guess: float, period: float, blur: float = 0.0, reading: Reading = ABRUPT
) -> Onset:
    """Where the first upward swing near `guess` leaves the noise.

    That is where it becomes visible, by the `reading`, less the time that a sine takes to get there.
    Where noise, sampling or smoothing hides that level the flank is extended down to it, so the time
    does not drift with them. `blur` is any smoothing that the trace has had already.
    """
    return Onset(
        *find_onsets(np.asarray(trace)[None], np.array([guess]), period, blur, reading)[:, 0].tolist()
    )


def find_onsets(
    traces: Array, guesses: Array, period: float, blur: float = 0.0, reading: Reading = ABRUPT
) -> Array:
    """`find_onset` for every trace: one row each of times, errors and clarity."""
    from seisdeck.engine.methods.picking import _timing

    return _timing.onsets(as_rows(traces), as_rows(guesses)[0], float(period), float(blur), *reading)


def snap(trace: Array, guess: float, period: float, reading: Reading = ABRUPT) -> float:
    """The onset nearest to `guess`, in samples, whichever way it swings."""
    guess = float(np.clip(guess, 0, len(trace) - 1))
    sign = first_swing(smooth(trace, period * LIGHT_SMOOTHING), guess - period / 6, period)
    return find_onset(sign * trace, guess, period, reading=reading).time


def symmetric_peak(wavelet: Array, guess: float, period: float) -> float | None:
    """The sample of the main peak near `guess`, if the wavelet is zero-phase about it. Else None."""
    first, half = max(0, round(guess - period)), max(2, round(WAVELET_CORE * period))
    centre = refine_peak(wavelet, first + int(np.abs(wavelet[first : round(guess + period) + 1]).argmax()))
    around = windows(wavelet[None], np.array([centre - 2 * half]), 4 * half + 1)[0]
    before, core, after = np.split(around, [half, 3 * half + 1])
    # A causal wavelet can look even about its largest swing, but only it rings on afterwards.
    rings = after @ after - before @ before > _RINGING * (core @ core)
    return centre if divide(core @ core[::-1], core @ core) > _SYMMETRIC and not rings else None
