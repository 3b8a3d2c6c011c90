"""The VSP `pick` stage."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.panels import Panel, fixed
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Dataset, Result, Stage
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.views import Overlay, Section
from seisdeck.engine.kinds.vsp.loading.pick_file import read_picks
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Wave, Well, well_of
from seisdeck.engine.kinds.vsp.stages.arrivals import automatic_arrivals
from seisdeck.engine.kinds.vsp.stages.hammer_arrivals import both_sides
from seisdeck.engine.kinds.vsp.stages.wiring import reversed_components
from seisdeck.engine.kinds.vsp.views.arrival_keys import ArrivalKeys, pick_item
from seisdeck.engine.kinds.vsp.views.butterfly import butterfly
from seisdeck.engine.kinds.vsp.views.sections import level_section, wave_timing
from seisdeck.engine.kinds.vsp.views.times import picks_table, time_depth
from seisdeck.engine.methods.borehole.blows import subtracted
from seisdeck.engine.methods.picking.three_component import Feature
from seisdeck.engine.methods.signal.spectra import envelope


class Pick(Stage):
    """Pick P and S arrivals on three-component energy.

    P is the first arrival, even where S is stronger. S is the strongest motion across P, and is
    picked only if it lines up from level to level. Levels are timed against their common wavelet.
    With several sources each gives one wave, named after it. Opposed blows are subtracted to give
    S, and overlaid on the page `S butterfly`. Manual picks are never replaced.
    """

    name = "pick"
    rank = 60
    reads = ("pick",)
    gives = ("picks",)

    feature: Annotated[
        Feature, About("What to time; auto is the centre of a zero-phase wavelet, or else the onset")
    ] = "auto"
    shear: Annotated[bool, About("Pick shear waves too")] = True
    file: Annotated[
        str | None, About("Table of level, time and optionally wave, in place of automatic picks")
    ] = None

    def run(self, data: Dataset, context: Context) -> Result:
        well, units = well_of(data), context.units
        if data.line is None and (given := data.get(Arrivals)):
            return Result(data, [fixed("times", time_depth(well, given, units), printed=False)])
        records = Records.of(data.traces(), well)
        arrivals, findings = automatic_arrivals(records, well, self.feature, self.shear, context)
        waves = {
            name: replace(wave, times=wave.times.copy(), manual=np.zeros(len(wave.times), bool))
            for name, wave in arrivals.waves.items()
        }
        imported, remarks = read_picks(context.input_file(self.file)) if self.file else ([], [])
        findings += remarks
        for name, level, time in [*imported, *_stored(context, well)]:
            if name in waves and 0 <= level < len(well.depths):
                waves[name].times[level], waves[name].manual[level] = time, True  # type: ignore[index]
            else:
                findings.append(
                    Finding(
                        "warning",
                        f"A pick of {name} is for a level or wave that is not in the survey",
                        "It is kept, unused.",
                        plural="picks are for levels or waves that are not in the survey",
                    )
                )
        arrivals = Arrivals(
            {name: replace(wave, errors=_with_usual_error(wave, records.dt)) for name, wave in waves.items()}
        )
        findings += _gaps(arrivals, records, well)
        findings += reversed_components(records, well, arrivals, context)
        table, sides = picks_table(well, arrivals, units), both_sides(records, well)
        # A page shows a wave's energy or one component; opposed blows are also shown over each other.
        axes = {well.axes[axis]: axis for axis in range(3) if records.alive[:, :, axis].any()}
        pages = [
            (name, shown)
            for name in sorted(waves, key=lambda name: name != "S" or sides is None)
            for shown in ["butterfly"] * (name == "S" and sides is not None) + ["energy", *axes]
        ]
        labels = [" ".join(page) for page in pages]

        def section(page: int) -> Section:
            name, what = pages[page]
            wave, axis = arrivals.waves[name], axes.get(what)
            samples = subtracted(sides) if name == "S" and sides is not None else records.samples[wave.source]
            shown = np.hypot.reduce(envelope(samples), axis=1) if axis is None else samples[:, axis]
            levels, manual = np.arange(len(shown)), np.asarray(wave.manual)
            overlays = [
                Overlay("auto", levels[~manual], wave.times[~manual]),
                Overlay("manual", levels[manual], wave.times[manual], "M"),
            ]
            drawn = level_section(
                f"Picks: {labels[page]}",
                shown,
                records,
                well,
                units,
                wave,
                overlays=overlays,
                track=wave.times,
                timing=wave_timing(records, wave, axis is None),
                scaling="trace",
            )
            return butterfly(drawn, sides, wave) if what == "butterfly" and sides is not None else drawn

        panels = [
            Panel(
                "picks",
                section,
                labels,
                "first",
                ArrivalKeys(records, well, arrivals, [name for name, _ in pages], units).actions(),
            ),
            fixed("times", time_depth(well, arrivals, units)),
            fixed("table", table),
        ]
        return Result(data.with_facts(arrivals), panels, findings, {"picks": table})


def _stored(context: Context, well: Well) -> list[tuple[str, int, float]]:
    levels = {pick_item(well, "", level): level for level in range(len(well.depths))} if context.edits else {}
    parts = [(*edit.item.rpartition("/"), edit.time) for edit in context.edits]
    return [
        (name, levels.get(mark + where, -1), np.nan if time is None else time)
        for name, mark, where, time in parts
    ]


def _with_usual_error(wave: Wave, dt: float) -> Array:
    known = wave.errors[np.isfinite(wave.errors)]
    return np.where(
        np.isnan(wave.errors) | np.asarray(wave.manual),
        max(float(np.median(known)) if len(known) else 0, dt / 2),
        wave.errors,
    )


def _gaps(arrivals: Arrivals, records: Records, well: Well) -> list[Finding]:
    findings, expected = [], {*well.sources, *["P"] * ("side" not in records.line.headers)}
    for name, wave in arrivals.waves.items():
        missed = np.flatnonzero(
            np.isnan(wave.times) & records.alive[wave.source].any(axis=1) & ~np.asarray(wave.manual)
        )
        if np.isnan(wave.times).all():
            findings.append(
                Finding(
                    "warning" if name in expected else "info",
                    f"No coherent {name} arrival was found",
                    "It can be picked by hand, with space.",
                )
            )
        elif len(missed):
            findings.append(
                Finding(
                    "warning",
                    f"{name} cannot be picked at level {ranges(missed + 1)}",
                    "Pick it by hand, with space.",
                )
            )
    return findings
