"""The `bandpass` stage."""

from typing import Annotated, Literal

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.methods.signal.filters import butterworth, check_band
from seisdeck.engine.methods.signal.spectra import energy_band
from seisdeck.engine.stages.traces.display import processed, some_traces


class Bandpass(Stage):
    """Keep the frequencies between two corners.

    A Butterworth filter. With zero phase the corners are 6 dB down and peaks keep their times, but
    some energy moves ahead of each onset: use minimum phase before picking first breaks. A corner
    left to the data is set just outside the band that holds 99% of the first gather's energy.
    """

    name = "bandpass"
    rank = 20

    low: Annotated[float | None, About("Low corner; 0 for none", "Hz", least=0)] = None
    high: Annotated[float | None, About("High corner; 0 for none", "Hz", least=0)] = None
    order: Annotated[int, About("Poles on each slope, in each pass", least=1, most=12)] = 4
    phase: Annotated[Literal["zero", "minimum"], About("Forward and back, or forward only")] = "zero"

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        low, high, findings = self.low, self.high, []
        if low is None or high is None:
            bottom, top = energy_band(some_traces(line[0]), line.dt)
            if low is None:
                low = float(f"{min(0.7 * bottom, 0.25 * (high or top), 0.1 / line.dt):.2g}")
            if high is None:
                high = float(f"{max(1.5 * top, 4 * low):.2g}")
                high = high if high < 0.45 / line.dt else 0.0
            chosen = [
                f"{name} = {value:g} Hz"
                for name, value in (("low", low), ("high", high))
                if getattr(self, name) is None
            ]
            findings.append(
                Finding("info", f"From the spectrum, {' and '.join(chosen)}", "Set a corner to override it.")
            )
        check_band(line.dt, low, high)
        causal = self.phase == "minimum"
        filtered = line.map(
            lambda one: one.with_samples(butterworth(one.samples, one.dt, low, high, self.order, causal))
        )
        return processed(
            data, filtered, context, f"Band-pass {low:g} to {high or 0.5 / line.dt:g} Hz", findings
        )
