"""Looking through the loupe: time runs across, and the arrows move by sample and by trace."""

from dataclasses import dataclass

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Section
from seisdeck.engine.render.alignment import filled_track
from seisdeck.engine.render.grid import Grid
from seisdeck.engine.render.loupe import MARGIN, Lens, draw_loupe, waveform

_GAIN = 1.5
# The loupe opens on about this many periods, but on no fewer samples than show a wavelet's shape.
_PERIODS, _FEWEST_SAMPLES = 1.25, 16
# With no pick to centre on, it opens wider, so that whole wavelets are in sight.
_UNPICKED_PERIODS = 4
# Columns to a sample at the closest zoom.
_MOST_COLUMNS = 16
# In periods: a pick may move this far before its trace's gain is set again, so a nudge moves only the mark.
_SAME_SWING = 0.25


@dataclass
class Loupe:
    """The loupe's own zoom and gain, which last from trace to trace. Times are true, in seconds.

    `zoom` counts doublings from the opening scale. The cursor belongs to the section's viewer.
    `arrivals` are the times that the gains were set at.
    """

    centre: float
    zoom: int = 0
    gain: float = 1.0
    polarity: int = 1
    width: int = 80 - MARGIN
    arrivals: Array | None = None

    def pitch(self, section: Section, period: float) -> float:
        """The time that a column spans. It is a power of two of samples, so that they fall evenly."""
        samples = max(
            (_PERIODS if section.timing else _UNPICKED_PERIODS) * period / section.step, _FEWEST_SAMPLES
        )
        return section.step * 2.0 ** (round(np.log2(samples / self.width)) - self.zoom)

    def press(self, key: str, section: Section, period: float, index: int, time: float) -> tuple[int, float]:
        """Obey a key, and return the trace and time that the cursor goes to."""
        pitch = self.pitch(section, period)
        half = round(self.width * pitch / section.step / 2)
        samples = {
            "left": -1,
            "K": -1,
            "right": 1,
            "J": 1,
            "H": -half,
            "pageup": -half,
            "L": half,
            "pagedown": half,
        }
        traces = {"up": index - 1, "down": index + 1, "home": 0, "end": len(section.samples) - 1}
        if key in samples:
            # From a pick between two samples, the first step is onto one of them.
            at = round((time - section.start) / section.step, 3)
            time = section.start + section.step * (
                (np.floor if samples[key] > 0 else np.ceil)(at) + samples[key]
            )
        elif key == "+" and pitch > section.step / _MOST_COLUMNS:
            self.zoom, self.centre = self.zoom + 1, time
        elif key == "-" and pitch * self.width < section.end - section.start:
            self.zoom, self.centre = self.zoom - 1, time
        elif key in ("g", "G"):
            self.gain = float(np.clip(self.gain * (_GAIN if key == "g" else 1 / _GAIN), 1e-3, 1e5))
        elif key == "I":
            self.polarity = -self.polarity
        elif key == "0":
            self.zoom, self.gain, self.centre, self.arrivals = 0, 1.0, time, None
        return traces.get(key, index), float(time)

    def paint(
        self, grid: Grid, section: Section, period: float, shifts: Array, index: int, time: float, note: str
    ) -> None:
        self.width = max(2, grid.width - MARGIN)
        pitch = self.pitch(section, period)
        if abs(time - self.centre) > (self.width // 2 - 1) * pitch - section.step / 2:
            self.centre = time
        held, self.arrivals = self.arrivals, filled_track(section)
        if held is not None and self.arrivals is not None and len(held) == len(self.arrivals):
            self.arrivals = np.where(np.abs(self.arrivals - held) < _SAME_SWING * period, held, self.arrivals)
        sign = self.polarity * section.polarity
        notes = [
            "strongest component" * bool(section.timing and section.timing.waveforms is not None),
            note,
            "troughs up" * (sign < 0),
        ]
        lens = Lens(index, time, self.centre, pitch, period, shifts, self.arrivals, self.gain, sign)
        draw_loupe(grid, section, lens, ", ".join(filter(None, [section.title, *notes])))

    def readout(self, section: Section, index: int, time: float) -> str:
        sample = min(round((time - section.start) / section.step), section.samples.shape[1] - 1)
        parts = [
            section.names[index] if section.names else f"trace {index + 1}",
            f"t {1000 * time:z.{3 if section.step < 2e-4 else 2}f} ms",
            f"amp {waveform(section, index)[sample]:z.3g}",
            f"gain {self.gain:.2g}" if abs(self.gain - 1) > 1e-6 else "",
        ]
        return "  ".join(filter(None, parts))
