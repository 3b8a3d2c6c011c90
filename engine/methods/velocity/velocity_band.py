"""The band in which to analyse velocities. Ground roll is loud and low, and hides the reflections."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.spectra import fast_length
from seisdeck.engine.methods.velocity.measuring import Measured, Scanning, measure, scanned
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.supergathers import Supergather

# The cuts to try, as multiples of the dominant frequency. The first suits ground roll that lies under the
# reflections' band, and the last ground roll so loud that it is the dominant frequency.
_ABOVE_DOMINANT = (0.6, 1.2, 1.7)
# The whole band is kept if its median semblance is above the first. A cut must gain the second as a factor.
_CLEAR, _WORTHWHILE = 0.6, 1.3
# A reflection this many deviations above the background is real.
_REAL = 6.0
# One band in a few gives this much evidence by chance, so less is no reason to cut.
_LEAST_EVIDENCE = 0.5


class Band(NamedTuple):
    """What lies under `low` hertz is left out; `period` is that of the rest, in seconds."""

    low: float
    period: float

    @classmethod
    def above(cls, low: float, traces: OffsetTraces) -> "Band":
        """The band of these traces that lies above `low` hertz; 0 keeps all of it."""
        return cls(low, cls(low, 0.0).of(traces).dominant_period())

    def of(self, traces: OffsetTraces) -> OffsetTraces:
        """The traces in this band: zero phase, with the gain r⁸/(1 + r⁸) at r times `low`.

        That is a four-pole Butterworth run both ways, as in `bandpass`, without SciPy's second of loading.
        """
        if not self.low:
            return traces
        count = traces.samples.shape[1]
        length = fast_length(2 * count)
        steepness = (np.fft.rfftfreq(length, traces.dt) / self.low) ** 8
        spectrum = np.fft.rfft(traces.samples, length) * (steepness / (1 + steepness))
        return traces.with_samples(np.fft.irfft(spectrum, length)[:, :count])

    def applied(self, gather: Supergather) -> Supergather:
        return replace(gather, traces=self.of(gather.traces))


def clearest_band(gather: Supergather, velocities: Array, stretch: float) -> Band:
    """The whole band, unless reflections stand out much better without its strongest frequencies.

    Semblance alone cannot judge that: it rises by chance in a narrow band, and on the few traces of a
    shallow peak. So bands are compared by how far their picks stand above chance. The strongest
    frequencies may also be the reflections' own, so a cut that weakens the clearest one is refused.
    `velocities` and `stretch` are as for `scan_velocities`. The rule is our own.
    """

    def measured(band: Band) -> Measured:
        kept, scanning = band.applied(gather), Scanning(velocities, band.period, band.period, stretch)
        return measure(kept, *scanned(kept, scanning), scanning)

    chosen = whole = Band.above(0.0, gather.traces)
    uncut = measured(whole)
    if uncut.evidence and uncut.sure.any() and np.median(uncut.picks.semblance[uncut.sure]) > _CLEAR:
        return whole
    best = max(_WORTHWHILE * uncut.evidence, _LEAST_EVIDENCE)
    for factor in _ABOVE_DOMINANT:
        low = float(f"{factor / whole.period:.2g}")
        if low > 0.25 / gather.traces.dt:
            break
        found = measured(band := Band.above(low, gather.traces))
        if found.evidence > best and not _hides(found, uncut, whole.period):
            chosen, best = band, found.evidence
    return chosen


def _hides(after: Measured, before: Measured, period: float) -> bool:
    """Whether the clearest reflection `before` a cut is less coherent `after` it."""
    if before.surprises.max(initial=0) < _REAL:
        return False
    clearest = before.surprises.argmax()
    same = np.abs(after.picks.times - before.picks.times[clearest]) < 1.5 * period
    return bool(after.picks.semblance[same].max(initial=0) < before.picks.semblance[clearest])
