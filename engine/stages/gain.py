"""The `gain` stage."""

from typing import Annotated, Literal

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.methods.signal.amplitude import agc, balance, median_gain, time_power
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.traces.display import processed, some_traces
from seisdeck.engine.stages.traces.sampling import Unscaled, some_shots, unscaled

# The most of a record that the median gain's window takes, so that it still follows the decay.
_LONGEST_WINDOW = 0.5


class Gain(Stage):
    """Scale amplitudes: AGC, a power of time, trace balance, or a running median.

    `median` is an AGC by the median level, so first breaks and ground roll cast no shadow. All but
    `power` spoil amplitude ratios between traces, and between the components of a record.
    """

    name = "gain"
    rank = 25

    method: Annotated[Literal["agc", "power", "balance", "median"], About("How to scale")] = "agc"
    window: Annotated[float | None, About("For `agc` and `median`; auto is 8 dominant periods", "s", 0)] = (
        None
    )
    power: Annotated[float, About("For `power`: multiply by time to this power", least=-4, most=4)] = 2.0

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        window, findings = self.window or 0.0, []
        if self.method == "agc" and not window:
            window = float(f"{8 / dominant_frequency(some_traces(line[0]), line.dt):.2g}")
            findings.append(Finding("info", f"From the spectrum, the AGC window is {window:g} s"))
        if self.method == "median" and not window:
            window = _median_window(line)
            findings.append(Finding("info", f"From the spectrum, the median gain's window is {window:g} s"))

        def scale(gather: Gather) -> Gather:
            if self.method == "median":
                return gather.with_samples(
                    median_gain(gather.samples, round(window / gather.dt), gather.live)
                )
            if self.method == "agc":
                return gather.with_samples(agc(gather.samples, round(window / gather.dt) | 1, gather.live))
            if self.method == "power":
                return gather.with_samples(time_power(gather.samples, gather.times, self.power))
            return gather.with_samples(balance(gather.samples, gather.live))

        title = {"agc": f"AGC {window:g} s", "power": f"Gain t^{self.power:g}", "balance": "Balanced"}
        title["median"] = f"Median gain {window:g} s"
        data = data.with_facts(Unscaled(unscaled(data)))
        return processed(data, line.map(scale), context, title[self.method], findings, scaling="true")


def _median_window(line: Line) -> float:
    pitches = [dominant_frequency(some_traces(shot), line.dt) for shot in some_shots(line)]
    window = 8 / np.median(pitches) if pitches else np.inf
    return float(f"{min(window, _LONGEST_WINDOW * line.dt * line.length):.2g}")
