"""Finding a hammer's own wave, the strongest in its record. Times are in samples; the rules are ours."""

import numpy as np

from seisdeck.engine.core.arrays import Array, divide, running_sum, where
from seisdeck.engine.methods.picking.three_component import level_trend
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# Periods. The first smoothing quiets noise, and the second leaves one peak of energy on a wavelet.
_QUIETING, _LOBE_SMOOTHING = 1 / 16, 0.3
# An arrival has this many times the usual energy of its record.
_ABOVE_USUAL = 4.0
# The first peak with this share of the greatest energy is the direct wave: an echo may be as strong.
_SHARE_OF_BEST = 0.5
# It starts where its energy first reaches this share of its peak.
_BEGUN = 0.3
# The arrival is coherent if this share of the levels that have one lie within a period of their trend.
_IN_LINE = 0.6
# Periods by which smoothing spreads an arrival ahead of itself, to this faint a share of its energy.
_SPREAD, _FAINT = 0.8, 0.004
# Nothing comes before an arrival if that is so at this share of the levels.
_NEARLY_ALL = 0.8
# A forerunner has this many times the usual energy of its record, and this share of what follows it.
_CLEAR_WAVE, _FORERUNNER = 12.0, 0.02


def blurred(samples: Array, width: float) -> Array:
    """Gaussian smoothing along the last axis, by FFT: starting numba would take longer than picking."""
    size = 256 * (1 + int(samples.shape[-1] + 4 * width) // 256)
    spectra = np.fft.rfft(samples, size) * np.exp(-2 * (np.pi * width * np.fft.rfftfreq(size)) ** 2)
    return np.fft.irfft(spectra, size)[..., : samples.shape[-1]]


def _energy(records: Array, period: float) -> Array:
    quiet = blurred(records - np.median(records, axis=2, keepdims=True), period * _QUIETING)
    return blurred(np.sum(quiet**2, axis=1), period * _LOBE_SMOOTHING)


def comes_first(records: Array, guide: Array, period: float) -> bool:
    """Whether most levels have an arrival at `guide`, and nothing but noise before it."""
    energy = _energy(records, period)
    ahead = np.max(energy * (np.arange(energy.shape[1]) < guide[:, None] - _SPREAD * period), axis=1)
    noise = np.maximum(_ABOVE_USUAL * np.percentile(energy, 40, axis=1), _FAINT * energy.max(axis=1))
    return bool(np.mean(np.isfinite(guide) & (ahead < noise)) > _NEARLY_ALL)


def follows_another(records: Array, onsets: Array, period: float) -> Array:
    """At which levels a clear wave precedes the onset, which is then not the first arrival's."""
    quiet = blurred(records - np.median(records, axis=2, keepdims=True), period * _QUIETING)
    energy = running_sum(np.sum(quiet**2, axis=1), max(1, round(period / 4)))
    ages = (np.arange(energy.shape[1]) - onsets[:, None]) / period
    ahead, own = (np.max(energy * ((ages > a) & (ages < b)), axis=1) for a, b in ((-2.5, -0.3), (0, 1)))
    return np.asarray(ahead > np.maximum(_CLEAR_WAVE * np.median(energy, axis=1), _FORERUNNER * own))


def dominant_period(records: Array) -> float:
    """Of (level, component, sample), with the deep levels counting as much as the shallow."""
    even = divide(records, np.sqrt(np.sum(np.var(records, axis=2), axis=1))[:, None, None])
    return min(1 / dominant_frequency(even.reshape(-1, even.shape[-1]), 1.0), records.shape[-1] / 4)


def strongest_arrival(records: Array, positions: Array, zero: float) -> tuple[Array, float]:
    """Roughly where the strong arrival of (level, component, sample) starts at each level, and its period.

    `positions` are the depths, increasing, and `zero` is the shot's sample. It is NaN throughout unless the
    arrival lines up from level to level.
    """
    period = dominant_period(records)
    energy = _energy(records, period)
    usual, samples = np.median(energy, axis=1), np.arange(records.shape[-1])
    energy = np.maximum(energy - usual[:, None], 0) * (samples >= zero)

    def start(level: int, allowed: Array | bool) -> float:
        own = energy[level] * allowed
        if not own.max() > (_ABOVE_USUAL - 1) * usual[level]:
            return np.nan
        strong = int(np.argmax(own >= _SHARE_OF_BEST * own.max()))
        before = own[strong::-1] < _BEGUN * own[strong : strong + round(period)].max()
        return strong - int(before.argmax())

    guide = np.array([start(level, True) for level in range(len(records))], float)
    for attempt in range(2):
        known = np.isfinite(guide)
        if known.sum() < 5:
            break
        expected = np.interp(positions, positions[known], level_trend(positions[known], guide[known]))
        strays = ~(np.abs(guide - expected) <= period)
        if not attempt and np.mean(strays[known]) > 1 - _IN_LINE:
            return guide * np.nan, period
        for level in where(strays):
            near = start(level, np.abs(samples - expected[level] - period / 2) < 1.5 * period)
            guide[level] = near if np.isfinite(near) or not known[level] else guide[level]
    return guide, period
