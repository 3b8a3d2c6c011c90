"""The band in which to analyse velocities. Ground roll is loud and low, and hides the reflections."""

from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.methods.signal.spectra import dominant_frequency, fast_length
from seisdeck.engine.methods.velocity.velocity_picking import pick_velocities, scan_gather
from seisdeck.engine.stages.traces.display import some_traces

_ABOVE_DOMINANT, _WORTHWHILE, _COMPARED, _CLEAR = 1.7, 1.3, 6, 0.6


class Band(NamedTuple):
    """What lies under `low` hertz is left out; `period` is that of the rest, in seconds."""

    low: float
    period: float

    @classmethod
    def above(cls, low: float, gather: Gather) -> "Band":
        rest = cls(low, 0.0).of(gather)
        return cls(low, 1 / dominant_frequency(some_traces(rest), gather.dt))

    def of(self, gather: Gather) -> Gather:
        """Zero phase, with the response of `bandpass`. It avoids SciPy, which takes a second to load."""
        if not self.low:
            return gather
        count = gather.samples.shape[1]
        length = fast_length(2 * count)
        steepness = (np.fft.rfftfreq(length, gather.dt) / self.low) ** 8
        spectrum = np.fft.rfft(gather.samples, length) * (steepness / (1 + steepness))
        return gather.with_samples(np.fft.irfft(spectrum, length)[:, :count])


def clearest_band(gather: Gather, velocities: Array, stretch: float) -> Band:
    """The whole band, unless the best picks are much more coherent without its strongest frequencies."""

    def best(band: Band) -> Array:
        kept, settings = band.of(gather), (velocities, band.period, band.period, stretch)
        picks = pick_velocities(scan_gather(kept, *settings), kept, *settings)
        return np.sort(picks.semblance)[-_COMPARED:]

    whole = Band.above(0.0, gather)
    low = float(f"{_ABOVE_DOMINANT / whole.period:.2g}")
    found = best(whole)
    if low > 0.25 / gather.dt or (len(found) and np.median(found) > _CLEAR):
        return whole
    upper = Band.above(low, gather)
    return upper if best(upper).sum() > _WORTHWHILE * found.sum() else whole
