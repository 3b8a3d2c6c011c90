"""The probe `pick` stage."""

from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.jobs import each
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.views import Section
from seisdeck.engine.kinds.probe.model import Probe, Probes, Reflection
from seisdeck.engine.kinds.probe.views.sections import picked_section
from seisdeck.engine.kinds.probe.views.tables import input_listing
from seisdeck.engine.methods.velocity.events import follow_events, strongest_near
from seisdeck.engine.methods.velocity.missed_peaks import find_missed
from seisdeck.engine.methods.velocity.velocity_picking import pick_velocities, scan_gather, usual_scan
from seisdeck.engine.stages.traces.display import trace_actions
from seisdeck.engine.stages.velocities.doubts import missed_findings
from seisdeck.engine.stages.velocities.gathers import by_offset

# Trial velocities, in equal ratios: under 1.5% apart over the widest usual range.
_TRIALS = 240
# Nothing is stacked here, so stretch does no harm, and far traces fix the velocity best.
_STRETCH = 2.0


class Pick(Stage):
    """Pick reflection times from gathers, each gather being one probe.

    Events are found as semblance peaks. Each is then followed from trace to trace near its hyperbola
    and timed by correlation: at its peak if the wavelet is symmetric, and otherwise at its onset.
    """

    name = "pick"
    rank = 55

    times: Annotated[
        tuple[float, ...], About("Rough zero-offset times of the events wanted; none finds them", "s", 0)
    ] = ()
    count: Annotated[int, About("The most events to find, the clearest first", least=1, most=100)] = 12
    velocity_min: Annotated[
        float | None, About("Slowest event; auto is by the spread's length", "length/s", 0)
    ] = None
    velocity_max: Annotated[float | None, About("Fastest event", "length/s", 0)] = None

    def run(self, data: Dataset, context: Context) -> Result:
        line, units = data.traces(), context.units
        offsets = np.nan_to_num(line.headers["offset"])
        require(
            offsets.any(),
            "every offset is zero",
            "Set data.station_interval and first_station, or the offset headers.",
        )
        usual = usual_scan(float(np.abs(offsets).max()), units.metre)
        low, high = self.velocity_min or usual[0], self.velocity_max or usual[1]
        require(low < high, "velocity_min is not below velocity_max", "Set both.")
        trials = np.geomspace(low, high, _TRIALS)
        found = list(
            each(
                lambda number: self._events(line[number], line.labels[number], trials, context),
                len(line),
                "picking",
            )
        )
        probes, findings = [], []
        for label, rows, events in zip(line.labels, line.groups, found, strict=True):
            picked = [(offsets[rows][np.isfinite(times)], times[np.isfinite(times)]) for times in events]
            reflections = [
                Reflection(number, None, x, x, times) for number, (x, times) in enumerate(picked, 1)
            ]
            probes.append(Probe(label, line.headers["file"][rows[0]], reflections))
            if not events:
                findings.append(
                    Finding(
                        "warning",
                        f"{label} has no coherent reflection",
                        "Check the range of velocities.",
                        Place(label=label),
                        "gathers have no coherent reflection",
                    )
                )

        def section(page: int) -> Section:
            return picked_section(line[page], line.labels[page], found[page], units)

        spread = getattr(context.before[0], "spread", "expanded")
        panels = [
            Panel("traces", section, line.labels, "all", trace_actions(line.__getitem__)),
            Panel("listing", lambda page: input_listing(probes[page], spread, units), line.labels, "all"),
        ]
        return Result(data.with_facts(Probes(probes, spread)), panels, findings)

    def _events(self, gather: Gather, label: str, trials: Array, context: Context) -> list[Array]:
        traces = by_offset(gather)
        period = traces.dominant_period()
        scan = scan_gather(traces, trials, period, period, _STRETCH)
        if self.times:
            starts = [strongest_near(scan, traces, trials, time, period) for time in sorted(self.times)]
        else:
            picks = pick_velocities(scan, traces, trials, period, period, _STRETCH)
            missed = find_missed(scan, picks, traces.times, trials, period)
            for doubt in missed_findings(missed, trials, context.units, Place(label=label)):
                context.remark(doubt)
            clearest = np.sort(np.argsort(-picks.semblance)[: self.count])
            starts = list(zip(picks.times[clearest], picks.velocities[clearest], strict=True))
        return follow_events(traces, starts, period)
