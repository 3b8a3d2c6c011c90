"""Timing the start of an arrival. Times and periods here are in samples, and arrays are (trace, sample).

The rules are our own, except where a source is given. Every window is a share of the arrival's period.
"""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, refine_peak, running_sum
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# Smoothings tried in turn, in periods. Each blurs the onset, so a wider one must raise the clarity by
# the second factor, and none is tried once the clarity reaches the third.
_SMOOTHINGS, _WORTH_SMOOTHING, _CLEAR = (0.0, 1 / 60, 1 / 30, 1 / 16), 1.15, 25.0
# In periods: the first takes out sample-to-sample noise alone, the second all that is above the signal.
LIGHT_SMOOTHING, _HEAVY_SMOOTHING = 1 / 30, 1 / 16
# The share of the first cycle's amplitude at which the eye sees a trace leave its base line.
_VISIBLE = 0.05
# Shares of the first lobe's height between which its flank is nearly straight.
_LOW, _HIGH = 0.25, 0.55
# An onset's error: the time for the flank to climb this many noise levels, and this share of the
# stretch over which the flank was extended. One timed from two samples is good to the last, in samples.
_ERROR_NOISE, _ERROR_EXTENSION, _ERROR_SHARP = 1.5, 0.15, 0.05
# In noise levels: the least height that can be read, one that noise never reaches, and the rise per
# sample that makes an onset sharp enough to time from two samples.
_READABLE, _UNMISTAKABLE, _SHARP = 2.5, 5.0, 15.0
# A Gaussian's tail lifts a trace this many deviations ahead of its onset.
_BLUR_REACH = 1.6
# The median size of white noise's second differences, in its standard deviations: 0.6745·√6.
_SECOND_DIFFERENCE = 1.65
# A lobe has ended when it has fallen to this share of its height; smaller dips are noise on it.
_FALLEN = 0.7
# In periods after a guess: a first crest comes by just over half a cycle, and a first swing by a whole one.
_CREST_REACH, _SWING_REACH = 0.55, 0.9
# In periods: the base line is read over the second length, and the noise over the third. Both end a
# margin before the flank's foot, so as to hold none of the arrival.
_FOOT_MARGIN, _BASE_LENGTH, _QUIET_LENGTH = 1 / 20, 1 / 5, 1.5
# In periods: enough of an arrival to show its period, and the half-width of a wavelet's three main lobes.
_EARLY_LENGTH, WAVELET_CORE = 1.5, 0.8
# Even a record that is mostly signal is quiet for this share of its length, in percent.
_QUIET_PERCENTILE = 10
# A zero-phase wavelet matches its mirror image this well, and has at most this share of its energy
# more after its core than before it.
_SYMMETRIC, _RINGING = 0.88, 0.06
# The most that an arrival is taken to lose against the loudest level before it, and the least ratio scored.
_ECHO, _LEAST_RATIO = 0.5, 1e-3


class _Threshold(NamedTuple):
    """A level that signal passes: some multiple of the noise, kept within two shares of the peak.

    The floor ignores faint precursors on a clean trace. The ceiling lets a noisy one pass at all.
    """

    noise_levels: float
    floor: float
    ceiling: float

    def level(self, noise: Array | float, peak: Array | float) -> Array:
        return np.minimum(np.maximum(self.noise_levels * noise, self.floor * peak), self.ceiling * peak)


# For a trace's running loudness, for the sign of a swing, and for the height of a lobe. A sign can be
# read from less than a time can.
_LOUD, _SWING, _LOBE = _Threshold(6, 0.06, 0.7), _Threshold(4, 0.08, 0.8), _Threshold(5, 0.12, 0.7)


class Onset(NamedTuple):
    """`clarity` is the first lobe's height over the RMS noise ahead of it."""

    time: float
    error: float
    clarity: float


def smooth(samples: Array, width: float) -> Array:
    """Gaussian smoothing with a deviation of `width` samples, which does not ring ahead of an onset."""
    if width < 0.4:
        return samples
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(samples, width, axis=-1, mode="reflect")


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


def rise(energy: Array, ahead: int, behind: int, floor: Array | float) -> Array:
    """The natural log of the energy in `ahead` samples after each one over that in `behind` samples before
    it.

    It is the energy ratio of Coppens (Geophysical Prospecting 33, 1985), except that "before" is the
    stronger of the recent level and the loudest so far. So an arrival which follows another one scores low
    however strong it is.
    """
    count = energy.shape[-1]
    total = np.concatenate(
        [np.zeros((*energy.shape[:-1], 1)), np.cumsum(energy, axis=-1, dtype=float)], axis=-1
    )
    at = np.arange(count)
    last, first = np.minimum(at + ahead, count), np.maximum(at - behind, 0)
    after = (total[..., last] - total[..., at]) / ahead
    # What lies before the record is taken to be as quiet as its quietest stretch.
    quiet = (running_sum(energy, behind) / running_sum(np.ones(count), behind)).min(axis=-1, keepdims=True)
    missing = np.minimum(behind - (at - first), behind / 4)
    before = (total[..., at] - total[..., first] + quiet * missing) / (at - first + missing)
    before = np.maximum(before, _ECHO * np.maximum.accumulate(before, axis=-1))
    return np.log(np.maximum(divide(after + floor, before + floor, 1.0), _LEAST_RATIO))


