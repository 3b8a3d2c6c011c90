"""Separating down- and upgoing waves in a section, (level, sample), and finding where events start."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide, refine_peak, running_sum
from seisdeck.engine.methods.borehole.dip_filter import flat_part
from seisdeck.engine.methods.picking.onsets import windows
from seisdeck.engine.methods.signal.fk import fk_filter, ramp
from seisdeck.engine.methods.signal.shifts import delay
from seisdeck.engine.methods.velocity.semblance import semblance_along_time

Separation = Literal["median", "dip", "tx"]
# A reflection is flat if half of its energy stacks, and strong at this share of the greatest amplitude.
_LEAST_SEMBLANCE, _LEAST_SHARE = 0.5, 0.3
# Across fewer levels than this, noise lines up by chance.
_LEAST_LEVELS = 5
# Periods. Peaks nearer than this are lobes of one wavelet.
_LEAST_SEPARATION = 2.5


def downgoing(
    section: Array,
    arrivals: Array,
    period: float,
    method: Separation,
    levels: int,
    slope: float | None = None,
    centre: float | None = None,
) -> Array:
    """What stays flat once the levels are aligned on their first `arrivals` (Hardage, 1983).

    `arrivals` and `period` are samples. `median` runs across that many `levels`; `dip` is an f-k filter.
    `tx` is a t-x filter that cuts at `slope` samples a level for a `centre` period; by default, at the first
    arrival's own slope and period.
    The result is in recorded time and amplitude, so the section less it is the upgoing field.
    """
    shifts = arrivals.max() - arrivals
    sizes = np.linalg.norm(
        windows(section, arrivals - period, max(2, round(3 * period))), axis=1, keepdims=True
    )
    flat = divide(delay(section, shifts, section.shape[1] + int(shifts.max()) + 1), sizes)
    # Once aligned, an upgoing wave dips by twice the first arrival's step from level to level.
    step = max(float(np.median(np.abs(np.diff(arrivals)))), 1e-3)
    if method == "tx":
        kept = flat_part(flat, slope or step, max(centre or period, 2.5))
    elif method == "median":
        half = min(levels // 2, len(flat) - 1)
        kept = np.median(
            sliding_window_view(np.pad(flat, ((half, half), (0, 0)), "reflect"), 2 * half + 1, axis=0), axis=2
        )
    else:
        mirrored = np.pad(flat, ((len(flat) - 1,) * 2, (0, 0)), "reflect")
        kept = fk_filter(mirrored, 1.0, 1.0, lambda dip: ramp(np.abs(dip), step, 0.4 * step))[
            len(flat) - 1 : 2 * len(flat) - 1
        ]
    return delay(kept * sizes, -shifts, section.shape[1])


def in_two_way_time(
    upgoing: Array, arrivals: Array, zero: float, corridor: float, incident: Array | None = None
) -> tuple[Array, Array]:
    """The upgoing field delayed by its first arrivals, and the stack of a `corridor` behind them.

    All times are samples, and `zero` is the sample of the shot. The deepest levels are stacked to their
    ends, to see below the well. The corridor stack is described by Hardage (1983). For a converted wave,
    `arrivals` are the direct times of the mode that comes up, and `incident` of the one going down.
    """
    length = upgoing.shape[1] + int(max(0, (arrivals - zero).max()))
    ages = np.arange(length) - (arrivals + (arrivals if incident is None else incident) - zero)[:, None]
    section = delay(upgoing, arrivals - zero, length) * (ages >= 0)
    inside = (ages >= 0) & (
        (ages <= corridor) | (arrivals >= np.sort(arrivals)[-min(len(arrivals), _LEAST_LEVELS)])[:, None]
    )
    return section, divide(np.sum(section * inside, axis=0), inside.sum(axis=0))


def find_reflections(section: Array, arrivals: Array, zero: float, period: float) -> Array:
    """The two-way samples at which the upgoing `section` is strong and flat across the levels above.

    `section` is from `in_two_way_time`; `arrivals` (one-way), `zero` and `period` are samples. Each event
    is timed at its largest swing, of either sign. The rule is our own.
    """
    live = (np.arange(section.shape[1]) > (2 * arrivals - zero)[:, None] + period) & section.any(
        axis=1, keepdims=True
    )
    stack = divide(np.sum(section * live, axis=0), live.sum(axis=0))
    coherent = (semblance_along_time(section * live, live, max(2, round(period))) > _LEAST_SEMBLANCE) & (
        live.sum(axis=0) >= _LEAST_LEVELS
    )
    strength = np.sqrt(np.maximum(running_sum(stack**2, max(2, round(period))), 0)) * coherent
    found: list[float] = []
    for at in np.argsort(-strength)[: int(np.sum(strength > _LEAST_SHARE * strength.max()))]:
        if all(abs(at - other) > _LEAST_SEPARATION * period for other in found):
            first = max(0, round(at - period / 2))
            found.append(
                refine_peak(stack, first + int(np.abs(stack[first : first + round(period) + 1]).argmax()))
            )
    return np.sort(found)


def peak_lag(section: Array, arrivals: Array, period: float) -> float:
    """The samples by which the wavelet's largest swing follows the picked `arrivals`; negative if it leads.

    `arrivals` and `period` are samples. Reflections are found at that swing, not at the pick.
    """
    swings = np.abs(windows(section, arrivals - period / 2, round(2 * period))).mean(axis=0)
    return float(swings.argmax() - period / 2)


def reflector_depth(depths: Array, arrivals: Array, two_way: float) -> float:
    """Where an upgoing event meets the first arrival, projected at constant velocity below the last level.

    `arrivals` are one-way seconds and `two_way` the event's two-way seconds. Depths are positive down. It
    holds for flat layers and a small offset (Daley, 1987). NaN if the last times do not increase.
    """
    rising = np.maximum.accumulate(arrivals)
    last = slice(-min(len(depths), max(3, len(depths) // 6)), None)
    slowness = np.polyfit(depths[last], rising[last], 1)[0]
    if two_way / 2 <= rising[-1]:
        return float(np.interp(two_way / 2, np.append(0, rising), np.append(0, depths)))
    return float(depths[-1] + (two_way / 2 - rising[-1]) / slowness) if slowness > 0 else np.nan


def tube_wave_origin(depths: Array, arrivals: Array, depth: float, time: float, velocity: float) -> float:
    """Where a tube wave seen at (`depth`, `time`), projected upward, meets the first arrival (Daley, 1987).

    Times are seconds, depths are positive down, and `velocity` is their unit per second. NaN if the event
    is ahead of the first arrival.
    """
    trials = np.linspace(0, depth, 2001)
    lag = time - (depth - trials) / velocity - np.interp(trials, np.append(0, depths), np.append(0, arrivals))
    return float(trials[np.argmax(lag >= 0)]) if lag[-1] >= 0 else np.nan


def apparent_velocity(depths: Array, times: Array, top: float, base: float) -> float:
    """The speed along the well of an event with these `times`, from depth `top` to `base` (Daley, 1987).

    It is negative for an upgoing event. NaN times are passed over. NaN if the event does not reach both
    depths, or is flat.
    """
    known = np.isfinite(times)
    if not known.any():
        return np.nan
    early, late = np.interp([top, base], depths[known], times[known], np.nan, np.nan)
    return float((base - top) / (late - early)) if late != early else np.nan


def meeting_depth(depths: Array, arrivals: Array, depth: float, time: float, velocity: float) -> float:
    """Where a straight event through (`depth`, `time`), followed back in time, meets the `arrivals`.

    `velocity` is negative for an upgoing event. The arrivals are projected at constant velocity below the
    last level, and to the surface above the first (Daley, 1987). NaN if the two do not meet.
    """
    if velocity > 0:
        found = tube_wave_origin(depths, arrivals, depth, time, velocity)
        return found if found > 0 else np.nan
    ahead = time < np.interp(depth, depths, arrivals)
    return (
        np.nan
        if ahead
        else reflector_depth(depths, (arrivals - depths / velocity) / 2, time - depth / velocity)
    )
