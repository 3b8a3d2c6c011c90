"""Surface-consistent residual statics by stack-power maximisation (Ronen and Claerbout, Geophysics 50, 1985).

Each station in turn is taken out of the stack, correlated with what is left, and put back at its best shift.
Traces are held as spectra over the signal's band, so shifts are exact and a long line takes little memory.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array, group_rows, refine_peak, robust_deviation, running_sum
from seisdeck.engine.core.jobs import checkpoint, report_progress
from seisdeck.engine.methods.signal.amplitude import agc

# The pilot takes in neighbouring CMPs. They tie together stations that share no CMP, and add fold.
_MIXING = np.array([0.4, 0.8, 1.0, 0.8, 0.4], np.float32)
# In deviations of the correlation that noise gives. The best of noise's lags seldom passes this.
SIGNIFICANT = 4.0
# The first sweeps hear only what is under these shares of the dominant frequency, so as to skip no cycle.
_OPENING_BANDS = (0.6, 0.9)
_LAGS_PER_PERIOD = 16
# The band ends at this multiple of the dominant frequency, which statics themselves make look too low.
_HIGHEST = 2.8
# Frequencies weaker than this share of the strongest one's power are raised no further.
_WHITENING = 0.2
# In periods: the sweeps stop when the RMS change is under this.
_SETTLED = 0.004
# A shift is in doubt if another cycle is within this log-likelihood of it.
_RIVAL = 2.0
# In deviations: what both halves of a station's traces must gain for it to move when the line does not.
_OWN_PROOF = 1.0


@dataclass(frozen=True)
class PowerStatics:
    """For each station: its `delay` in seconds (positive is late), the `significance` of its correlation in
    deviations of noise, and whether another cycle, or the end of the search, makes it `doubtful`.

    `before` and `after` are the stack's power over that of its traces, which is 1 for noise.
    """

    delays: Array
    significance: Array
    doubtful: Array
    before: float
    after: float


def levelled_spectra(samples: Array, live: Array, length: int) -> Array:
    """The spectra of (trace, sample) padded to `length`, after a slow gain so that no burst rules them."""
    return np.fft.rfft(agc(samples, samples.shape[1] // 3, live).astype(np.float32), length)


def coherent_band(gathers: Iterable[Array], frequencies: Array) -> tuple[slice, Array, float]:
    """Where flat gathers' spectra, (trace, frequency), have signal: the band, its weights and its period.

    Signal is what different traces of a gather have in common. The weights hold down strong noise.
    """
    common, total = np.zeros((2, len(frequencies)))
    for spectra in gathers:
        own = np.sum(np.abs(spectra) ** 2, axis=0)
        common, total = common + np.abs(spectra.sum(axis=0)) ** 2 - own, total + own
    common, total = (running_sum(one, 3 + len(frequencies) // 60) for one in (common, total))
    level = total + _WHITENING * total.max() + 1e-30
    signal = (np.maximum(common, 0) / level) ** 2 + 1e-30
    dominant = max(float(signal @ frequencies / signal.sum()), float(frequencies[3]))
    band = slice(1, int(np.searchsorted(frequencies, _HIGHEST * dominant)))
    ratios = frequencies[band] / dominant
    return band, np.sqrt(ratios * np.exp(-(ratios**2) / 2) * level.min() / level[band]), 1 / dominant


def maximise_stack_power(
    spectra: Array,
    frequencies: Array,
    bins: Array,
    stations: Array,
    period: float,
    limit: float,
    sweeps: int,
) -> PowerStatics:
    """Delays of at most `limit` seconds, from (trace, frequency) `spectra` of NMO-corrected traces.

    `frequencies` are hertz, and `period` is the reflections' dominant one in seconds. `bins` number each
    trace's CMP from 0 along the line. `stations` is (2, trace): its source and its receiver, numbered from 0
    in one series. `spectra` are shifted in place. A station that noise could explain is left at 0.
    """
    count, reach = int(stations.max()) + 1, len(_MIXING) // 2
    bins, turns = bins + reach, (2j * np.pi * frequencies).astype(np.complex64)
    stacks = np.zeros((bins.max() + reach + 1, len(frequencies)), np.complex64)
    np.add.at(stacks, bins, spectra)
    energy = max(float(np.sum(np.abs(spectra) ** 2)), 1e-30)
    before = float(np.sum(np.abs(stacks) ** 2)) / energy
    members = {int(end[rows[0]]): rows for end in stations for rows in group_rows(end)}
    lags = np.linspace(-limit, limit, 2 * int(np.ceil(limit / period * _LAGS_PER_PERIOD)) + 1)
    waves = np.exp(lags[:, None] * turns).astype(np.complex64)
    delays, significance, doubtful = np.zeros(count), np.zeros(count), np.zeros(count, bool)
    expected = limit / 2
    gains = np.array([_held_out(stacks, spectra[rows], bins[rows], waves, lags) for rows in members.values()])
    # Where shifts do not hold on traces that they were not fitted to, they only line up noise.
    is_free = dict(zip(members, (gains.sum() > 0) | (gains.min(axis=1) > _OWN_PROOF), strict=True))
    for sweep in range(len(_OPENING_BANDS) + sweeps):
        report_progress("residual statics", sweep, len(_OPENING_BANDS) + sweeps)
        opening, earlier = sweep < len(_OPENING_BANDS), delays.copy()
        heard = np.exp(-((frequencies * period / _OPENING_BANDS[sweep]) ** 2)) if opening else 1.0
        for station, rows in members.items():
            checkpoint()
            own, at = spectra[rows], bins[rows]
            np.subtract.at(stacks, at, own)
            scores = _scores(own * _pilots(stacks, at) * (heard * np.exp(-delays[station] * turns)), waves)
            delay, significance[station], doubtful[station] = _best_lag(scores, lags, expected)
            delay *= is_free[station] and significance[station] > SIGNIFICANT * (0.6 if opening else 1)
            spectra[rows] = own = own * np.exp((delay - delays[station]) * turns)
            np.add.at(stacks, at, own)
            delays[station] = delay
        if opening:
            continue
        expected = min(limit / 2, max(2 * robust_deviation(delays), period / 6))
        if np.std(delays - earlier) < _SETTLED * period:
            break
    after = float(np.sum(np.abs(stacks) ** 2)) / energy
    return PowerStatics(delays, significance, doubtful & (delays != 0), before, after)


def _pilots(stacks: Array, bins: Array) -> Array:
    """The conjugate spectra of the stack around each of these bins."""
    around = bins[:, None] + np.arange(len(_MIXING)) - len(_MIXING) // 2
    return np.asarray(np.einsum("m,tmf->tf", _MIXING, stacks[around]).conj())


def _scores(products: Array, waves: Array) -> Array:
    """The summed correlation of some cross-spectra at each lag, in deviations of what noise would give."""
    return np.asarray((waves @ products.sum(axis=0)).real / (np.sqrt(np.sum(np.abs(products) ** 2) / 2) or 1))


def _held_out(stacks: Array, own: Array, bins: Array, waves: Array, lags: Array) -> list[float]:
    """What each half of a station's traces gains, in deviations, from the shift that the other half asks."""
    np.subtract.at(stacks, bins, own)
    halves = [_scores(part, waves) for part in np.array_split(own * _pilots(stacks, bins), 2)]
    np.add.at(stacks, bins, own)
    asked = [_best_lag(scores, lags, lags[-1] / 2)[0] for scores in halves[::-1]]
    return [np.interp(lag, lags, one) - one[len(lags) // 2] for lag, one in zip(asked, halves, strict=True)]


def _best_lag(scores: Array, lags: Array, expected: float) -> tuple[float, float, bool]:
    """The likeliest peak of a correlation, given shifts of about `expected`: its lag, height and doubt."""
    padded = np.r_[-np.inf, scores, -np.inf]
    peaks = np.flatnonzero((scores >= padded[:-2]) & (scores > padded[2:]))
    # For a matched filter, the log-likelihood of a peak is half its squared height over the noise.
    likelihoods = (np.maximum(scores[peaks], 0) ** 2 - (lags[peaks] / expected) ** 2) / 2
    best = int(peaks[likelihoods.argmax()])
    rivals = np.sum(likelihoods > likelihoods.max() - _RIVAL) > 1
    lag = float(lags[0] + refine_peak(scores, best) * (lags[1] - lags[0]))
    return lag, float(scores[best]), bool(rivals or best in (0, len(lags) - 1))
