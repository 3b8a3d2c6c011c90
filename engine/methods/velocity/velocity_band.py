"""The band in which to analyse velocities. Ground roll is loud and low, and hides the reflections."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.spectra import fast_length
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.velocity_picking import pick_velocities, scan_gather

# The cut, as a multiple of the dominant frequency: far enough above ground roll to take most of it out.
_ABOVE_DOMINANT = 1.7
# Bands are judged by the semblance of this many of their best picks.
_COMPARED = 6
# The whole band is kept if its median is above the first, or unless the cut gains the second as a factor.
_CLEAR, _WORTHWHILE = 0.6, 1.3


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


def clearest_band(traces: OffsetTraces, velocities: Array, stretch: float) -> Band:
    """The whole band, unless the best picks are much more coherent without its strongest frequencies.

    `velocities` and `stretch` are as for `scan_velocities`. The rule is our own.
    """

    def best(band: Band) -> Array:
        kept, settings = band.of(traces), (velocities, band.period, band.period, stretch)
        picks = pick_velocities(scan_gather(kept, *settings), kept, *settings)
        return np.sort(picks.semblance)[-_COMPARED:]

    whole = Band.above(0.0, traces)
    low = float(f"{_ABOVE_DOMINANT / whole.period:.2g}")
    found = best(whole)
    if low > 0.25 / traces.dt or (len(found) and np.median(found) > _CLEAR):
        return whole
    upper = Band.above(low, traces)
    return upper if best(upper).sum() > _WORTHWHILE * found.sum() else whole
