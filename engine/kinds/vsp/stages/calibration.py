"""The sonic log against the check shots: its drift, and the log calibrated to them."""

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.model import Curve
from seisdeck.engine.kinds.vsp.model.logs import Calibration, Logs
from seisdeck.engine.methods.borehole.drift import block_shifts, drift_line, running_integral, sonic_times

# Dispersion and damaged hole part a sonic from the seismic by a few percent. A wrong unit, curve or
# geometry parts them by more than this share.
_GREATEST_DRIFT = 0.1
# A single block may need more, as across a washout, but not this share.
_GREATEST_SHIFT = 0.2
# A log with gaps over this share of its length no longer checks the check shots.
_GAPS = 0.1
# What a gap counts for beside the same length of log: just enough to keep its levels in order.
_GAP_WEIGHT = 1e-6


def calibrate(logs: Logs, curve: Curve | None, units: Units) -> tuple[Calibration | None, list[Finding]]:
    """`curve` is the P wave's. The sonic is tied at the first level within it."""
    known = np.flatnonzero(np.isfinite(logs.slowness))
    if curve is None or len(known) < 2:
        lack = "the survey has no P times" if curve is None else "the log has no P sonic"
        return None, [Finding("info", f"There is no drift, since {lack}")]
    rows = slice(int(known[0]), int(known[-1]) + 1)
    depths, slowness = logs.depths[rows], logs.slowness[rows]
    shot_depths, shot_times = (values[1:] for values in curve.rising())
    # A level within one step of the log's end is as good as inside it.
    step = float(np.median(np.diff(depths)))
    inside = (shot_depths >= depths[0] - step) & (shot_depths <= depths[-1] + step)
    if inside.sum() < 2:
        message = (
            f"There is no drift, since under two levels lie within the sonic, "
            f"which runs from {depths[0]:.5g} to {depths[-1]:.5g} {units.name}"
        )
        return None, [Finding("warning", message, "Check the log's depth unit, and that it is of this well.")]
    levels, times = shot_depths[inside], shot_times[inside]
    integrated = sonic_times(depths, slowness, shot_depths, shot_times)
    at_levels = np.interp(levels, depths, integrated)
    at_levels += (levels - np.clip(levels, depths[0], depths[-1])) * np.where(
        levels < depths[0], *slowness[[0, -1]]
    )
    start = times[0] - at_levels[0]
    drift = times - at_levels - start
    # Drift builds up only where there is a log, so it is fitted against the length logged.
    logged = np.interp(levels, depths, running_integral(depths, 0 * slowness + 1)) + _GAP_WEIGHT * levels
    bends, at_knees = drift_line(logged, drift)
    knees = np.interp(bends, logged, levels)
    errors = curve.errors[[int(np.nanargmin(np.abs(curve.vertical - time))) for time in times]]
    shifts = block_shifts(depths, slowness, knees, at_knees) + 0 * slowness
    made = Calibration(
        levels,
        times,
        errors,
        drift,
        np.interp(logged, bends, at_knees),
        knees,
        rows,
        slowness + shifts,
        start + at_knees[0] + integrated + running_integral(depths, shifts),
    )
    return made, _doubts(made, depths, slowness, units)


def _doubts(made: Calibration, depths: Array, slowness: Array, units: Units) -> list[Finding]:
    findings, place = [], Place(panel="drift")
    total, duration = made.fitted[-1] - made.fitted[0], made.times[-1] - made.times[0]
    if abs(total) > _GREATEST_DRIFT * duration + 3 * np.nan_to_num(np.median(made.errors)):
        message = (
            f"The sonic takes {1 - total / duration:.2f} times as long as the check shots, which is no drift"
        )
        advice = "Check the log's unit and curve, the survey's units, data.two_way and data.deviation."
        findings.append(Finding("warning", message, advice, place))
    changes = np.nan_to_num(np.abs(made.slowness - slowness)) / np.nanmedian(slowness)
    if not findings and changes.max() > _GREATEST_SHIFT:
        where = f"{depths[changes.argmax()]:.5g} {units.name}"
        message = f"Calibration changes the sonic by {changes.max():.0%} near {where}"
        findings.append(Finding("warning", message, "Check the log and the picks there.", place))
    length = depths[-1] - depths[0]
    missing = length - running_integral(depths, 0 * slowness + 1)[-1]
    if missing > 1e-6 * length:
        message = f"The sonic has {missing:.4g} {units.name} of gaps, which take the check shots' times"
        findings.append(Finding("warning" if missing > _GAPS * length else "info", message, place=place))
    return findings
