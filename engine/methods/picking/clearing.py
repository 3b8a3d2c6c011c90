"""Clearing records, (level, component, sample), of what would mislead the picker."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.picking.three_component import Feature, Timed, pick_first_arrival
from seisdeck.engine.methods.signal.filters import bandpass
from seisdeck.engine.methods.signal.interference import without_hum, without_trigger_spike
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# With picks at this share of the live levels the arrival is found, and no filter is worth its distortion.
_ENOUGH_LEVELS = 0.6
# No wave reaches more than this share of the levels as the record starts.
_AT_ONCE = 0.75
# Low cuts to try, gentlest first, as multiples of the dominant frequency, which is then the noise's.
_ABOVE_THE_NOISE = (2.5, 5, 10)
# Cycles per sample. A low cut above this would take the band of any well-sampled arrival.
_HIGHEST_CUT = 0.1


class Cleared(NamedTuple):
    """The records as they were picked, their first arrival, and in words what was taken out."""

    samples: Array
    first: Timed
    removed: list[str]


def without_interference(
    records: Array, positions: Array, dt: float, start: float
) -> tuple[Array, list[str]]:
    """The records less any trigger cross-talk and mains hum, and in words what was taken out."""
    traces = records.reshape(-1, records.shape[-1]).astype(float)
    alive, distances = np.ptp(traces, axis=1) > 0, np.repeat(positions, records.shape[1])
    removed = []
    if alive.any():
        traces[alive], spiked = without_trigger_spike(traces[alive], distances[alive], dt, start)
        traces[alive], hum = without_hum(traces[alive], dt)
        removed = ["cross-talk from the trigger"] * spiked + ([f"{hum:g} Hz mains hum"] if hum else [])
    return traces.reshape(records.shape), removed


def clear_and_pick(records: Array, positions: Array, dt: float, start: float, feature: Feature) -> Cleared:
    """Pick the first arrival, once trigger cross-talk and mains hum are subtracted.

    Low frequencies are cut only if the arrival is lost without that. `positions` are the levels' depths in
    any unit. `dt` is seconds, and `start` the first sample's seconds from the shot; the picks are in
    samples from the first. The rules are our own.
    """
    whole_records, removed = without_interference(records, positions, dt, start)
    traces = whole_records.reshape(-1, records.shape[-1])
    alive = np.ptp(traces, axis=1) > 0

    def picked(samples: Array, words: list[str]) -> Cleared:
        shaped = samples.reshape(records.shape).astype(np.float32)
        first = pick_first_arrival(shaped, positions, -start / dt, feature)
        # What starts with the record at nearly every level is a filter ringing, and no arrival.
        if len(records) > 2 and np.mean(first.times < first.period / 4) > _AT_ONCE:
            first = first._replace(times=first.times * np.nan, errors=first.errors * np.nan)
        return Cleared(shaped, first, words)

    def is_enough(cleared: Cleared, settled: float = -np.inf) -> bool:
        return bool(np.sum(cleared.first.times > settled) >= _ENOUGH_LEVELS * records.any(axis=(1, 2)).sum())

    whole = picked(traces, removed)
    for factor in () if is_enough(whole) else _ABOVE_THE_NOISE:
        low = float(f"{factor * dominant_frequency(traces[alive], dt):.2g}")
        if low > _HIGHEST_CUT / dt:
            break
        # Only a causal filter leaves an onset in place, and only a zero-phase one a wavelet's centre.
        rest = bandpass(traces, dt, low, None, causal=feature != "centre")
        upper = picked(rest, [*removed, f"noise under {low:g} Hz"])
        # The filter's opening ring is no arrival, and a corner near the arrival's band reshapes it.
        if is_enough(upper, 0.5 / (low * dt)) and low * dt * upper.first.period < 0.5:
            return upper
    return whole
