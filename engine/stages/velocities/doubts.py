"""Signs that automatic velocity picks have missed something."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.signal.amplitude import agc
from seisdeck.engine.methods.velocity.semblance import VelocityScan, semblance_along_time
from seisdeck.engine.methods.velocity.velocity_picking import VelocityPicks

_STRONG, _FEWEST_TRACES, _FASTER, _NEAR_THE_END = 0.5, 6, 1.05, 0.04


def missed_peaks(
    scan: VelocityScan,
    picks: VelocityPicks,
    times: Array,
    trials: Array,
    period: float,
    units: Units,
    place: Place,
) -> list[Finding]:
    """Coherence at an end of the scan, or strong peaks that are unpicked and too fast to be multiples."""
    at, velocities, semblance = _unpicked(scan, picks, times, trials, period)
    findings, inside = [], np.ones(len(at), bool)
    for end, name in ((trials[0], "velocity_min"), (trials[-1], "velocity_max")):
        inside &= velocities != end
        if (velocities == end).any() or (np.abs(picks.velocities / end - 1) < _NEAR_THE_END).any():
            message = f"{place.label} is coherent at or near the end of the scan, {units.say_speed(end)}"
            advice = f"Reflections may lie beyond it: widen {name}, and check the units."
            findings.append(Finding("warning", message, advice, place, f"gathers are coherent near {name}"))
    if len(picks.times):
        fast = inside & (at < picks.times[-1]) & (velocities > _FASTER * np.interp(at, *picks[:2]))
        fast &= semblance > 0.95 * np.median(picks.semblance)
        for time, velocity in zip(at[fast][:1], velocities[fast][:1], strict=True):
            peak = f"{time:.3f} s and {units.say_speed(velocity)}"
            message = f"{place.label} has a strong peak at {peak} that is not picked"
            advice = "It needs a slower layer below, or dips. If it is real, the depths below it are wrong."
            findings.append(Finding("warning", message, advice, place, "gathers have a fast peak unpicked"))
    return findings


def _unpicked(
    scan: VelocityScan, picks: VelocityPicks, times: Array, trials: Array, period: float
) -> tuple[Array, Array, Array]:
    """The coherent times that are far from any pick, loudest first, with their velocities and semblance."""
    semblance = np.where(scan.fold >= max(_FEWEST_TRACES, 0.5 * scan.fold.max()), scan.semblance, 0)
    columns = np.flatnonzero(semblance.max(axis=0) > _STRONG)
    rows = semblance[:, columns].argmax(axis=0)
    power = scan.power[rows, columns]
    gaps = np.abs(times[columns, None] - picks.times).min(axis=1, initial=np.inf)
    kept = (power > 0.2 * power.max(initial=0)) & (gaps > np.maximum(4 * period, 0.1 * times[columns]))
    order = np.argsort(-power[kept])
    rows, columns = rows[kept][order], columns[kept][order]
    return times[columns], trials[rows], semblance[rows, columns]


def looks_corrected(gather: Gather, scan: VelocityScan, period: float) -> bool:
    """Whether the traces line up better as they are than at any trial velocity."""
    cycle = max(3, round(period / gather.dt))
    flat = semblance_along_time(agc(gather.samples, 12 * cycle | 1, gather.live), gather.live_mask, cycle)
    full = scan.fold >= max(_FEWEST_TRACES, 0.8 * scan.fold.max())
    if not full.any():
        return False
    best, compared = np.where(full, scan.semblance, 0).max(axis=0), full.any(axis=0)
    return bool(np.percentile(flat[compared], 98) > max(0.3, 1.1 * np.percentile(best[compared], 98)))
