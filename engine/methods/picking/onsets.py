"""Timing the start of an arrival. Times and periods here are in samples."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, refine_peak, running_sum
from seisdeck.engine.methods.signal.spectra import dominant_frequency

_SMOOTHINGS = (0.0, 1 / 60, 1 / 30, 1 / 16)
_VISIBLE = 0.05
_CLEAR, _SYMMETRIC, _RINGING = 25.0, 0.88, 0.06
_LOW, _HIGH = 0.25, 0.55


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
    quiet, peak = np.percentile(level, 10, axis=1), level.max(axis=1)
    return first + (level > np.minimum(np.maximum(6 * quiet, 0.06 * peak), 0.7 * peak)[:, None])[
        :, first:
    ].argmax(axis=1)


def early_period(samples: Array, times: Array, period: float) -> float:
    """The dominant period of what follows `times` on each trace, starting from a rough `period`."""
    for _ in range(2):
        length = max(8, round(1.5 * period))
        # By its slope, so that ground roll close behind does not set the period.
        early = np.gradient(smooth(windows(samples, times, length), period / 30), axis=1)
        early = (early - early.mean(axis=1, keepdims=True)) * np.cos(np.linspace(0, np.pi / 2, length))
        period = float(
            np.clip(
                1 / dominant_frequency(np.pad(early, ((0, 0), (0, 7 * length))), 1.0), period / 3, 2 * period
            )
        )
    return max(4.0, period)


def rise(energy: Array, ahead: int, behind: int, floor: Array | float) -> Array:
    """The log of the energy just after each sample over that before it.

    "Before" is the stronger of the recent level and the loudest so far, so that an arrival which
    follows another one scores low however strong it is.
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
    before = np.maximum(before, 0.5 * np.maximum.accumulate(before, axis=-1))
    return np.log(np.maximum(divide(after + floor, before + floor, 1.0), 1e-3))


def prominence(samples: Array, times: Array, period: float) -> Array:
    """The largest swing in the cycle after each time, over the RMS of that trace's quietest stretch."""
    samples, length = smooth(samples, period / 16), min(max(32, round(2 * period)), samples.shape[1] // 4)
    power = np.concatenate([np.zeros((len(samples), 1)), np.cumsum(samples**2, axis=1)], axis=1)
    quiet = np.sqrt(np.maximum((power[:, length:] - power[:, :-length]).min(axis=1), 0) / length)
    return divide(np.abs(windows(samples, times, round(period))).max(axis=1), quiet, 1e9)


def first_swing(trace: Array, guess: float, period: float) -> int:
    """The sign of the first clear swing after `guess`."""
    start = int(np.clip(guess - period / 8, 1, len(trace) - 1))
    quiet = trace[max(0, int(start - period / 2)) : start]
    swing = trace[start : int(start + 0.9 * period) + 1] - quiet[-max(1, int(period / 4)) :].mean()
    level = min(max(4 * quiet.std(), 0.08 * np.abs(swing).max()), 0.8 * np.abs(swing).max())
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
        best = found if found.clarity > 1.15 * best.clarity else best
        if best.clarity >= _CLEAR:
            break
    return best._replace(time=best.time + first)


def _first_crest(trace: Array, guess: float, period: float) -> tuple[int, float]:
    """The first crest that stands well out, and the trough before it. Later ones are often higher."""
    start = int(np.clip(guess - period / 4, 0, len(trace) - 3))
    stop = max(start + 3, int(guess + 0.55 * period) + 1)
    ahead = trace[max(0, int(start - period)) : start + 1]
    lobe = trace[start:stop] - np.minimum.accumulate(trace[start:stop])
    crests = np.flatnonzero(np.diff(lobe, append=-np.inf) <= 0)
    crest = int(crests[lobe[crests] >= min(max(5 * ahead.std(), 0.12 * lobe.max()), 0.7 * lobe.max())][0])
    fallen = np.flatnonzero(lobe[crest:] < 0.7 * np.maximum.accumulate(lobe[crest:]))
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
        end = max(1, int(foot - period / 20) + 1)
        base = float(np.median(trace[max(0, int(end - period / 5) - 1) : end]))
    quiet = trace[max(0, int(end - 1.5 * period)) : end]
    noise = max(float(quiet.std()), 1e-9 * height)
    if len(quiet) < period / 4 and abs(quiet[-1] - np.median(trace)) > 1e-6 * height and quiet.any():
        # A few samples at the start of a record say little about its noise.
        noise = max(noise, float(np.median(np.abs(np.diff(trace, 2)))) / 1.65)
    sharp = end - 1 + int(np.argmax(trace[end - 1 :] - base > 5 * noise))
    if blur == 0 and 15 * noise < slope and sharp < crest and trace[sharp + 1] > trace[sharp]:
        # Two samples well clear of the noise time it, free of any arrival close behind.
        turn, (one, two) = 2 * np.pi / max(period, 6), trace[sharp : sharp + 2] - base
        exact = sharp - min(1.0, np.arctan2(one * np.sin(turn), two - one * np.cos(turn)) / turn)
        if abs(exact - foot) < max(1.0, period / 16):
            return Onset(exact, 0.05 + noise / slope, height / noise)
    cycle = float(np.abs(trace[end : int(end + period) + 2] - base).max(initial=height))
    visible = min(_VISIBLE * cycle, _HIGH * height)
    level = min(max(visible, 2.5 * noise, slope * np.hypot(1.0, 1.6 * blur)), _HIGH * height)
    seen = _crossing(trace, crest, base + level) - (level - visible) / slope - _VISIBLE * period / (2 * np.pi)
    return Onset(seen, float(np.hypot(1.5 * noise / slope, 0.15 * (low - foot))), height / noise)


def _crossing(trace: Array, crest: int, level: float) -> float:
    """Where the trace last rose through a level before `crest`."""
    under = np.flatnonzero(trace[:crest] < level)
    if len(under) == 0 or trace[crest] <= level:
        return 0.0
    at = under[-1]
    return float(at + (level - trace[at]) / (trace[at + 1] - trace[at]))


def snap(trace: Array, guess: float, period: float) -> float:
    """The onset nearest to `guess`, whichever way it swings."""
    guess = float(np.clip(guess, 0, len(trace) - 1))
    return find_onset(
        first_swing(smooth(trace, period / 30), guess - period / 6, period) * trace, guess, period
    ).time


def symmetric_peak(wavelet: Array, guess: float, period: float) -> float | None:
    """The main peak within a period of `guess`, if the wavelet is zero-phase about it. Else None."""
    first, half = max(0, round(guess - period)), max(2, round(0.8 * period))
    centre = refine_peak(wavelet, first + int(np.abs(wavelet[first : round(guess + period) + 1]).argmax()))
    around = windows(wavelet[None], np.array([centre - 2 * half]), 4 * half + 1)[0]
    before, core, after = np.split(around, [half, 3 * half + 1])
    # A causal wavelet can look even about its largest swing, but only it rings on afterwards.
    rings = after @ after - before @ before > _RINGING * (core @ core)
    return centre if divide(core @ core[::-1], core @ core) > _SYMMETRIC and not rings else None
