"""Separating down- and upgoing waves in a section, (level, sample), and finding where events start."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisdeck.engine.core.arrays import Array, divide, refine_peak, running_sum
from seisdeck.engine.methods.picking.onsets import windows
from seisdeck.engine.methods.signal.fk import fk_filter, ramp
from seisdeck.engine.methods.signal.shifts import delay
from seisdeck.engine.methods.velocity.semblance import semblance_along_time

Separation = Literal["median", "dip"]
_LEAST_SEMBLANCE, _LEAST_SHARE, _LEAST_LEVELS = 0.5, 0.3, 5


def downgoing(section: Array, arrivals: Array, period: float, method: Separation, levels: int) -> Array:
    """What stays flat once the levels are aligned on their first `arrivals`, in samples."""
    shifts = arrivals.max() - arrivals
    sizes = np.linalg.norm(
        windows(section, arrivals - period, max(2, round(3 * period))), axis=1, keepdims=True
    )
    flat = divide(delay(section, shifts, section.shape[1] + int(shifts.max()) + 1), sizes)
    if method == "median":
        half = min(levels // 2, len(flat) - 1)
        kept = np.median(
            sliding_window_view(np.pad(flat, ((half, half), (0, 0)), "reflect"), 2 * half + 1, axis=0), axis=2
        )
    else:
        # Once aligned, an upgoing wave dips by twice the first arrival's step from level to level.
        step = max(float(np.median(np.abs(np.diff(arrivals)))), 1e-3)
        mirrored = np.pad(flat, ((len(flat) - 1,) * 2, (0, 0)), "reflect")
        kept = fk_filter(mirrored, 1.0, 1.0, lambda dip: ramp(np.abs(dip), step, 0.4 * step))[
            len(flat) - 1 : 2 * len(flat) - 1
        ]
    return delay(kept * sizes, -shifts, section.shape[1])


def in_two_way_time(upgoing: Array, arrivals: Array, zero: float, corridor: float) -> tuple[Array, Array]:
    """The upgoing field delayed by its first arrivals, and the stack of a `corridor` behind them."""
    length = upgoing.shape[1] + int(max(0, (arrivals - zero).max()))
    ages = np.arange(length) - (2 * arrivals - zero)[:, None]
    section = delay(upgoing, arrivals - zero, length) * (ages >= 0)
    inside = (ages >= 0) & (
        (ages <= corridor) | (arrivals >= np.sort(arrivals)[-min(len(arrivals), _LEAST_LEVELS)])[:, None]
    )
    return section, divide(np.sum(section * inside, axis=0), inside.sum(axis=0))


def find_reflections(section: Array, arrivals: Array, zero: float, period: float) -> Array:
    """The two-way samples at which the upgoing `section` is strong and flat across the levels above."""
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
        if all(abs(at - other) > 2.5 * period for other in found):
            first = max(0, round(at - period / 2))
            found.append(
                refine_peak(stack, first + int(np.abs(stack[first : first + round(period) + 1]).argmax()))
            )
    return np.sort(found)


def reflector_depth(depths: Array, arrivals: Array, two_way: float) -> float:
    """Where an upgoing event meets the first arrival, projected at constant velocity below the last level."""
    rising = np.maximum.accumulate(arrivals)
    last = slice(-min(len(depths), max(3, len(depths) // 6)), None)
    slowness = np.polyfit(depths[last], rising[last], 1)[0]
    if two_way / 2 <= rising[-1]:
        return float(np.interp(two_way / 2, np.append(0, rising), np.append(0, depths)))
    return float(depths[-1] + (two_way / 2 - rising[-1]) / slowness) if slowness > 0 else np.nan


def tube_wave_origin(depths: Array, arrivals: Array, depth: float, time: float, velocity: float) -> float:
    """Where a tube wave seen at (`depth`, `time`), projected upward, meets the first arrival, or NaN."""
    trials = np.linspace(0, depth, 2001)
    lag = time - (depth - trials) / velocity - np.interp(trials, np.append(0, depths), np.append(0, arrivals))
    return float(trials[np.argmax(lag >= 0)]) if lag[-1] >= 0 else np.nan
