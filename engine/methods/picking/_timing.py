"""The compiled loops behind `onsets`. Times and periods are in samples."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods._compiling import kernel

# Smoothings tried in turn, in periods. Each blurs the onset, so a wider one must raise the clarity by
# the second factor, and none is tried once the clarity reaches the third.
_SMOOTHINGS, _WORTH_SMOOTHING, _CLEAR = (0.0, 1 / 60, 1 / 30, 1 / 16), 1.15, 25.0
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
# In periods: the base line is read over the second length, and the noise over the third. Both end a
# margin before the flank's foot, so as to hold none of the arrival.
_FOOT_MARGIN, _BASE_LENGTH, _QUIET_LENGTH = 1 / 20, 1 / 5, 1.5
# In periods after a guess: a first crest comes by just over half a cycle.
_CREST_REACH = 0.55
# A lobe counts from this many noise levels, kept between two shares of the highest one. The floor ignores
# faint precursors on a clean trace, and the ceiling lets a noisy one pass at all.
_LOBE_NOISE, _LOBE_FLOOR, _LOBE_CEILING = 5.0, 0.12, 0.7


@kernel
def median(values: Array) -> float:
    """By Shell's sort, which compiles in a fraction of the time that np.median takes."""
    ordered, count = values.copy(), len(values)
    gap = count
    while gap > 1:
        gap = max(1, gap // 3)
        for at in range(gap, count):
            value, place = ordered[at], at
            while place >= gap and ordered[place - gap] > value:
                ordered[place] = ordered[place - gap]
                place -= gap
            ordered[place] = value
    return (ordered[(count - 1) // 2] + ordered[count // 2]) / 2


@kernel
def _deviation(values: Array) -> float:
    mean, power = 0.0, 0.0
    for value in values:
        mean += value - values[0]
    mean = values[0] + mean / len(values)
    for value in values:
        power += (value - mean) ** 2
    return np.sqrt(power / len(values))


@kernel
def _smooth(trace: Array, width: float, smoothed: Array) -> None:
    """A Gaussian cut at four deviations, with the trace mirrored at its ends."""
    count, reach = len(trace), int(4 * width + 0.5) if width >= 0.4 else 0
    weights, padded, total = np.empty(2 * reach + 1), np.empty(count + 2 * reach), 0.0
    for tap in range(len(weights)):
        weights[tap] = np.exp(-0.5 * ((tap - reach) / max(width, 0.4)) ** 2)
        total += weights[tap]
    for at in range(len(padded)):
        source = at - reach
        if not 0 <= source < count:
            source %= 2 * count
            source = min(source, 2 * count - 1 - source)
        padded[at] = trace[source]
    for at in range(count):
        smoothed[at] = 0.0
    for tap in range(len(weights)):
        weight, shifted = weights[tap] / total, padded[tap:]
        for at in range(count):
            smoothed[at] += weight * shifted[at]


@kernel
def smooth_rows(traces: Array, width: float) -> Array:
    smoothed = np.empty(traces.shape)
    for row in range(len(traces)):
        _smooth(traces[row], width, smoothed[row])
    return smoothed


@kernel
def onsets(traces: Array, guesses: Array, period: float, blur: float, seen_at: float, toe: float) -> Array:
    found = np.empty((3, len(traces)))
    for row in range(len(traces)):
        first = int(max(0, min(guesses[row] - 2 * period, traces.shape[1] - 4)))
        part = traces[row, first : max(first + 4, int(guesses[row] + 1.5 * period))]
        guess, smoothed = guesses[row] - first, np.empty(len(part))
        best = (guess, period / 2, 0.0)
        for share in _SMOOTHINGS:
            _smooth(part, share * period, smoothed)
            tried = _flank(smoothed, guess, period, np.hypot(blur, share * period), seen_at, toe)
            if tried[2] > _WORTH_SMOOTHING * best[2]:
                best = tried
            if best[2] >= _CLEAR:
                break
        found[0, row], found[1, row], found[2, row] = best[0] + first, best[1], best[2]
    return found


@kernel
def _first_crest(trace: Array, guess: float, period: float) -> tuple[int, float]:
    """The first crest that stands well out, and the trough before it. Later ones are often higher."""
    start = int(max(0, min(guess - period / 4, len(trace) - 3)))
    stop = min(len(trace), max(start + 3, int(guess + _CREST_REACH * period) + 1))
    lobe, trough, peak = np.empty(stop - start), trace[start], 0.0
    for at in range(len(lobe)):
        trough = min(trough, trace[start + at])
        lobe[at] = trace[start + at] - trough
        peak = max(peak, lobe[at])
    noise = _deviation(trace[max(0, int(start - period)) : start + 1])
    level, crest = min(max(_LOBE_NOISE * noise, _LOBE_FLOOR * peak), _LOBE_CEILING * peak), 0
    while crest + 1 < len(lobe) and lobe[crest] < level:
        crest += 1
    for at in range(crest, len(lobe)):
        if lobe[at] < _FALLEN * lobe[crest]:
            break
        if lobe[at] > lobe[crest]:
            crest = at
    return start + crest, trace[start + crest] - lobe[crest]


@kernel
def _crossing(trace: Array, crest: int, level: float) -> float:
    """Where the trace last rose through a level before `crest`."""
    if trace[crest] > level:
        for at in range(crest - 1, -1, -1):
            if trace[at] < level:
                return at + (level - trace[at]) / (trace[at + 1] - trace[at])
    return 0.0


@kernel
def _noise(trace: Array, end: int, period: float, height: float) -> float:
    """The RMS noise ahead of sample `end`."""
    quiet = trace[max(0, int(end - _QUIET_LENGTH * period)) : end]
    deviation = _deviation(quiet)
    noise, silent = max(deviation, 1e-9 * height), deviation == 0 and quiet[0] == 0
    if (
        len(quiet) < period / 4
        and len(trace) > 2
        and not silent
        and abs(quiet[-1] - median(trace)) > 1e-6 * height
    ):
        # A few samples at the start of a record say little about its noise.
        bends = np.empty(len(trace) - 2)
        for at in range(len(bends)):
            bends[at] = abs(trace[at] - 2 * trace[at + 1] + trace[at + 2])
        noise = max(noise, median(bends) / _SECOND_DIFFERENCE)
    return noise


@kernel
def _flank(
    trace: Array, guess: float, period: float, blur: float, seen_at: float, toe: float
) -> tuple[float, float, float]:
    """The time, error and clarity of the first lobe."""
    crest, base = _first_crest(trace, guess, period)
    for _ in range(2):
        height = trace[crest] - base
        low, high = (
            _crossing(trace, crest, base + _LOW * height),
            _crossing(trace, crest, base + _HIGH * height),
        )
        if not (height > 0 and high > low):
            return guess, period / 2, 0.0
        slope = (_HIGH - _LOW) * height / (high - low)
        foot = low - _LOW * height / slope
        end = max(1, int(foot - _FOOT_MARGIN * period) + 1)
        base = median(trace[max(0, int(end - _BASE_LENGTH * period) - 1) : end])
    noise, sharp = _noise(trace, end, period, height), end - 1
    while sharp < crest and trace[sharp] - base <= _UNMISTAKABLE * noise:
        sharp += 1
    if blur == 0 and _SHARP * noise < slope and sharp < crest and trace[sharp + 1] > trace[sharp]:
        # Two samples well clear of the noise time it, free of any arrival close behind.
        turn, one, two = 2 * np.pi / max(period, 6.0), trace[sharp] - base, trace[sharp + 1] - base
        exact = sharp - min(1.0, np.arctan2(one * np.sin(turn), two - one * np.cos(turn)) / turn)
        if abs(exact - foot) < max(1.0, period * _SMOOTHINGS[-1]):
            return exact, _ERROR_SHARP + noise / slope, height / noise
    cycle = height
    for value in trace[end : int(end + period) + 2]:
        cycle = max(cycle, abs(value - base))
    visible = min(seen_at * cycle, _HIGH * height)
    level = min(max(visible, _READABLE * noise, slope * np.hypot(1.0, _BLUR_REACH * blur)), _HIGH * height)
    crossed = _crossing(trace, crest, base + level)
    ahead_of_flank = max(0.0, foot + level / slope - crossed)
    seen = crossed - (level - visible) / slope - seen_at * period / (2 * np.pi) - toe * ahead_of_flank
    return seen, np.hypot(_ERROR_NOISE * noise / slope, _ERROR_EXTENSION * (low - foot)), height / noise
