"""The `spectrum` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import divide
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.core.views import Chart, Section, Series
from seisdeck.engine.methods.signal.spectra import energy_band
from seisdeck.engine.stages.traces.display import some_traces, spectrum_panel, trace_axis


class Spectrum(Stage):
    """Show amplitude and phase spectra. The traces pass unchanged.

    Three views: the gather's mean amplitude spectrum, each trace's side by side (hum and bad
    coupling stand out there), and one trace's phase, measured from its largest sample.
    """

    name = "spectrum"
    rank = 28

    trace: Annotated[int, About("Which trace of each gather to show the phase of", least=1)] = 1

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        frequencies = np.fft.rfftfreq(line.length, line.dt)

        def by_trace(page: int) -> Section:
            gather = line[page]
            amplitudes = np.abs(np.fft.rfft(gather.samples - gather.samples.mean(axis=1, keepdims=True)))
            return Section(
                f"Spectrum of each trace: {line.labels[page]}",
                divide(amplitudes, amplitudes.max(axis=1, keepdims=True)),
                0.0,
                1 / (line.length * line.dt),
                *trace_axis(gather, context.units),
                y_label="frequency",
                y_unit="Hz",
                panel=True,
                focus=(0.0, 1.5 * energy_band(some_traces(gather), line.dt)[1]),
            )

        def phase(page: int) -> Chart:
            gather = line[page]
            row = min(self.trace, len(gather)) - 1
            trace = gather.samples[row]
            degrees = np.angle(np.fft.rfft(np.roll(trace, -np.abs(trace).argmax())), deg=True)
            shown = frequencies <= energy_band(trace[None], line.dt)[1]
            series = [Series("", frequencies[shown], degrees[shown], symbol=".")]
            title = f"Phase spectrum: {gather.place(row)}"
            return Chart(title, "frequency (Hz)", "phase (deg)", series, y_limits=(-180, 180))

        others = [Panel("each trace", by_trace, line.labels), Panel("phase", phase, line.labels)]
        return Result(data, [spectrum_panel({"": line}, printed=True), *others])
