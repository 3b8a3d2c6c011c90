"""Post-stack Kirchhoff time migration in two dimensions (Schneider, Geophysics 43, 1978).

The image at (x₀, t₀) is the sum of the section along the diffraction t = √(t₀² + 4(x − x₀)²/V²), where V is
the RMS velocity at the image point. Each term has the weight Δx · (t₀/t) · √(2/(πt))/V, and the traces are
first filtered by √(−iω). By stationary phase, a plane reflector then keeps its amplitude and its phase.
Where the curve is steep, low-passed copies of the traces are read in their place, so that the sum does not
alias (Gray, Geophysical Prospecting 40, 1992).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.jobs import checkpoint
from seisdeck.engine.methods.imaging import _kirchhoff

# Copies a third of an octave apart differ too little for the change from one to the next to show.
_BANDS_PER_OCTAVE, _MOST_BANDS = 3, 22
# Each copy fades between these multiples of the frequency at which its curve steps half a cycle a trace.
_FADE = (0.7, 1.4)
# Samples to a cycle of a copy's highest frequency, which linear interpolation needs.
_SAMPLES_PER_CYCLE = 4
# The last share of the greatest dip, over which the weights fade. A sharp edge would ring.
_DIP_TAPER = 0.2
# The last share of the record fades too, or its cut end would migrate into arcs.
_END_TAPER = 0.02
# A trace beside a gap stands for no more than this many spacings on that side.
_WIDEST_SIDE = 1.5


class Prepared(NamedTuple):
    """Traces ready to be summed: their filtered copies end to end, their positions and their widths."""

    bank: Array
    positions: Array
    widths: Array


def trace_widths(positions: Array, spacing: float) -> Array:
    """The length of line that each trace stands for: halfway to each neighbour. `positions` increase."""
    sides = np.minimum(np.diff(positions) / 2, _WIDEST_SIDE * spacing)
    return np.append(spacing / 2, sides) + np.append(sides, spacing / 2)


def end_taper(fold: Array) -> Array:
    """Weights that follow the fold up from each end of the line to its median. The rule is our own.

    The end traces are the noisiest, and at full weight each would migrate into arcs across the section.
    """
    rising = np.minimum(np.maximum.accumulate(fold), np.maximum.accumulate(fold[::-1])[::-1])
    return np.asarray(np.minimum(rising / np.median(fold), 1))


@dataclass(frozen=True)
class Kirchhoff:
    """The operator for traces of `count` samples, `dt` seconds apart from `start`, at a usual `spacing`.

    Lengths are in any one unit, and velocities in that unit per second. `slowest` is the least velocity that
    will be used. Nothing is summed past `max_dip` degrees, or from further than `aperture`.
    """

    dt: float
    start: float
    count: int
    spacing: float
    slowest: float
    max_dip: float = 70.0
    aperture: float = 1e30

    def reach(self, velocities: Array) -> float:
        """The furthest trace that adds to image traces with these (trace, sample) velocities."""
        times = np.maximum(self.start + self.dt * np.arange(self.count), 0)
        sideways = np.minimum(times * np.tan(np.radians(self.max_dip)), np.sqrt(times[-1] ** 2 - times**2))
        return min(self.aperture, float((velocities.max(axis=0) * sideways).max()) / 2)

    def prepare(self, samples: Array, positions: Array, widths: Array) -> Prepared:
        """(trace, sample) after the half derivative, in each of the anti-alias bands."""
        size, filters, bands = self._bands
        left = np.minimum(np.arange(self.count, 0, -1) / max(_END_TAPER * self.count, 1), 1)
        spectra = np.fft.rfft((samples * np.sin(np.pi / 2 * left) ** 2).astype(np.float32), size)
        edges = [*bands[:, 0].astype(int), int(bands[-1, 0] + self.count * bands[-1, 1]) + 2]
        bank = np.empty((len(samples), edges[-1]), np.float32)
        for response, rate, first, last in zip(filters, bands[:, 1], edges, edges[1:], strict=False):
            copy = np.fft.irfft(spectra[:, : len(response)] * response, round(rate * size))
            bank[:, first:last] = copy[:, : last - first]
        return Prepared(bank, np.array(positions, float), np.array(widths, float))

    def summed(self, parts: Sequence[Prepared], positions: Array, velocities: Array) -> Array:
        """The image (trace, sample) at `positions`, with their (trace, sample) RMS `velocities`."""
        image, slowness = np.zeros(velocities.shape, np.float32), self._slowness(velocities)
        for part in parts:
            checkpoint()
            self._add(part, positions, slowness, image, np.zeros((0, 0), bool))
        return image

    def stacked(
        self,
        parts: Sequence[Prepared],
        positions: Array,
        velocities: Array,
        stack: Callable[[Array, Array, Array], Array],
    ) -> Array:
        """As `summed`, with `stack(terms, live, distances)` times the live count in place of the sum.

        The terms of one image trace form a gather (trace, sample), so a mean gives what `summed` does.
        """
        image, slowness = np.zeros(velocities.shape, np.float32), self._slowness(velocities)
        inputs = np.concatenate([part.positions for part in parts])
        ends = np.cumsum([len(part.positions) for part in parts])
        for row, position in enumerate(positions):
            checkpoint()
            terms = np.zeros((len(inputs), self.count), np.float32)
            live = np.zeros(terms.shape, bool)
            for part, end in zip(parts, ends, strict=True):
                own = slice(end - len(part.positions), end)
                self._add(part, positions[row : row + 1], slowness[row : row + 1], terms[own], live[own])
            if len(used := np.flatnonzero(live.any(axis=1))):
                near = slice(used[0], used[-1] + 1)
                fold = live[near].sum(axis=0, dtype=np.int32)
                image[row] = fold * stack(terms[near], live[near], inputs[near] - position)
        return image

    def _slowness(self, velocities: Array) -> Array:
        return np.ascontiguousarray(2 / (velocities * self.dt), np.float32)

    def _add(self, part: Prepared, positions: Array, slowness: Array, image: Array, live: Array) -> None:
        cosines = np.cos(np.radians(self.max_dip * np.array([1, 1 - _DIP_TAPER])))
        limits = np.array([self.start / self.dt, *cosines, self.aperture])
        outputs, bands = np.array(positions, float), self._bands[2]
        alike = np.append(False, (slowness[1:] == slowness[:-1]).all(axis=1))
        scratch = np.empty(self.count, np.uint32), np.empty((2, self.count), np.float32)
        _kirchhoff.add_curves(
            part.bank,
            bands,
            part.positions,
            part.widths,
            outputs,
            slowness,
            alike,
            limits,
            image,
            live,
            *scratch,
        )

    @cached_property
    def _bands(self) -> tuple[int, list[Array], Array]:
        """The transform's length, each band's response, and the kernel's table of bands."""
        size = _quick_length(1.25 * self.count + 32)  # the half derivative's tail must not wrap round
        frequencies = np.fft.rfftfreq(size)
        steepest = 2 * self.spacing / (self.slowest * self.dt)  # samples a trace
        count = int(np.clip(np.ceil(_BANDS_PER_OCTAVE * np.log2(steepest)) + 1, 1, _MOST_BANDS))
        filters, table, first = [], [], 0
        for band in range(count):
            slope = 2 ** (band / _BANDS_PER_OCTAVE)
            low, high = (edge / (2 * slope) for edge in _FADE) if band else (0.5, 1.0)
            kept = frequencies[frequencies < high]
            rate = _quick_length(_SAMPLES_PER_CYCLE * min(high, 0.5) * size) / size
            fade = np.cos(np.pi / 2 * np.clip((kept - low) / (high - low), 0, 1)) ** 2
            # The last term makes up for what linear interpolation will lose.
            response = np.sqrt(-2j * np.pi * kept) * fade * rate / np.sinc(kept / rate) ** 2
            filters.append(response.astype(np.complex64))
            table.append((first, rate, slope * 2 ** (0.5 / _BANDS_PER_OCTAVE) / self.spacing))
            first += int(self.count * rate) + 2
        return size, filters, np.array(table)


def _quick_length(least: float) -> int:
    """A length with small factors. SciPy has this, but takes longer to import than the transforms take."""
    return min(factor << max(1, int(np.ceil(np.log2(least / factor)))) for factor in (8, 9, 10, 12, 15))
