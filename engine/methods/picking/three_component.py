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
_LEAST_RISE = 2.3  # the log of an energy ratio
# Energy below this share of the peak is no arrival. A zero-phase wavelet's side lobes need the higher one.
_FLOORS = {False: 1e-5, True: 1e-3}
_LEAST_VP_VS = 1.3
_LEAST_LIKENESS, _IN_LINE = 0.5, 0.6


class Timed(NamedTuple):
    """Times with standard errors (NaN is no pick), the dominant period, and the feature timed."""

    times: Array
    errors: Array
    period: float
    feature: Feature


def pick_first_arrival(records: Array, positions: Array, zero: float, feature: Feature) -> Timed:
    """The first arrival, however much stronger the later ones are. `zero` is the sample of the shot time."""
    found = _earliest(records, positions, zero, feature)
    picked = np.isfinite(found.times)
    if not picked.any() or not records[:, 1:].any():
        return found
    # If that was a strong shear wave, a weak P wave lies well ahead of it and moves across it.
    axes = main_axes(records, found.times - found.period / 4, found.period)
    latest = np.minimum(
        zero + (found.times - zero) / _LEAST_VP_VS + found.period, found.times - 1.5 * found.period
    )
    across = _across(records, axes)
    ahead = _earliest(
        across, positions, zero, found.feature if feature == "auto" else feature, np.nan_to_num(latest)
    )
    if np.isfinite(ahead.times).sum() < _IN_LINE * picked.sum() or picked.sum() < 3:
        return found
    return _timed(records, ahead.times - ahead.period / 2 * (ahead.feature != "onset"), ahead.period, feature)


def _across(records: Array, axes: Array) -> Array:
    return records - axes[:, :, None] * np.einsum("lc,lcs->ls", axes, records)[:, None]


