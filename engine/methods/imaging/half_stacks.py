"""Whether a stack holds anything but noise, by the likeness of its two halves. The rule is our own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# Dominant periods in a window: about a reflection, so that one is not lost in a long record of noise.
_WINDOW = 4.0
# Shifts, in windows, at which the halves can agree only by chance.
_SHIFTS = (-3.1, -2.3, -1.6, -1.1, 1.1, 1.6, 2.3, 3.1)
# Deviations of chance that the whole record must pass, or else its best window.
_SURE, _SURE_OF_ONE = 4.0, 4.5
# Halves that correlate this well, overall or in one window, hold signal, however few the windows.
_PLAIN, _PLAIN_IN_ONE = 0.12, 0.8


class Likeness(NamedTuple):
    """The halves' mean correlation over all windows and in the best, each also in deviations of chance."""

    overall: float
    overall_deviations: float
    best: float
    best_deviations: float

    @property
    def is_signal(self) -> bool:
        return self.overall_deviations >= _SURE or self.best_deviations >= _SURE_OF_ONE

    @property
    def is_noise(self) -> bool:
        """Neither this nor `is_signal` holds where there are too few windows to tell."""
        return not self.is_signal and self.overall < _PLAIN and self.best < _PLAIN_IN_ONE


def half_stack_likeness(gathers: Sequence[Array], distances: Sequence[Array]) -> Likeness | None:
    """Compare the sums of two halves of corrected (trace, sample) gathers, in which muted samples are 0.

    Signal is in both sums and noise in only one. The halves take the traces' `distances` from the shot in
    turn. None if the two are nowhere both live.
    """
    if not gathers:
        return None
    halves = list(zip(map(_clipped, gathers), map(_alternate, distances), strict=True))
    first, second = (
        np.array([one[odd == at].sum(axis=0, dtype=float) for one, odd in halves]) for at in (0, 1)
    )
    length = int(min(max(8, _WINDOW / dominant_frequency(first, 1.0)), max(2, first.shape[1] // 4)))
    totals, counts = _correlations(first, second, length)
    if not counts.any():
        return None
    shifted = [_correlations(first, np.roll(second, round(one * length), axis=1), length) for one in _SHIFTS]
    by_chance = np.concatenate([total[count > 0] / np.sqrt(count[count > 0]) for total, count in shifted])
    chance = max(float(np.sqrt(np.mean(by_chance**2))) if len(by_chance) else 0.0, length**-0.5)
    deviations = divide(totals, np.sqrt(counts)) / chance
    best = int(np.argmax(np.where(counts > 0, deviations, -np.inf)))
    # Windows overlap by half, so only every other one counts as evidence.
    overall = float(totals.sum() / np.sqrt(2 * counts.sum()) / chance)
    return Likeness(
        float(totals.sum() / counts.sum()),
        overall,
        float(totals[best] / counts[best]),
        float(deviations[best]),
    )


def _clipped(samples: Array) -> Array:
    """No sample louder than the median of the live ones at its time: a robust stack sheds such bursts too."""
    sizes = np.sort(np.where(samples != 0, np.abs(samples), np.inf), axis=0)
    limits = np.take_along_axis(sizes, np.count_nonzero(samples, axis=0)[None] // 2, 0)
    return np.clip(samples, -limits, limits)


def _alternate(distances: Array) -> Array:
    """0 or 1 for each trace. Two at one distance share their ground roll, so they stay together."""
    order = np.argsort(distances, kind="stable")
    gaps = np.diff(distances[order])
    steps = gaps > np.ptp(distances) / len(distances) / 4 if gaps.any() else np.ones(len(gaps), bool)
    return (np.cumsum([0, *steps]) % 2)[np.argsort(order)]


def _correlations(first: Array, second: Array, length: int) -> tuple[Array, Array]:
    """For each window: the sum of the gathers' correlations, and how many have one."""
    a, b = (
        np.lib.stride_tricks.sliding_window_view(one, length, axis=1)[:, :: max(1, length // 2)]
        for one in (first, second)
    )
    a, b = a - a.mean(axis=2, keepdims=True), b - b.mean(axis=2, keepdims=True)
    norms = np.sqrt((a**2).sum(axis=2) * (b**2).sum(axis=2))
    return divide((a * b).sum(axis=2), norms).sum(axis=0), (norms > 0).sum(axis=0)
