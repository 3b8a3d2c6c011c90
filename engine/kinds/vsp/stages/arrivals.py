"""The automatic arrivals of a whole survey, and sections that show them."""

from dataclasses import replace
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section
from seisdeck.engine.kinds.vsp.loading.arranging import has_repeats
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Wave, Well, is_shear, well_of
from seisdeck.engine.methods.borehole.velocities import LEAST_SOLID_RATIO
from seisdeck.engine.methods.picking.clearing import clear_and_pick
from seisdeck.engine.methods.picking.three_component import Feature, Timed, main_axes, pick_shear
from seisdeck.engine.methods.signal.spectra import dominant_frequency
from seisdeck.engine.stages.traces.order_advice import for_picking

_STEEL = (4900.0, 5900.0)  # metres per second


def automatic_arrivals(
    records: Records, well: Well, feature: Feature, shear: bool, context: Context
) -> tuple[Arrivals, list[Finding]]:
    correlated = any(stage.name == "correlate" for stage in context.before)
    feature = "centre" if feature == "auto" and correlated else feature
    arrivals, removed = records.line.remember(
        ("arrivals", feature, shear), lambda: _pick(records, well, feature, shear)
    )
    advice = "The traces and hodograms still have it; a notch or bandpass stage would change those too."
    findings = [Finding("info", f"The picker took out {what}", advice) for what in removed]
    findings += _casing_findings(arrivals, records, well, context.units)
    timed = {wave.feature for wave in arrivals.waves.values() if np.isfinite(wave.times).any()}
    findings += for_picking(context.before, onsets="onset" in timed) if timed else []
    if well.pilots and not correlated:
        findings.append(
            Finding(
                "warning",
                "These are raw sweeps, so the picks mean nothing",
                "Add a correlate stage before this one.",
            )
        )
    if has_repeats(records.line.headers):
        findings.append(
            Finding("info", "Repeats at one depth are averaged", "Add a stack stage to choose how.")
        )
    if dead := [level for level in range(len(well.depths)) if not records.alive[:, level].any()]:
        findings += [
            Finding(
                "warning",
                f"{place} is dead".capitalize(),
                "There is no pick there.",
                place,
                "levels are dead",
            )
            for place in (well.place(level, context.units, "picks") for level in dead)
        ]
    if feature == "auto" and any(wave.feature == "centre" for wave in arrivals.waves.values()):
        findings.append(
            Finding(
                "info", "The wavelet is symmetric, so its centre is timed", "Set feature to override that."
            )
        )
    return arrivals, findings


def picked_or_automatic(data: Dataset, records: Records, context: Context) -> Arrivals:
    """The pick stage's arrivals; with no such stage, automatic ones."""
    return data.get(Arrivals) or automatic_arrivals(records, well_of(data), "auto", True, context)[0]


def _pick(records: Records, well: Well, feature: Feature, shear: bool) -> tuple[Arrivals, list[str]]:
    zero = -records.line.start / records.dt
    main = next((number for number, name in enumerate(well.sources) if not is_shear(name)), 0)
    cleared = [
        clear_and_pick(samples, well.positions, records.dt, records.line.start, feature)
        for samples in records.samples
    ]
    samples, first = [one.samples for one in cleared], cleared[main].first

    def wave(timed: Timed, source: int) -> Wave:
        return Wave(
            records.line.start + records.dt * timed.times,
            records.dt * timed.errors,
            source,
            records.dt * timed.period,
            timed.feature,
        )

    if is_shear(well.sources[main]):
        # With shear sources alone, the first arrival may be the shear wave itself.
        first = first._replace(times=first.times * np.nan) if _is_strongest(samples[main], first) else first
    waves = {"P" if is_shear(well.sources[main]) else well.sources[main]: wave(first, main)}
    axes = main_axes(samples[main], first.times, first.period) * np.isfinite(first.times)[:, None]
    wanted = {name: number for number, name in enumerate(well.sources) if is_shear(name)} or {"S": main}
    for name, source in (
        wanted.items() if shear and (records.alive[:, :, 1:].any() or "S" not in wanted) else ()
    ):
        shear_feature: Feature = "centre" if feature == "auto" and first.feature == "centre" else feature
        whole = records.alive[source, :, 1:].any()
        waves[name] = wave(
            pick_shear(samples[source], well.positions, first, zero, shear_feature, axes if whole else None),
            source,
        )
    for source, name in enumerate(well.sources):
        if source != main and not is_shear(name):
            waves[name] = wave(cleared[source].first, source)
    removed = dict.fromkeys(what for one in cleared for what in one.removed)
    return _without_overlaps(Arrivals(waves)), list(removed)


def _without_overlaps(arrivals: Arrivals) -> Arrivals:
    """Where S comes too soon after P for any solid, the two have merged, and neither time is sound."""
    waves, first = dict(arrivals.waves), arrivals.compressional
    if first is None:
        return arrivals
    for shear in arrivals.shear:
        merged = waves[shear].times < LEAST_SOLID_RATIO * arrivals.waves[first].times
        for name in [shear, first] if waves[shear].source == waves[first].source else [shear]:
            waves[name] = replace(waves[name], times=np.where(merged, np.nan, waves[name].times))
    return Arrivals(waves)


def _casing_findings(arrivals: Arrivals, records: Records, well: Well, units: Units) -> list[Finding]:
    """Loose casing carries a wave at the speed of steel, sharper than what follows it."""
    wave = arrivals.waves.get(arrivals.compressional or "")
    if not (wave and well.has_depths) or len(np.unique(well.depths[np.isfinite(wave.times)])) < 4:
        return []
    known = np.isfinite(wave.times)
    slowness = np.polyfit(well.depths[known], wave.times[known], 1)[0] * units.metre
    sharp = wave.period * dominant_frequency(records.samples[wave.source, known, 0], records.dt) < 0.5
    if not (sharp and _STEEL[0] * slowness < 1 < _STEEL[1] * slowness):
        return []
    message = f"The first arrival is sharp and travels at {units.say_speed(units.metre / slowness)}"
    return [Finding("warning", f"{message}, so it may be in the casing", "If so, filter or mute it.")]


def _is_strongest(records: Array, first: Timed) -> bool:
    apart = np.abs(np.sum(records**2, axis=1).argmax(axis=1) - first.times)
    return bool(np.sum(apart < 1.5 * first.period) > len(apart) / 2)


def level_section(
    title: str,
    samples: Array,
    records: Records,
    well: Well,
    units: Units,
    wave: Wave | None = None,
    **changes: Any,
) -> Section:
    """(level, sample) as a section, opening on a wave's picks if it has any."""
    if wave and np.isfinite(wave.times).any():
        changes = {
            "focus": (
                float(np.nanmin(wave.times)) - 2 * wave.period,
                float(np.nanmax(wave.times)) + 3 * wave.period,
            ),
            **changes,
        }
    names = [f"level {level + 1}" for level in range(len(samples))]
    axis = ("depth", units.name) if well.has_depths else ("level", "")
    return Section(
        title, samples, records.line.start, records.dt, well.positions, *axis, names=names, **changes
    )
