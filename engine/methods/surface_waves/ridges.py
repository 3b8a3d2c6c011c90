"""Following the ridges of a dispersion image, and telling the fundamental mode from the rest.

A wave's group velocity is positive, so along one mode the wavenumber only rises with frequency. A ridge is
the strongest chain of peaks that keeps to that, by dynamic programming. The rules are our own. Frequencies
are hertz, and wavenumbers cycles per length.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, refine_peak

# A side lobe has a twentieth of its peak's power, and noise can double that.
_SIDE_LOBE = 0.12
# A chain may cross a gap of this ratio of frequencies, such as a notch that two modes cut in each other.
_WIDEST_GAP = 1.25
# Phase velocity over group velocity: what is usual, how far a chain may stray from that over a gap, and what
# a whole ridge may have. Aliases and backward waves fall outside.
_USUAL_SLOPE, _SLOPE_ROOM, _SLOPES = 1.2, 0.4, (0.45, 4.0)
# In peak widths: a longer step is onto another ridge, and noise may set a peak back by the second.
_LONGEST_STEP, _SETBACK = 0.5, 0.2
# A ridge needs this much power over that of chance, summed over independent frequencies, and this span.
_EVIDENCE, _SPAN = 18.0, 1.3
_MOST_RIDGES = 6
# A ridge this much faster than one at lower frequencies is a higher mode.
_FASTER = 1.12
# A ridge that never comes within this factor of the fundamental is a guided P wave, and no Rayleigh mode.
_BODY_WAVE = 2.0
# Peaks in a running median, so that a few noisy ones do not make a trend.
_STEADYING = 9
# As a share of the strongest ridge's evidence.
_FAINT = 0.15


class Peaks(NamedTuple):
    """Peaks of an image, by increasing frequency. `evidence` is in units of the mean power of noise."""

    frequencies: Array
    wavenumbers: Array
    evidence: Array

    @property
    def velocities(self) -> Array:
        return self.frequencies / self.wavenumbers

    def take(self, rows: Array) -> "Peaks":
        return Peaks(*(values[rows] for values in self))

    def at(self, frequencies: Array) -> Array:
        """The ridge's velocity at these frequencies; NaN beyond its ends."""
        return np.asarray(np.interp(frequencies, self.frequencies, self.velocities, np.nan, np.nan))


@dataclass(frozen=True)
class Modes:
    """Ridges or parts of ridges, each with its mode number. `doubt` says why mode 0 may be a higher one."""

    numbered: list[tuple[int, Peaks]]
    doubt: str = ""


def chance_power(traces: float, looks: int) -> float:
    """The squared coherence that the highest peak of noise reaches, in the mean of `looks` images."""
    return max((1 + np.log(traces) / np.sqrt(looks)) / traces, _SIDE_LOBE / 2)


def find_peaks(
    power: Array, frequencies: Array, wavenumbers: Array, traces: float, looks: int, duration: float
) -> Peaks:
    """The peaks of (frequency, wavenumber) that stand over chance, for records of `duration` seconds."""
    chance, inner = chance_power(traces, looks), power[:, 1:-1]
    floor = np.maximum(chance, _SIDE_LOBE * power.max(axis=1, keepdims=True))
    rows, columns = np.nonzero((inner >= power[:, :-2]) & (inner > power[:, 2:]) & (inner > floor))
    places = [refine_peak(power[row], int(column) + 1) for row, column in zip(rows, columns, strict=True)]
    # Frequencies closer than 1/duration say the same thing.
    independent = np.minimum(np.gradient(frequencies) * duration, 1)[rows]
    evidence = (inner[rows, columns] - chance) * traces * np.sqrt(looks) * independent
    return Peaks(frequencies[rows], wavenumbers[1] * np.array(places), evidence)


def find_ridges(peaks: Peaks, lobe: float) -> list[Peaks]:
    """The significant ridges, the strongest first. `lobe` is a peak's width: 1 over the spread's length."""
    ridges: list[Peaks] = []
    for _ in range(3 * _MOST_RIDGES):
        if len(peaks.evidence) == 0 or len(ridges) == _MOST_RIDGES:
            break
        chain = best_chain(peaks, lobe)
        ridge = peaks.take(chain)
        if ridge.evidence.sum() < _EVIDENCE:
            break
        if ridge.frequencies[-1] >= _SPAN * ridge.frequencies[0]:
            slope = np.polyfit(np.log(ridge.frequencies), np.log(ridge.wavenumbers), 1)[0]
            ridges += [ridge] * bool(_SLOPES[0] < slope < _SLOPES[1])
        # The peaks on its flanks are its own.
        beside = np.abs(peaks.wavenumbers - peaks.frequencies / ridge.at(peaks.frequencies)) < 1.6 * lobe
        peaks = peaks.take(~beside)
    return ridges


