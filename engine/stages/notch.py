"""The `notch` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.methods.signal.filters import check_band, notch
from seisdeck.engine.methods.signal.spectra import amplitude_spectrum
from seisdeck.engine.stages.traces.display import processed

_MAINS = (50.0, 60.0)


class Notch(Stage):
    """Remove power-line hum and its harmonics.

    A zero-phase notch. A narrow one rings for about 1/width seconds.
    """

    name = "notch"
    rank = 18

    frequency: Annotated[float | None, About("Auto takes 50 or 60, whichever stands out", "Hz", 0)] = None
    width: Annotated[float, About("Width of each notch", "Hz", least=0.01)] = 2.0
    harmonics: Annotated[int, About("How many multiples to remove, the first included", least=1, most=50)] = 1

    def run(self, data: Dataset, context: Context) -> Result:
        line = data.traces()
        frequency, findings = self.frequency, []
        if frequency is None:
            frequencies, amplitudes = amplitude_spectrum(line[0].samples, line.dt)

            def prominence(centre: float) -> float:
                beside, at = np.split(np.interp(centre + np.array([-4, 4, 0]), frequencies, amplitudes), [2])
                return float(at[0] / (beside.mean() or 1.0))

            frequency = max(_MAINS, key=prominence)
            findings.append(
                Finding("info", f"The hum is taken to be at {frequency:g} Hz", "Set frequency if not.")
            )
        check_band(line.dt, frequency, None)
        require(self.width < frequency, "the notch is wider than its frequency", "Use a smaller width.")
        filtered = line.map(
            lambda one: one.with_samples(notch(one.samples, one.dt, frequency, self.width, self.harmonics))
        )
        return processed(data, filtered, context, f"Notch at {frequency:g} Hz", findings)
