"""The `correlate` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import where
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.methods.signal.filters import check_band
from seisdeck.engine.methods.signal.sweeps import correlate, linear_sweep, sweep_samples
from seisdeck.engine.stages.traces.display import processed
from seisdeck.engine.stages.traces.pilots import (
    Pilots,
    channels_in_record,
    find_pilots,
    pilot_line,
    without_pilots,
)


class Correlate(Stage):
    """Correlate raw sweeps with the recorded pilot, or with a given linear sweep.

    Each trace uses its own record's pilot. The result is zero-phase: an arrival's time is its main peak.
    Pilots that are still among the traces are taken out, so put this stage before any gain, mute or sort.
    """

    name = "correlate"
    rank = 22

    listen: Annotated[float | None, About("Length to keep; auto is the record less the sweep", "s", 0)] = None
    sweep_length: Annotated[float | None, About("Give this to use a computed sweep", "s", 0)] = None
    sweep_start: Annotated[float, About("Its first frequency", "Hz", 0)] = 8.0
    sweep_end: Annotated[float, About("Its last frequency", "Hz", 0)] = 55.0
    taper: Annotated[float, About("At each end of it", "s", least=0)] = 0.5
    pilot_channel: Annotated[
        int | None, About("The pilot's channel in each record; auto is trace code 6", least=1)
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, recorded, findings = self._apart(data)
        if self.sweep_length:
            check_band(line.dt, None, max(self.sweep_start, self.sweep_end))
            limits.SAMPLES_PER_TRACE.check(self.sweep_length / line.dt)
            sweep = linear_sweep(
                line.dt * np.arange(round(self.sweep_length / line.dt)),
                self.sweep_start,
                self.sweep_end,
                self.sweep_length,
                self.taper,
            )
            recorded, duration, start = None, len(sweep), line.start
            findings.append(
                Finding(
                    "info",
                    f"The sweep is taken as linear, {self.sweep_start:g} to "
                    f"{self.sweep_end:g} Hz in {self.sweep_length:g} s",
                )
            )
        else:
            require(
                recorded,
                "there is no pilot trace",
                "Set pilot_channel (in a VSP, data.pilot_channel), "
                "or give sweep_length, sweep_start and sweep_end.",
            )
            assert recorded
            require(
                recorded.dt == line.dt, "the pilot has another sample interval", "Give the sweep instead."
            )
            sweep = (recorded.read_any(np.arange(1)) if recorded.read_any else recorded[0]).samples[0]
            duration, start = sweep_samples(sweep), line.start - recorded.start
        length = min(line.length, round(self.listen / line.dt) + 1) if self.listen else line.length - duration
        require(
            length >= 16,
            "the record is no longer than the sweep",
            "Set listen, or check that these are raw sweeps.",
        )

        def apply(gather: Gather) -> Gather:
            pilots = sweep[None]
            if recorded and recorded.read_any:
                numbers, own = np.unique(gather.headers["pilot"], return_inverse=True)
                pilots = np.nan_to_num(recorded.read_any(numbers).samples, posinf=0, neginf=0)[own]
                for place in map(gather.place, where(~pilots.any(axis=1))):
                    context.remark(
                        Finding(
                            "warning",
                            f"The pilot of {place} is dead",
                            "It is left out.",
                            place,
                            "traces have a dead pilot",
                        )
                    )
            samples = correlate(gather.samples, pilots, length).astype(np.float32)
            return replace(gather, samples=samples, start=start, live=None).muted(
                np.asarray(samples.any(axis=1, keepdims=True))
            )

        return processed(
            data, line.map(apply, length=length, start=start).retimed(), context, "Correlated", findings
        )

    def _apart(self, data: Dataset) -> tuple[Line, Line | None, list[Finding]]:
        """The traces to correlate, and their recorded pilots if there are any."""
        line = data.traces()
        if set_aside := data.get(Pilots):
            require(
                not self.pilot_channel,
                "the pilots were set aside on loading",
                "Remove pilot_channel; in a VSP, use data.pilot_channel.",
            )
            return line, set_aside.line, []
        is_pilot = find_pilots(
            {**line.headers, "channel": channels_in_record(line.headers)}, self.pilot_channel
        )
        if not is_pilot.any():
            require(
                not self.pilot_channel, f"there is no channel {self.pilot_channel}", "Check pilot_channel."
            )
            return line, None, []
        finding = Finding(
            "info",
            f"The records are passed on without their {counted(int(is_pilot.sum()), 'pilot trace')}",
            "Offsets that come from a spacing count the pilot as a channel.",
        )
        return without_pilots(line, is_pilot), pilot_line(line, is_pilot), [finding]
