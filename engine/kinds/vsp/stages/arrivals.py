"""The automatic arrivals of a whole survey."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.cache import kept
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.kinds.vsp import checks
from seisdeck.engine.kinds.vsp.model import Arrivals, Records, Wave, Well, is_shear, well_of
from seisdeck.engine.kinds.vsp.stages.hammer_arrivals import (
    hammer_first,
    hammer_shear,
    opposed_sources,
    with_trigger_errors,
)
from seisdeck.engine.methods.borehole.blows import subtracted
from seisdeck.engine.methods.borehole.velocities import LEAST_SOLID_RATIO
from seisdeck.engine.methods.picking.clearing import clear_and_pick, without_interference
from seisdeck.engine.methods.picking.strong_arrival import dominant_period
from seisdeck.engine.methods.picking.three_component import (
    Feature,
    Timed,
    is_strongest,
    main_axes,
    pick_shear,
)
from seisdeck.engine.stages.traces.order_advice import for_picking


def automatic_arrivals(
    records: Records, well: Well, feature: Feature, shear: bool, context: Context
) -> tuple[Arrivals, list[Finding]]:
    correlated = any(stage.name == "correlate" for stage in context.before)
    feature = "centre" if feature == "auto" and correlated else feature
    arrivals, removed = records.line.remember(
        ("arrivals", feature, shear), lambda: kept(_pick, records, well, feature, shear)
    )
    advice = "The traces and hodograms still have it; a notch or bandpass stage would change those too."
    findings = [Finding("info", f"The picker took out {what}", advice) for what in removed]
    findings += checks.casing_wave(arrivals, records, well, context.units)
    timed = {wave.feature for wave in arrivals.waves.values() if np.isfinite(wave.times).any()}
    findings += for_picking(context.before, onsets="onset" in timed) if timed else []
    findings += checks.fitness_for_picking(records, well, correlated, context.units)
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
    if "side" in records.line.headers and feature in ("auto", "onset"):
        return _pick_blows(records, well, shear)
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
        first = first._replace(times=first.times * np.nan) if is_strongest(samples[main], first) else first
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
    waves = {name: with_trigger_errors(one, records) for name, one in waves.items()}
    if shear and feature in ("auto", "onset"):
        waves = _with_hammer_shear(waves, samples, records, well)
    removed = dict.fromkeys(what for one in cleared for what in one.removed)
    return _without_overlaps(Arrivals(waves)), list(removed)


def _with_hammer_shear(
    waves: dict[str, Wave], samples: list[Array], records: Records, well: Well
) -> dict[str, Wave]:
    """The waves with S from two opposed sources, or from a source of that name. S leads the shear waves."""
    if pair := opposed_sources(records, well):
        sources = {"S": pair[0], **{well.sources[number]: number for number in pair}}
    else:
        sources = {"S": well.sources.index("S")} if "S" in well.sources else {}
    timed = {}
    for name, source in sources.items():
        own = subtracted(np.array([samples[at] for at in pair])) if pair and name == "S" else samples[source]
        wave = hammer_shear(own, records, well, source)
        if name not in waves or np.isfinite(wave.times).sum() >= np.isfinite(waves[name].times).sum():
            timed[name] = wave
    return {name: wave for name, wave in waves.items() if not is_shear(name)} | timed | waves | timed


def _pick_blows(records: Records, well: Well, shear: bool) -> tuple[Arrivals, list[str]]:
    """Each kind of blow gives its own wave, timed at its onset."""
    waves, removed = {}, []
    for source, name in enumerate(well.sources):
        if is_shear(name) and not shear:
            continue
        samples, taken = without_interference(
            records.samples[source], well.positions, records.dt, records.line.start
        )
        waves[name] = (hammer_shear if is_shear(name) else hammer_first)(samples, records, well, source)
        removed += taken
    if "P" not in waves:
        # It can still be picked by hand, on the shear blows.
        unpicked = np.full(len(well.depths), np.nan)
        waves = {"P": Wave(unpicked, unpicked, 0, records.dt * dominant_period(records.samples[0]))} | waves
    return _without_overlaps(Arrivals(waves)), list(dict.fromkeys(removed))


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