def prominence(samples: Array, times: Array, period: float) -> Array:
    """The largest swing in the cycle after each time, over the RMS of that trace's quietest stretch."""
    samples, length = (
        smooth(samples, period * _HEAVY_SMOOTHING),
        min(max(32, round(2 * period)), samples.shape[1] // 4),
    )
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


def find_onset(trace: Array, guess: float, period: float, blur: float = 0.0) -> Onset:
    """Where the first upward swing near `guess` leaves the noise.

    That is where it reaches 5% of the first cycle's amplitude, less the time that a sine takes to
    get there. Where noise, sampling or smoothing hides that level the flank is extended down to it,
    so the time does not drift with them. `blur` is any smoothing that the trace has had already.
    """
    first = int(np.clip(guess - 2 * period, 0, max(0, len(trace) - 4)))
    part, guess = np.asarray(trace[first : max(first + 4, int(guess + 1.5 * period))], float), guess - first
    best = Onset(guess, period / 2, 0.0)
    for share in _SMOOTHINGS:
        found = _flank(smooth(part, share * period), guess, period, float(np.hypot(blur, share * period)))
        best = found if found.clarity > _WORTH_SMOOTHING * best.clarity else best
        if best.clarity >= _CLEAR:
            break
    return best._replace(time=best.time + first)


def _first_crest(trace: Array, guess: float, period: float) -> tuple[int, float]:
    """The first crest that stands well out, and the trough before it. Later ones are often higher."""
    start = int(np.clip(guess - period / 4, 0, len(trace) - 3))
    stop = max(start + 3, int(guess + _CREST_REACH * period) + 1)
    ahead = trace[max(0, int(start - period)) : start + 1]
    lobe = trace[start:stop] - np.minimum.accumulate(trace[start:stop])
    crests = np.flatnonzero(np.diff(lobe, append=-np.inf) <= 0)
    crest = int(crests[lobe[crests] >= _LOBE.level(ahead.std(), lobe.max())][0])
    fallen = np.flatnonzero(lobe[crest:] < _FALLEN * np.maximum.accumulate(lobe[crest:]))
    crest += int(lobe[crest : crest + fallen[0] if len(fallen) else None].argmax())
    return start + crest, float(trace[start + crest] - lobe[crest])


def _flank(trace: Array, guess: float, period: float, blur: float) -> Onset:
    crest, base = _first_crest(trace, guess, period)
    for _ in range(2):
        height = trace[crest] - base
        low, high = (_crossing(trace, crest, base + share * height) for share in (_LOW, _HIGH))
        if not (height > 0 and high > low):
            return Onset(guess, period / 2, 0.0)
        slope = (_HIGH - _LOW) * height / (high - low)
        foot = low - _LOW * height / slope
        end = max(1, int(foot - _FOOT_MARGIN * period) + 1)
        base = float(np.median(trace[max(0, int(end - _BASE_LENGTH * period) - 1) : end]))
    quiet = trace[max(0, int(end - _QUIET_LENGTH * period)) : end]
    noise = max(float(quiet.std()), 1e-9 * height)
    if len(quiet) < period / 4 and abs(quiet[-1] - np.median(trace)) > 1e-6 * height and quiet.any():
        # A few samples at the start of a record say little about its noise.
        noise = max(noise, float(np.median(np.abs(np.diff(trace, 2)))) / _SECOND_DIFFERENCE)
    sharp = end - 1 + int(np.argmax(trace[end - 1 :] - base > _UNMISTAKABLE * noise))
    if blur == 0 and _SHARP * noise < slope and sharp < crest and trace[sharp + 1] > trace[sharp]:
        # Two samples well clear of the noise time it, free of any arrival close behind.
        turn, (one, two) = 2 * np.pi / max(period, 6), trace[sharp : sharp + 2] - base
        exact = sharp - min(1.0, np.arctan2(one * np.sin(turn), two - one * np.cos(turn)) / turn)
        if abs(exact - foot) < max(1.0, period * _HEAVY_SMOOTHING):
            return Onset(exact, _ERROR_SHARP + noise / slope, height / noise)
    cycle = float(np.abs(trace[end : int(end + period) + 2] - base).max(initial=height))
    visible = min(_VISIBLE * cycle, _HIGH * height)
    level = min(max(visible, _READABLE * noise, slope * np.hypot(1.0, _BLUR_REACH * blur)), _HIGH * height)
    seen = _crossing(trace, crest, base + level) - (level - visible) / slope - _VISIBLE * period / (2 * np.pi)
    return Onset(
        seen, float(np.hypot(_ERROR_NOISE * noise / slope, _ERROR_EXTENSION * (low - foot))), height / noise
    )


def _crossing(trace: Array, crest: int, level: float) -> float:
    """Where the trace last rose through a level before `crest`."""
    under = np.flatnonzero(trace[:crest] < level)
    if len(under) == 0 or trace[crest] <= level:
        return 0.0
    at = under[-1]
    return float(at + (level - trace[at]) / (trace[at + 1] - trace[at]))


def snap(trace: Array, guess: float, period: float) -> float:
    """The onset nearest to `guess`, in samples, whichever way it swings."""
    guess = float(np.clip(guess, 0, len(trace) - 1))
    return find_onset(
        first_swing(smooth(trace, period * LIGHT_SMOOTHING), guess - period / 6, period) * trace,
        guess,
        period,
    ).time


def symmetric_peak(wavelet: Array, guess: float, period: float) -> float | None:
    """The sample of the main peak near `guess`, if the wavelet is zero-phase about it. Else None."""
    first, half = max(0, round(guess - period)), max(2, round(WAVELET_CORE * period))
    centre = refine_peak(wavelet, first + int(np.abs(wavelet[first : round(guess + period) + 1]).argmax()))
    around = windows(wavelet[None], np.array([centre - 2 * half]), 4 * half + 1)[0]
    before, core, after = np.split(around, [half, 3 * half + 1])
    # A causal wavelet can look even about its largest swing, but only it rings on afterwards.
    rings = after @ after - before @ before > _RINGING * (core @ core)
    return centre if divide(core @ core[::-1], core @ core) > _SYMMETRIC and not rings else None
