"""P and S arrivals on three-component records, (level, component, sample). Times are in samples."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide, refine_peak, running_sum
from seisdeck.engine.methods.picking.onsets import (
    early_period,
    find_onset,
    first_swing,
    rise,
    smooth,
    symmetric_peak,
    windows,
)
from seisdeck.engine.methods.picking.trend import expected_times
from seisdeck.engine.methods.signal.spectra import dominant_frequency

Feature = Literal["auto", "onset", "peak", "trough", "centre"]

# Finding an arrival.
# The natural log of an energy ratio: a tenfold rise, which noise seldom makes in half a period.
_LEAST_RISE = 2.3
# Near the time that other levels predict, half of that will do; with no support from them it takes twice.
_SUPPORTED_RISE, _LONE_RISE = _LEAST_RISE / 2, 2 * _LEAST_RISE
# The first rise with this share of the best one's score is the arrival, since later waves may be stronger.
_SHARE_OF_BEST = 0.55
# Energy below this share of the peak is no arrival. A zero-phase wavelet's side lobes need the higher one.
_FLOORS = {False: 1e-5, True: 1e-3}
# Periods. Smoothing this wide quiets the noise that differencing raises, and leaves the wavelet.
_ENERGY_SMOOTHING = 1 / 14
# About this many traces give the dominant period as well as all of them would.
_SPECTRUM_TRACES = 60

# Asking the other levels.
# An arrival is coherent if this share of the levels agree on it.
_IN_LINE = 0.6
# A trend needs picks at three levels and at this share of them, and it corrects picks only given five.
_LEAST_PICKED, _LEVELS_TO_CORRECT = 0.3, 5
# An arrival after a burst has this many times the energy of the lull between them.
_ANEW = 10.0
# Array lengths. Counted from this far away, positions get none of the allowance made for bends near a shot.
_FAR_AWAY = 100

# Telling S from P.
# Rocks have a greater Vp/Vs than this, so S is not sought sooner.
_LEAST_VP_VS = 1.3
# Periods that the P wavelet lasts: an S wave any nearer is not separate from it.
_WAVELET_PERIODS = 1.5
# Motion across P with under this share of the record's greatest energy may be leakage from P itself.
_LEAKAGE = 1e-3
# The first guess at the S period, in P periods: the ground takes more of a shear wave's high frequencies.
_SHEAR_PERIOD = 1.3
# Periods. Energy smoothed this widely has one peak on a wavelet, not one on each lobe.
_LOBE_SMOOTHING = 0.4

# Timing against the common wavelet.
# Periods. The stretch compared starts just ahead of the arrival, and ends before later waves join it.
_MATCH_LEAD, _MATCH_LENGTH = 0.25, 1.3
# Periods that a level may slide in one pass: under a half, lest it skip a lobe. An energy peak starts nearer.
_REACH_FROM_RISE, _REACH_FROM_PEAK = 0.4, 0.2
# Correlation given up at the full reach, so that of two like matches the nearer wins.
_FAR_MATCH_PENALTY = 0.25
# A level that correlates less than this with the common wavelet has no pick.
_LEAST_LIKENESS = 0.5
# The independent samples in the stretch compared, at about two to a period.
_INDEPENDENT_SAMPLES = 3
# Samples. Interpolating between samples times no better than this, however clean the record.
_LEAST_ERROR = 0.05
# A wavelet has begun where it reaches this share of its peak; a sine does so within a twelfth of a period.
_BEGUN, _BEGUN_AFTER = 0.3, 1 / 12
# Periods. Smoothing that keeps a ripple of noise from being taken for the first swing.
_SWING_SMOOTHING = 1 / 30
# Periods. The second swing is sought from past the first one's crest; a search this long holds one crest.
_PAST_FIRST_SWING, _SWING_SEARCH = 0.3, 0.7


class Timed(NamedTuple):
    """Times with standard errors (NaN is no pick), the dominant period, and the feature timed."""

    times: Array
    errors: Array
    period: float
    feature: Feature


def pick_first_arrival(records: Array, positions: Array, zero: float, feature: Feature) -> Timed:
    """The first arrival, however much stronger the later ones are.

    `positions` are the levels' depths, increasing, in any unit. `zero` is the sample of the shot, and the
    results are samples from the record's first. A peak is a swing toward positive Z. The method is our own:
    a rise in three-component energy finds the arrival, the levels' trend corrects it, and correlation with
    their common wavelet times it. Errors cover the scatter between levels, not a shift of them all.
    """
    found = _earliest(records, positions, zero, feature)
    picked = np.isfinite(found.times)
    if not picked.any() or not records[:, 1:].any():
        return found
    # If that was a strong shear wave, a weak P wave lies well ahead of it and moves across it.
    axes = main_axes(records, found.times - found.period / 4, found.period)
    latest = np.minimum(
        zero + (found.times - zero) / _LEAST_VP_VS + found.period,
        found.times - _WAVELET_PERIODS * found.period,
    )
    across = _across(records, axes)
    ahead = _earliest(
        across, positions, zero, found.feature if feature == "auto" else feature, np.nan_to_num(latest)
    )
    # With nothing across the wave but noise, the record's own start lines up like an arrival.
    if np.sum(ahead.times > max(zero, 0) + ahead.period) < _IN_LINE * picked.sum() or picked.sum() < 3:
        return found
    return _timed(records, ahead.times - ahead.period / 2 * (ahead.feature != "onset"), ahead.period, feature)


def is_strongest(records: Array, first: Timed) -> bool:
    """Whether at most levels the greatest energy lies within a wavelet's length of the `first` arrival."""
    apart = np.abs(np.sum(records**2, axis=1).argmax(axis=1) - first.times)
    return bool(np.sum(apart < _WAVELET_PERIODS * first.period) > len(apart) / 2)


