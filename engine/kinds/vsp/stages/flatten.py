"""The `flatten` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.errors import suggest
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage, require
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Wave, Well, arrivals_of, well_of
from seisdeck.engine.kinds.vsp.views.sections import level_section
from seisdeck.engine.methods.signal.shifts import delay


class Flatten(Stage):
    """Shift each level so that an arrival lies at one time.

    Waves that travel with it become flat, and upgoing ones dip twice as steeply. Every section is printed,
    and the shifted traces pass on, to be exported. The picks do not hold on them, so put this stage last.
    Levels without a pick are zeroed.
    """

    name = "flatten"
    rank = 96

    wave: Annotated[str | None, About("The arrival, for every source; auto is each source's first")] = None
    time: Annotated[float | None, About("Where to put it; auto is its earliest pick", "s")] = None

    def run(self, data: Dataset, context: Context) -> Result:
        well, arrivals = well_of(data), arrivals_of(data)
        records, waves = Records.of(data.traces(), well), aligning_waves(arrivals, self.wave, well)
        start, end = records.line.start, records.line.end
        require(
            self.time is None or start <= self.time <= end,
            "time is outside the record",
            f"Give seconds between {start:g} and {end:g}.",
        )

        def target(wave: Wave) -> float:
            return float(np.nanmin(wave.times)) if self.time is None else self.time

        def section(source: int, component: int) -> Array:
            samples, wave = records.samples[source, :, component], waves[source]
            if wave is None:
                return np.zeros_like(samples)
            shifts = (target(wave) - wave.times) / records.dt
            return delay(samples, np.nan_to_num(shifts)) * np.isfinite(shifts)[:, None]

        line = records.as_line(section, well).retimed()
        names = {id(wave): name for name, wave in arrivals.waves.items()}

        def page(number: int) -> Section:
            gather, title = line[number], line.labels[number]
            wave, changes = waves[gather.headers["source"][0]], {}
            if wave:
                title, at = f"Flattened on {names[id(wave)]}: {title}", target(wave)
                flat = Overlay(names[id(wave)], np.arange(len(gather)), at + 0 * wave.times, line=True)
                last = at + 2 * float(np.nanmax(wave.times) - np.nanmin(wave.times)) + 8 * wave.period
                changes = {"overlays": [flat], "focus": (max(start, at - 2 * wave.period), min(end, last))}
            return level_section(
                title, gather.samples, records, well, context.units, None, distances=None, **changes
            )

        findings = [
            Finding("info", f"The {name} source is zeroed at level {ranges(missed + 1)}, for want of a pick")
            for source, (name, wave) in enumerate(zip(well.sources, waves, strict=True))
            if len(
                missed := np.flatnonzero(
                    records.alive[source].any(axis=1) & np.isnan(wave.times if wave else np.nan)
                )
            )
        ]
        # The picks are blanked, not moved: velocities from flattened times would be nonsense.
        blank = Arrivals(
            {name: replace(wave, times=wave.times * np.nan) for name, wave in arrivals.waves.items()}
        )
        return Result(
            Dataset(line, data.facts).with_facts(blank), [Panel("traces", page, line.labels, "all")], findings
        )


def aligning_waves(arrivals: Arrivals, name: str | None, well: Well) -> list[Wave | None]:
    """For each source, the wave with this `name`, or else its own first that has picks."""
    picked = {key: wave for key, wave in arrivals.waves.items() if np.isfinite(wave.times).sum() > 2}
    if name:
        require(name in picked, f"there is no wave '{name}' with three picks", suggest(name, picked))
        return [picked[name]] * len(well.sources)
    return [
        next((wave for wave in picked.values() if wave.source == source), None)
        for source in range(len(well.sources))
    ]