def best_chain(peaks: Peaks, lobe: float, through: int | None = None) -> Array:
    """The rows of the chain with the most evidence, or of the best that passes `through` one peak."""
    frequencies, wavenumbers, evidence = peaks
    scores = evidence + (np.arange(len(evidence)) == through) * 10 * evidence.sum()
    price, earlier = float(np.median(evidence)), np.full(len(scores), -1)
    step = float(np.min(np.diff(np.log(np.unique(frequencies))), initial=1))
    firsts, lasts = (np.searchsorted(frequencies, frequencies / ratio) for ratio in (_WIDEST_GAP, 1))
    for at, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
        if first == last:
            continue
        rise, before = np.log(frequencies[at] / frequencies[first:last]), wavenumbers[first:last]
        room = _LONGEST_STEP * lobe + _SLOPE_ROOM * before * rise
        stray = np.abs(wavenumbers[at] - before * np.exp(_USUAL_SLOPE * rise)) / room
        allowed = (stray < 1) & (wavenumbers[at] > before * np.exp(_SLOPES[0] * rise) - _SETBACK * lobe)
        gains = np.where(allowed, scores[first:last] - price * (2 * stray**2 + 0.1 * (rise / step - 1)), 0)
        if gains.max() > 0:
            scores[at], earlier[at] = scores[at] + gains.max(), first + gains.argmax()
    chain = [int(scores.argmax())]
    while earlier[chain[-1]] >= 0:
        chain.append(int(earlier[chain[-1]]))
    return np.array(chain[::-1])


def label_modes(ridges: list[Peaks]) -> Modes:
    """The fundamental is the slowest at each frequency, and is not much faster than it was at lower ones."""
    numbered, doubt, ridges = [], "", [ridge for ridge in ridges if not _is_leakage(ridge, ridges[0])]
    for ridge in ridges:
        others = [other for other in ridges if other is not ridge]
        below = sum((other.at(ridge.frequencies) < ridge.velocities for other in others), np.zeros(1, int))
        below = np.broadcast_to(below, len(ridge.frequencies))
        faster = np.zeros(len(below), bool)
        for other in others:
            later, last = ridge.frequencies > other.frequencies[-1], np.median(other.velocities[-3:])
            # Once it is shown to be higher, it is so until it has come down to the other's velocity.
            if (later & (ridge.velocities > _FASTER * last)).any():
                faster |= later & (ridge.velocities > last / np.sqrt(_FASTER))
        higher = (below > 0) | faster
        if np.mean(below > 0) > 0.5 or np.sum(~higher) < 4:
            higher[:] = True
        if higher.any():
            numbered.append((max(1, int(np.median(below[higher]))), ridge.take(higher)))
        if not higher.all():
            numbered.append((0, ridge.take(~higher)))
        if higher.any() and not higher.all():
            meeting = ridge.frequencies[np.flatnonzero(np.diff(higher))[0]]
            doubt = f"A higher mode runs into the fundamental near {meeting:.3g} Hz"
    numbered.sort(key=lambda pair: (pair[0], pair[1].frequencies[0]))
    first = [ridge for number, ridge in numbered if number == 0]
    fastest = max((float(ridge.velocities.max()) for ridge in first), default=np.inf)
    numbered = [pair for pair in numbered if pair[1].velocities.min() < _BODY_WAVE * fastest]
    for low, high in ((one.frequencies[-1], other.frequencies[0]) for one, other in pairwise(first)):
        middle = np.sqrt([low * high])
        if high > _WIDEST_GAP * low and any(np.isfinite(ridge.at(middle)[0]) for _, ridge in numbered):
            doubt = doubt or f"From {low:.3g} to {high:.3g} Hz only a higher mode is seen"
    if first and len(speeds := np.concatenate([ridge.velocities for ridge in first])) > _STEADYING:
        steady = np.median(sliding_window_view(speeds, _STEADYING), axis=1)
        if (steady > _FASTER * np.minimum.accumulate(steady)).any():
            doubt = (
                doubt or "The velocity rises with frequency, as when a stiff crust brings out higher modes"
            )
    return Modes(numbered, doubt)


def _is_leakage(ridge: Peaks, strongest: Peaks) -> bool:
    """A faint ridge, both lower and slower than all of the strongest, is its spectral leakage."""
    return bool(
        ridge.frequencies[-1] < strongest.frequencies[0]
        and np.median(ridge.velocities) < strongest.velocities.min()
        and ridge.evidence.sum() < _FAINT * strongest.evidence.sum()
    )


def slowest_group(frequencies: Array, velocities: Array) -> float:
    """The least group velocity along a curve, df/dk, taken over a few stretches of it. NaN if it is short."""
    parts = np.array_split(np.arange(len(frequencies)), max(1, min(5, len(frequencies) // 4)))
    if len(frequencies) < 4:
        return np.nan
    wavenumbers = frequencies / velocities
    slownesses = [np.median(np.gradient(wavenumbers[rows], frequencies[rows])) for rows in parts]
    return 1 / float(max(*slownesses, 1 / velocities.min()))