def _earliest(
    records: Array, positions: Array, zero: float, feature: Feature, latest: Array | None = None
) -> Timed:
    flat = records.reshape(-1, records.shape[-1])
    period = min(1 / dominant_frequency(flat[:: 1 + len(flat) // 60], 1.0), records.shape[-1] / 4)
    for _ in range(2):
        energy = np.sum(np.gradient(smooth(records, period / 14), axis=-1) ** 2, axis=1, dtype=float)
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
            scores >= np.maximum(0.55 * scores.max(axis=1, keepdims=True), _LEAST_RISE), axis=1
        )
        guide = np.array(
            [
                start + scores[level, start : start + round(period)].argmax()
                for level, start in enumerate(starts)
            ],
            float,
        )
        rough = np.where(scores.max(axis=1) >= _LEAST_RISE, guide, np.nan)
        guide = _in_line(rough, scores, positions, period, _LEAST_RISE / 2)
        if not _lines_up(rough, positions, period):
            # With no support from other levels, only an unmistakable rise is an arrival.
            guide[scores.max(axis=1) < 2 * _LEAST_RISE] = np.nan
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


def _lines_up(times: Array, positions: Array, period: float) -> bool:
    """Whether enough levels have a time near their neighbours' trend."""
    known = np.isfinite(times)
    if known.sum() < max(3, 0.3 * len(times)):
        return False
    return bool(np.mean(np.abs(times[known] - _trend(positions[known], times[known])) < period) >= _IN_LINE)


def _trend(positions: Array, times: Array) -> Array:
    # Counted from far away, the positions get none of the allowance made for bends near a shot.
    return expected_times(positions + 100 * np.ptp(positions), times)


def pick_shear(
    records: Array, positions: Array, first: Timed, zero: float, feature: Feature, axes: Array | None
) -> Timed:
    """The strongest motion across the P wave's `axes`, well after the `first` arrival, if it lines up."""
    across = records if axes is None else _across(records, axes)
    known = np.isfinite(first.times)
    earliest = (
        np.interp(positions, positions[known], first.times[known])
        if known.any()
        else np.full(len(records), zero - first.period)
    )
    earliest = np.maximum(zero + _LEAST_VP_VS * (earliest - zero), earliest + 1.5 * first.period)
    late = np.arange(records.shape[-1]) >= earliest[:, None]
    energy = running_sum(np.sum(across**2, axis=1), max(2, round(first.period))) * late
    usual = np.array(
        [np.median(row[after]) if after.any() else 0 for row, after in zip(energy, late, strict=True)]
    )
    strongest = running_sum(np.sum(records**2, axis=1), max(2, round(first.period))).max(axis=1)
    scores = np.log(np.maximum(divide(energy, np.maximum(usual, 1e-3 * strongest)[:, None]), 1e-3))
    peaks = scores.argmax(axis=1).astype(float)
    # Energy that only falls away from the start of the search is the P wave's coda.
    peaks[(scores.max(axis=1) < _LEAST_RISE) | (peaks < earliest + first.period / 4)] = np.nan
    guide = _in_line(peaks, scores, positions, 1.5 * first.period, _LEAST_RISE / 2)
    if np.sum(np.abs(guide - peaks) < first.period) < _IN_LINE * np.sum(records.any(axis=(1, 2))):
        return Timed(np.full(len(records), np.nan), np.full(len(records), np.nan), first.period, "onset")
    picked = np.isfinite(guide)
    starts = guide[picked] - first.period
    period = early_period(_along_motion(across[picked], starts, first.period), starts, 1.3 * first.period)
    # Energy summed over the shear wave's own period peaks at one place on it, not on either lobe.
    energy = smooth(np.sum(across**2, axis=1), period / 2.5)
    near = np.abs(np.arange(energy.shape[1]) - np.nan_to_num(guide)[:, None]) <= period
    guide = np.where(picked, np.argmax(energy * near, axis=1), np.nan)
    return _timed(across, guide - period / 2, period, feature, from_peak=True)


def main_axes(records: Array, guide: Array, period: float) -> Array:
    """The unit direction of each level's motion in the cycle after its time."""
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
        if known.sum() < 5:
            break
        expected = np.interp(
            positions,
            positions[known],
            _trend(positions[known], guide[known]),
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
        max(1, round((0.2 if from_peak else 0.4) * period)),
        max(4, round(1.3 * period)),
    )
    for _ in range(3):
        aligned = windows(traces, at - lead, 2 * lead)
        aligned = divide(aligned, np.linalg.norm(aligned[:, lead : lead + length], axis=1, keepdims=True))
        first = lead - round(0.25 * period)
        main = np.linalg.svd(aligned[:, first : first + length], full_matrices=False)[2][0]
        slid = sliding_window_view(aligned[:, first - reach : first + length + reach], length, axis=1)
        likeness = divide(slid @ main, np.linalg.norm(slid, axis=2))
        likeness *= np.sign(np.median(likeness[:, reach])) or 1
        # The tool's turning can reverse a level, so either sign will do; but a nearer match is likelier.
        best = np.argmax(np.abs(likeness) - 0.25 * np.linspace(-1, 1, 2 * reach + 1) ** 2, axis=1)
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
    errors[picked] = np.hypot(period / (2 * np.pi) * np.sqrt((1 - matches**2) / 3) / matches, 0.05)
    return Timed(times, errors + 0 * times, period, feature)


def _feature_time(
    wavelet: Array, lead: int, period: float, feature: Feature, from_peak: bool
) -> tuple[float, Feature]:
    centre = symmetric_peak(wavelet, lead + period / 2, period)
    if feature == "centre" or (feature == "auto" and centre is not None):
        return centre or refine_peak(
            wavelet, lead + int(np.abs(wavelet[lead : round(lead + 1.5 * period)]).argmax())
        ), "centre"
    guess = float(lead)
    if from_peak:
        early = np.abs(wavelet[round(lead - period) : round(lead + period) + 1])
        guess = round(lead - period) + int(np.argmax(early > 0.3 * early.max())) - period / 12
    sign = first_swing(smooth(wavelet, period / 30), guess - period / 4, period)
    onset = find_onset(sign * wavelet, guess, period, blur=0.5).time
    if feature in ("auto", "onset"):
        return onset, "onset"
    start = max(0, round(onset + period / 2 * ((feature == "peak") != (sign > 0)) * 0.6))
    part = wavelet[start : start + max(2, round(0.7 * period))]
    return refine_peak(wavelet, start + int(part.argmax() if feature == "peak" else part.argmin())), feature
