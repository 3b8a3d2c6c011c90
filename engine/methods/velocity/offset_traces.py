"""The plain arrays that velocity analysis works on."""

from dataclasses import dataclass, replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# This many traces, evenly spread, give the spectrum of all of them.
_MEASURED_TRACES = 32


@dataclass(frozen=True)
class OffsetTraces:
    """(trace, sample) with a finite offset for each trace. Sample i is `start + i * dt` s after the shot.

    `live` is False where a sample is muted, and such samples are zero. None means that all are live.
    """

    samples: Array
    offsets: Array
    dt: float
    start: float = 0.0
    live: Array | None = None

    @property
    def times(self) -> Array:
        """Each sample's time after the shot, in seconds."""
        return self.start + self.dt * np.arange(self.samples.shape[1])

    def dominant_period(self) -> float:
        """The period of the strongest band, in seconds."""
        return 1 / dominant_frequency(self.samples[:: -(-len(self.samples) // _MEASURED_TRACES)], self.dt)

    def with_samples(self, samples: Array) -> "OffsetTraces":
        """The same traces with new values; what was muted stays muted."""
        values = np.ascontiguousarray(samples, np.float32)
        return replace(self, samples=values if self.live is None else values * self.live)
