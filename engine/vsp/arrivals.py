"""The automatic arrivals of a whole survey, and sections that show them."""

from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Section
from seisdeck.engine.vsp.arranging import has_repeats
from seisdeck.engine.vsp.model import Arrivals, Records, Wave, Well, is_shear, well_of
from seisdeck.engine.vsp.picking import Feature, Timed, main_axes, pick_first_arrival, pick_shear


def automatic_arrivals(
    records: Records, well: Well, feature: Feature, shear: bool, context: Context
) -> tuple[Arrivals, list[Finding]]:
    correlated = any(stage.name == "correlate" for stage in context.before)
    feature = "centre" if feature == "auto" and correlated else feature
    arrivals = records.line.remember(
        ("arrivals", feature, shear), lambda: _pick(records, well, feature, shear)
    )
    findings = []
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


def _pick(records: Records, well: Well, feature: Feature, shear: bool) -> Arrivals:
    zero = -records.line.start / records.dt
    main = next((number for number, name in enumerate(well.sources) if not is_shear(name)), 0)
    first = pick_first_arrival(records.samples[main], well.positions, zero, feature)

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
        first = (
            first._replace(times=first.times * np.nan)
            if _is_strongest(records.samples[main], first)
            else first
        )
    waves = {"P" if is_shear(well.sources[main]) else well.sources[main]: wave(first, main)}
    axes = main_axes(records.samples[main], first.times, first.period) * np.isfinite(first.times)[:, None]
    wanted = {name: number for number, name in enumerate(well.sources) if is_shear(name)} or {"S": main}
    for name, source in (
        wanted.items() if shear and (records.alive[:, :, 1:].any() or "S" not in wanted) else ()
    ):
        shear_feature: Feature = "centre" if feature == "auto" and first.feature == "centre" else feature
        whole = records.alive[source, :, 1:].any()
        waves[name] = wave(
            pick_shear(
                records.samples[source], well.positions, first, zero, shear_feature, axes if whole else None
            ),
            source,
        )
    for source, name in enumerate(well.sources):
        if source != main and not is_shear(name):
            waves[name] = wave(
                pick_first_arrival(records.samples[source], well.positions, zero, feature), source
            )
    return Arrivals(waves)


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
