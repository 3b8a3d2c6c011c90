"""Probe surveys: how they load, and their usual stages."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Kind, Result
from seisdeck.engine.formats.card_deck import deck_units
from seisdeck.engine.formats.detect import all_hold_traces, native_units
from seisdeck.engine.formats.text_file import read_text
from seisdeck.engine.kinds.probe.loading.deck import read_deck
from seisdeck.engine.kinds.probe.loading.pick_table import read_pick_table
from seisdeck.engine.kinds.probe.model import Probe, Probes
from seisdeck.engine.kinds.probe.views.charts import time_distance
from seisdeck.engine.kinds.probe.views.tables import input_listing
from seisdeck.engine.stages.geometry.placing import SurfaceLoad
from seisdeck.engine.stages.geometry.records import Records

_WATER_VELOCITY = 1500.0


class ProbeLoad(SurfaceLoad):
    """Read tables of picks, VELSPRED card decks, or gathers to pick from.

    A table has the columns reflection, station or offset, and time; probe and t0 are optional. On an
    expanded spread, times at stations +n and −n are averaged, which cancels dip. A sonobuoy's
    stations are direct water-wave times.
    """

    station_interval: Annotated[
        float | None, About("Geophone spacing; for a sonobuoy, the water velocity", "length", 0)
    ] = None
    first_station: Annotated[float, About("For gathers with no offsets: the first trace's station")] = 1.0
    spread: Annotated[Literal["expanded", "offset", "sonobuoy"], About("The kind of probe")] = "expanded"

    def run(self, data: Dataset, context: Context) -> Result:
        units = context.units
        if all_hold_traces(context.files):
            return self.place(context).result(context)
        probes: list[Probe] = []
        findings: list[Finding] = []
        for path in context.files:
            found, remarks = self._read(path, context)
            probes += found
            findings += remarks
        seen: Counter[str] = Counter()
        for at, probe in enumerate(probes):
            seen[probe.name] += 1
            if seen[probe.name] > 1:
                probes[at] = replace(probe, name=f"{probe.name} ({seen[probe.name]})")
        pages = [probe.name for probe in probes]
        panels = [
            Panel("picks", lambda page: time_distance(probes[page], units), pages),
            Panel("listing", lambda page: input_listing(probes[page], self.spread, units), pages, "all"),
        ]
        return Result(Dataset().with_facts(Probes(probes, self.spread)), panels, findings)

    def spaced(self, records: Records) -> Geometry | None:
        if not self.station_interval or np.nan_to_num(Geometry.of(records.line.headers).offset).any():
            return None
        shots = np.zeros(records.line.trace_count)
        return records.spread(
            shots, shots + self.first_station * self.station_interval, self.station_interval
        )

    def _read(self, path: Path, context: Context) -> tuple[list[Probe], list[Finding]]:
        units, findings = context.units, []
        if unit := deck_units(path):
            text = read_text(path)
            if unit != units.name:
                findings.append(Finding("info", f"{path.name} is in {unit}, converted to {units.name}"))
            if self.station_interval:
                findings.append(
                    Finding("info", f"{path.name} is a deck, so its own station intervals are used")
                )
            return read_deck(path, text.lines, units), [*text.findings, *findings]
        assumed = _WATER_VELOCITY * units.metre if self.spread == "sonobuoy" else None
        probes, findings = read_pick_table(path, self.station_interval or assumed, units)
        if probes[0].interval and not self.station_interval:
            message = f"The water velocity is taken as {units.say_speed(probes[0].interval)}"
            findings.append(Finding("warning", message, "Set data.station_interval to the measured one."))
        return probes, findings


def _native_units(files: Sequence[Path]) -> str | None:
    return deck_units(files[0]) or native_units(files)


def _usual_stages(files: Sequence[Path]) -> list[dict[str, Any]]:
    return [{"use": "pick"}] * all_hold_traces(files) + [{"use": "fit"}]


KIND = Kind("probe", "t²-x² velocity probes (VELSPRED)", ProbeLoad, _usual_stages, _native_units)
