"""The `decon` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.views import Section
from seisdeck.engine.methods.signal.deconvolution import autocorrelation, prediction_error, shape
from seisdeck.engine.methods.signal.filters import check_band
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.methods.signal.wavelets import tapered_sine
from seisdeck.engine.stages.traces.display import gather_section, processed, some_traces
from seisdeck.engine.stages.traces.order_advice import for_linear_stage

_MOST_LAGS = 5000


class Decon(Stage):
    """Wiener deconvolution: spiking, predictive or shaping.

    The filter predicts from the lags `gap` to `gap + length - dt`, and is designed for each trace
    from its own autocorrelation. A gap of one sample is spiking; a longer one removes ghosts and
    reverberations and leaves the wavelet. The wavelet is taken to be minimum phase.
    """

    name = "decon"
    rank = 30

    gap: Annotated[float | None, About("Prediction distance; auto is one sample", "s", 0)] = None
    length: Annotated[float | None, About("Filter length; auto is 4 dominant periods", "s", 0)] = None
    prewhitening: Annotated[float, About("Share added to the zero lag", least=1e-6, most=1)] = 0.001
    start: Annotated[float | None, About("Start of the design window", "s")] = None
    end: Annotated[float | None, About("End of the design window", "s")] = None
    shape_to: Annotated[float | None, About("Shape to one cycle of this frequency instead", "Hz", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, findings = data.traces(), for_linear_stage("Deconvolution", context.before)
        first = 0 if self.start is None else max(0, round((self.start - line.start) / line.dt))
        last = (
            line.length
            if self.end is None
            else min(line.length, round((self.end - line.start) / line.dt) + 1)
        )
        gap, length = max(1, round((self.gap or 0) / line.dt)), max(1, round((self.length or 0) / line.dt))
        if self.length is None:
            length = max(
                1, min(round(4 / dominant_frequency(some_traces(line[0]), 1.0)), (last - first) // 4)
            )
            findings.append(Finding("info", f"From the spectrum, the filter is {length * line.dt:g} s long"))
        cause = f"gap and length, {(gap + length) * line.dt:g} s together, do not fit the design window"
        require(
            gap + length <= min(last - first, _MOST_LAGS), cause, "Give them in seconds, or widen the window."
        )
        check_band(line.dt, self.shape_to, None)

        def apply(gather: Gather) -> Gather:
            if self.shape_to:
                desired = tapered_sine(line.dt * np.arange(length), self.shape_to, 1 / self.shape_to)
                return gather.with_samples(
                    shape(gather.samples, desired, length, self.prewhitening, (first, last))
                )
            return gather.with_samples(
                prediction_error(gather.samples, gap, length, self.prewhitening, (first, last))
            )

        done = line.map(apply)

        def correlations(page: int) -> Section:
            lags = autocorrelation(done[page].samples[:, first:last], min(last - first, 2 * (gap + length)))
            gather = replace(done[page], samples=lags, start=0.0, live=None)
            return gather_section(
                gather,
                f"Autocorrelation after: {line.labels[page]}",
                context.units,
                y_label="lag",
                focus=None,
                scaling="trace",
            )

        result = processed(data, done, context, "Deconvolved", findings)
        return replace(result, panels=[*result.panels, Panel("autocorrelation", correlations, line.labels)])
