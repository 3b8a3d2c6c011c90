"""The `gain` stage."""

from typing import Annotated, Literal

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.methods.signal.amplitude import agc, balance, time_power
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.traces.display import processed, some_traces


class Gain(Stage):
    """Scale amplitudes: AGC, a power of time, or trace balance.

    AGC and balance treat each trace alone, so they spoil amplitude ratios between traces and
    between the components of a three-component record.
    """

    name = "gain"
    rank = 25

    method: Annotated[Literal["agc", "power", "balance"], About("How to scale")] = "agc"
    window: Annotated[float | None, About("AGC window; auto is 8 dominant periods", "s", 0)] = None
    power: Annotated[float, About("For `power`: multiply by time to this power", least=-4, most=4)] = 2.0

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        window, findings = self.window or 0.0, []
        if self.method == "agc" and not window:
            window = float(f"{8 / dominant_frequency(some_traces(line[0]), line.dt):.2g}")
            findings.append(Finding("info", f"From the spectrum, the AGC window is {window:g} s"))

        def scale(gather: Gather) -> Gather:
            if self.method == "agc":
                return gather.with_samples(agc(gather.samples, round(window / gather.dt) | 1, gather.live))
            if self.method == "power":
                return gather.with_samples(time_power(gather.samples, gather.times, self.power))
            return gather.with_samples(balance(gather.samples, gather.live))

        title = {"agc": f"AGC {window:g} s", "power": f"Gain t^{self.power:g}", "balance": "Balanced"}
        return processed(data, line.map(scale), context, title[self.method], findings, scaling="true")