def _across(records: Array, axes: Array) -> Array:
    return records - axes[:, :, None] * np.einsum("lc,lcs->ls", axes, records)[:, None]


def _earliest(
    records: Array, positions: Array, zero: float, feature: Feature, latest: Array | None = None
) -> Timed:
    flat = records.reshape(-1, records.shape[-1])
    period = min(
        1 / dominant_frequency(flat[:: 1 + len(flat) // _SPECTRUM_TRACES], 1.0), records.shape[-1] / 4
    )
    for _ in range(2):
        slopes = np.gradient(smooth(records, period * _ENERGY_SMOOTHING), axis=-1)
        energy = np.sum(np.square(slopes, dtype=float), axis=1)
        scores = rise(
            energy,
            max(2, round(period / 2)),
            max(4, round(2 * period)),
            _FLOORS[feature == "centre"] * energy.max(axis=1, keepdims=True),
        )
        scores[:, : max(0, int(zero))] = 0
        if latest is not None:
            scores[np.arange(scores.shape[1]) > latest[:, None] - period / 2] = 0
        # The earliest rise that compares with the best, not the best itself.
        starts = np.argmax(
            scores >= np.maximum(_SHARE_OF_BEST * scores.max(axis=1, keepdims=True), _LEAST_RISE), axis=1
        )
        guide = np.array(
            [
                start + scores[level, start : start + round(period)].argmax()
                for level, start in enumerate(starts)
            ],
            float,
        )
        rough = np.where(scores.max(axis=1) >= _LEAST_RISE, guide, np.nan)
        rough = _past_bursts(rough, energy, positions, period, _FLOORS[feature == "centre"])
        guide = _in_line(rough, scores, positions, period, _SUPPORTED_RISE)
        if not _lines_up(rough, positions, period):
            # With no support from other levels, only an unmistakable rise is an arrival.
            guide[scores.max(axis=1) < _LONE_RISE] = np.nan
        if np.isnan(guide).all():
            return Timed(guide, guide, period, "onset")
        picked = np.isfinite(guide)
        period = early_period(_along_motion(records[picked], guide[picked], period), guide[picked], period)
    timed = _timed(records, guide, period, feature)
    return (
        _earliest(records, positions, zero, "centre", latest)
        if timed.feature == "centre" != feature
        else timed
    )


def _past_bursts(guide: Array, energy: Array, positions: Array, period: float, floor: float) -> Array:
    """Times far ahead of their neighbours', looked for again with the record up to there forgotten.

    After a burst as strong as itself, an arrival scores no rise. If none is found the time stands.
    """
    guide, known = guide.copy(), np.isfinite(guide)
    if known.sum() < _LEVELS_TO_CORRECT:
        return guide
    expected = np.interp(positions, positions[known], level_trend(positions[known], guide[known]))
    for level in np.flatnonzero(guide < expected - _WAVELET_PERIODS * period):
        first, own = round(expected[level] - period / 2), energy[level].copy()
        own[:first] = np.median(own)
        scores = rise(own[None], max(2, round(period / 2)), max(4, round(2 * period)), floor * own.max())[0]
        near, lull = scores[first : first + round(period) + 1], energy[level, max(0, first - 2) : first + 1]
        # The coda of a true arrival is not a new one.
        if (
            len(near)
            and near.max() >= _LEAST_RISE
            and own[first:][: 2 * len(near)].max() > _ANEW * lull.mean()
        ):
            guide[level] = first + near.argmax()
    return guide


def _lines_up(times: Array, positions: Array, period: float) -> bool:
    """Whether enough levels have a time near their neighbours' trend."""
    known = np.isfinite(times)
    if known.sum() < max(3, _LEAST_PICKED * len(times)):
        return False
    return bool(
        np.mean(np.abs(times[known] - level_trend(positions[known], times[known])) < period) >= _IN_LINE
    )


def level_trend(positions: Array, times: Array) -> Array:
    """The time that its neighbours lead one to expect at each level."""
    return expected_times(positions + _FAR_AWAY * np.ptp(positions), times)


def pick_shear(
    records: Array, positions: Array, first: Timed, zero: float, feature: Feature, axes: Array | None
) -> Timed:
    """The strongest motion across the P wave's `axes`, well after the `first` arrival, if it lines up.

    `axes` are from `main_axes`; None searches all the motion. Units and timing are those of
    `pick_first_arrival`, and the method is likewise our own.
    """
    across = records if axes is None else _across(records, axes)
    known = np.isfinite(first.times)
    earliest = (
        np.interp(positions, positions[known], first.times[known])
        if known.any()
        else np.full(len(records), zero - first.period)
    )
    earliest = np.maximum(zero + _LEAST_VP_VS * (earliest - zero), earliest + _WAVELET_PERIODS * first.period)
    late = np.arange(records.shape[-1]) >= earliest[:, None]
    energy = running_sum(np.sum(across**2, axis=1), max(2, round(first.period))) * late
    usual = np.array(
        [np.median(row[after]) if after.any() else 0 for row, after in zip(energy, late, strict=True)]
    )
    strongest = running_sum(np.sum(np.square(records, dtype=float), axis=1), max(2, round(first.period))).max(
        axis=1
    )
    scores = np.log(np.maximum(divide(energy, np.maximum(usual, _LEAKAGE * strongest)[:, None]), 1e-3))
    peaks = scores.argmax(axis=1).astype(float)
    # Energy that only falls away from the start of the search is the P wave's coda.
    peaks[(scores.max(axis=1) < _LEAST_RISE) | (peaks < earliest + first.period / 4)] = np.nan
    guide = _in_line(peaks, scores, positions, _WAVELET_PERIODS * first.period, _SUPPORTED_RISE)
    # Bursts at random times are left where they are for want of anything better, which is not agreement.
    scattered = np.isfinite(guide).sum() >= _LEVELS_TO_CORRECT and not _lines_up(
        guide, positions, _WAVELET_PERIODS * first.period
    )
    agreeing = np.sum(np.abs(guide - peaks) < first.period)
    if scattered or agreeing < _IN_LINE * np.sum(records.any(axis=(1, 2))):
        return Timed(np.full(len(records), np.nan), np.full(len(records), np.nan), first.period, "onset")
    picked = np.isfinite(guide)
    starts = guide[picked] - first.period
    period = early_period(
        _along_motion(across[picked], starts, first.period), starts, _SHEAR_PERIOD * first.period
    )
    energy = smooth(np.sum(across**2, axis=1), period * _LOBE_SMOOTHING)
    near = np.abs(np.arange(energy.shape[1]) - np.nan_to_num(guide)[:, None]) <= period
    guide = np.where(picked, np.argmax(energy * near, axis=1), np.nan)
    return _timed(across, guide - period / 2, period, feature, from_peak=True)


def main_axes(records: Array, guide: Array, period: float) -> Array:
    """The unit direction, (level, component), of the motion in the `period` after each `guide` sample.

    It is the main eigenvector of the mean-removed covariance (Daley, 1987), and its sign is arbitrary.
    """
    length = max(3, round(period))
    cut = np.stack(
        [
            windows(records[:, component], np.nan_to_num(guide), length)
            for component in range(records.shape[1])
        ],
        axis=1,
    )
    cut = cut - cut.mean(axis=2, keepdims=True)
    return np.linalg.eigh(cut @ cut.transpose(0, 2, 1))[1][:, :, -1]


def _along_motion(records: Array, guide: Array, period: float) -> Array:
    axes = main_axes(records, guide, period)
    return np.einsum("lc,lcs->ls", axes * np.where(axes[:, :1] < 0, -1, 1), records)


def _in_line(guide: Array, scores: Array, positions: Array, period: float, least: float) -> Array:
    """Times that stray from their neighbours' trend, looked for again near it."""
    guide = guide.copy()
    for _ in range(2):
        known = np.isfinite(guide)
        if known.sum() < _LEVELS_TO_CORRECT:
            break
        expected = np.interp(
            positions,
            positions[known],
            level_trend(positions[known], guide[known]),
        )
        for level in np.flatnonzero(~(np.abs(guide - expected) <= period / 2)):
            first = int(np.clip(expected[level] - period / 2, 0, scores.shape[1] - 1))
            near = scores[level, first : first + round(period) + 1]
            if near.max() >= least:
                guide[level] = first + near.argmax()
    return guide


def _timed(records: Array, guide: Array, period: float, feature: Feature, from_peak: bool = False) -> Timed:
    """Bring the levels into step by correlation, then time the wavelet that they share."""
    picked = np.flatnonzero(np.isfinite(guide))
    traces, at = _along_motion(records[picked], guide[picked], period), guide[picked]
    traces -= np.median(windows(traces, at - 2 * period, max(2, round(2 * period))), axis=1, keepdims=True)
    lead, reach, length = (
        round(3 * period),
        max(1, round((_REACH_FROM_PEAK if from_peak else _REACH_FROM_RISE) * period)),
        max(4, round(_MATCH_LENGTH * period)),
    )
    for _ in range(3):
        aligned = windows(traces, at - lead, 2 * lead)
        aligned = divide(aligned, np.linalg.norm(aligned[:, lead : lead + length], axis=1, keepdims=True))
        first = lead - round(_MATCH_LEAD * period)
        main = np.linalg.svd(aligned[:, first : first + length], full_matrices=False)[2][0]
        slid = sliding_window_view(aligned[:, first - reach : first + length + reach], length, axis=1)
        likeness = divide(slid @ main, np.linalg.norm(slid, axis=2))
        likeness *= np.sign(np.median(likeness[:, reach])) or 1
        # The tool's turning can reverse a level, so either sign will do; but a nearer match is likelier.
        best = np.argmax(
            np.abs(likeness) - _FAR_MATCH_PENALTY * np.linspace(-1, 1, 2 * reach + 1) ** 2, axis=1
        )
        signs = np.sign(likeness[np.arange(len(at)), best])
        likeness, traces = likeness * signs[:, None], traces * signs[:, None]
        best = np.array(
            [
                max(0, one - 2) + row[max(0, one - 2) : one + 3].argmax()
                for row, one in zip(likeness, best, strict=True)
            ]
        )
        at = at + np.array([refine_peak(row, one) for row, one in zip(likeness, best, strict=True)]) - reach
    aligned = windows(traces, at - lead, 2 * lead)
    wavelet = np.mean(
        divide(aligned, np.linalg.norm(aligned[:, lead : lead + length], axis=1, keepdims=True)), axis=0
    )
    shift, feature = _feature_time(wavelet, lead, period, feature, from_peak)
    matches = np.clip(likeness.max(axis=1), 1e-3, 1)
    times, errors = np.full((2, len(guide)), np.nan)
    times[picked] = np.where(matches >= _LEAST_LIKENESS, at + shift - lead, np.nan)
    # The noise-to-signal ratio that the correlation implies is an error of phase, in radians.
    errors[picked] = np.hypot(
        period / (2 * np.pi) * np.sqrt((1 - matches**2) / _INDEPENDENT_SAMPLES) / matches, _LEAST_ERROR
    )
    return Timed(times, errors + 0 * times, period, feature)


def _feature_time(
    wavelet: Array, lead: int, period: float, feature: Feature, from_peak: bool
) -> tuple[float, Feature]:
    centre = symmetric_peak(wavelet, lead + period / 2, period)
    if feature == "centre" or (feature == "auto" and centre is not None):
        return centre or refine_peak(
            wavelet, lead + int(np.abs(wavelet[lead : round(lead + _WAVELET_PERIODS * period)]).argmax())
        ), "centre"
    guess = float(lead)
    if from_peak:
        early = np.abs(wavelet[round(lead - period) : round(lead + period) + 1])
        guess = round(lead - period) + int(np.argmax(early > _BEGUN * early.max())) - period * _BEGUN_AFTER
    sign = first_swing(smooth(wavelet, period * _SWING_SMOOTHING), guess - period / 4, period)
    onset = find_onset(sign * wavelet, guess, period, blur=0.5).time
    if feature in ("auto", "onset"):
        return onset, "onset"
    start = max(0, round(onset + period * _PAST_FIRST_SWING * ((feature == "peak") != (sign > 0))))
    part = wavelet[start : start + max(2, round(_SWING_SEARCH * period))]
    return refine_peak(wavelet, start + int(part.argmax() if feature == "peak" else part.argmin())), feature
