"""The phase-shift image of a record (Park, Miller and Xia, SEG Expanded Abstracts 17, 1998).

Each trace's spectrum is levelled, so that its phase counts and not its size, and the traces are summed along
trial phase velocities.
Frequencies are hertz, and lengths are in any one unit. Wavenumbers are cycles per length.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from seisdeck.engine.core.arrays import Array, divide
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.methods.signal.spectra import fast_length
from seisdeck.engine.methods.validation import (
    as_array,
    as_positive,
    as_positive_array,
    as_traces,
    check_lengths,
)

# Each frequency is averaged with these multiples of it, at the same velocity. That quiets the noise of a
# long record, and is too narrow to bend a curve.
_BESIDE = np.array([0.98, 0.99, 1.0, 1.01, 1.02])
# A trace is scaled by its size within this ratio of each frequency, over which two modes beat several times.
_BAND = 1.15
# This share of the record fades out, since an abrupt end looks like a wave that reaches all traces at once.
_FADE = 0.05
# Points across the width of a peak, which is one cycle over the spread.
_PER_LOBE = 10


def dispersion_image(
    samples: ArrayLike, offsets: ArrayLike, dt: float, frequencies: ArrayLike, velocities: ArrayLike
) -> Array:
    """Coherence from 0 to 1 as (frequency, velocity), by Park, Miller and Xia's (1998) phase shift.

    `samples` is (trace, sample), `dt` seconds apart, with one offset, of either sign, for each trace.
    `frequencies` are hertz, and `velocities` are in the offsets' length per second. A surface wave is a ridge
    along its phase velocity. Silent traces are left out.
    """
    samples, distances = as_traces("samples", samples), np.abs(as_array("offsets", offsets))
    dt, speeds = as_positive("dt", dt), as_positive_array("velocities", velocities)
    hertz = as_positive_array("frequencies", frequencies)
    check_lengths(samples=samples, offsets=distances)
    if hertz.max() > 0.5 / dt:
        cause = f"a frequency of {hertz.max():g} Hz is above the Nyquist frequency, {0.5 / dt:g} Hz"
        raise SeisdeckError(cause, "Give frequencies in hertz, and dt in seconds.")
    times, live = dt * np.arange(samples.shape[1]), max(1, np.count_nonzero(samples.any(axis=1)))

    def row(frequency: float) -> Array:
        spectra = samples @ np.exp(-2j * np.pi * frequency * times)
        return np.abs(np.exp(2j * np.pi * frequency * distances / speeds[:, None]) @ _phases(spectra)) / live

    return np.array(list(map(row, hertz)))


@dataclass(frozen=True)
class Side:
    """The geophones on one side of a shot: their increasing `distances`, and (frequency, trace) `spectra`.

    Frequencies are `step` hertz apart. `level` is the mean amplitude spectrum, and `duration` is seconds.
    """

    distances: Array
    spectra: Array
    level: Array
    step: float
    duration: float

    @classmethod
    def of(cls, samples: Array, distances: Array, dt: float, highest: float) -> "Side":
        """From live traces, keeping frequencies up to `highest`."""
        count = samples.shape[1]
        length, fade = fast_length(4 * count), np.minimum(np.arange(count)[::-1] / (_FADE * count), 1)
        centred = (samples - samples.mean(axis=1, keepdims=True)) * np.sin(np.pi / 2 * fade) ** 2
        spectra = np.fft.rfft(centred, length)[:, : int(1.05 * highest * length * dt) + 2].T
        level = divide(np.abs(spectra), np.abs(spectra).max(axis=0)).mean(axis=1)
        return cls(
            distances,
            (spectra / np.abs(spectra).max()).astype(np.complex64),
            level,
            1 / (length * dt),
            count * dt,
        )

    @property
    def length(self) -> float:
        return float(np.ptp(self.distances))

    @property
    def spacing(self) -> float:
        gaps = np.diff(self.distances)
        return float(np.median(gaps[gaps > 0]))

    @property
    def longest(self) -> float:
        """The longest wavelength to trust: no more than the spread, nor than its middle's distance.

        Nearer the source than that, body waves make it read slow (Yoon and Rix, J. Geotech. Eng. 135, 2009).
        """
        return min(self.length, float(self.distances.mean()))

    def turned(self, flags: Array) -> "Side":
        """With the flagged traces reversed."""
        return replace(self, spectra=self.spectra * np.where(flags, -1, 1).astype(np.float32))

    @cached_property
    def _levelled(self) -> Array:
        """The spectra over their size in the band around, with a mean square of 1 at each frequency.

        Scaling each to exactly 1 would hide the weaker of two modes, and mirror it about the stronger.
        """
        sums = np.cumsum(np.abs(self.spectra).astype(float) ** 2, axis=0)
        first, last = (
            np.minimum(np.arange(len(sums)) * ratio, len(sums) - 1).astype(int)
            for ratio in (1 / _BAND, _BAND)
        )
        levelled = divide(self.spectra, np.sqrt(np.maximum(sums[last] - sums[first], 0)))
        return divide(levelled, np.sqrt(np.mean(np.abs(levelled) ** 2, axis=1, keepdims=True))).astype(
            np.complex64
        )

    def bins(self, frequencies: Array) -> Array:
        return np.clip(np.rint(frequencies / self.step).astype(int), 1, len(self.spectra) - 1)

    def power(self, frequencies: Array, wavenumbers: Array) -> Array:
        """Squared coherence as (frequency, wavenumber). Wavenumbers run evenly from 0."""
        steering = np.exp(2j * np.pi * self.distances[:, None] * wavenumbers).astype(np.complex64)
        total, columns = np.zeros((len(frequencies), len(wavenumbers))), np.arange(len(wavenumbers))
        for share in _BESIDE:
            bins = self.bins(share * frequencies)
            power = np.abs(self._levelled[bins] @ steering) ** 2
            total += read_rows(power, columns * (bins * self.step / frequencies)[:, None])
        return total / len(_BESIDE) / len(self.distances) ** 2

    def agreement(self, frequencies: Array, velocities: Array) -> Array:
        """For each trace, from −1 to 1: how well its phase matches that of the rest along a curve."""
        bins = self.bins(frequencies)
        aligned = _phases(self.spectra[bins]) * np.exp(
            2j * np.pi * (bins * self.step / velocities)[:, None] * self.distances
        )
        # The nearest few judge it, since the ground changes along a spread and phases drift.
        apart = np.abs(np.subtract.outer(*[np.arange(len(self.distances))] * 2))
        return np.asarray(
            np.mean((aligned * _phases(aligned @ ((apart > 0) & (apart <= 4))).conj()).real, axis=0)
        )


def wavenumber_grid(sides: Sequence[Side]) -> Array:
    """From 0 to a little past one cycle to a geophone spacing, after which everything repeats."""
    step = 1 / (_PER_LOBE * max(side.length for side in sides))
    return step * np.arange(int(1.05 / min(side.spacing for side in sides) / step) + 2)


def stacked_power(sides: Sequence[Side], powers: Sequence[Array], wavenumbers: Array) -> Array:
    """The mean of the sides' powers. Each counts by its traces, and for little beyond its own reach."""
    weights = [len(side.distances) * np.minimum(wavenumbers * side.longest + 1e-3, 1) ** 4 for side in sides]
    return np.asarray(sum(one * weight for one, weight in zip(powers, weights, strict=True)) / sum(weights))


def read_rows(values: Array, columns: Array) -> Array:
    """Each row of `values` at its own fractional `columns`, by parabolas through the nearest three."""
    columns = np.clip(columns, 0, values.shape[1] - 1)
    nearest = np.clip(np.rint(columns).astype(int), 1, values.shape[1] - 2)
    before, at, after = (np.take_along_axis(values, nearest + step, 1) for step in (-1, 0, 1))
    off = columns - nearest
    return np.asarray(np.maximum(at + off * (after - before + off * (before + after - 2 * at)) / 2, 0))


def _phases(spectra: Array) -> Array:
    return divide(spectra, np.abs(spectra))
