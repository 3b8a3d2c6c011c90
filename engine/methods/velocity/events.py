"""From peaks of a velocity scan to each reflection's time on every trace. The rules are our own."""

from collections.abc import Iterable

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.methods.picking.event_following import follow_event
from seisdeck.engine.methods.velocity.offset_traces import OffsetTraces
from seisdeck.engine.methods.velocity.semblance import VelocityScan
from seisdeck.engine.methods.velocity.velocity_picking import FEWEST_TRACES

# In dominant periods. Times closer than this belong to one wavelet.
_SAME_EVENT = 1.5
# An event must be followed on this many traces, and on a third of them, to be worth a fit.
_FEWEST_TIMES = 4


def strongest_near(
    scan: VelocityScan, traces: OffsetTraces, trials: Array, time: float, period: float
) -> tuple[float, float]:
    """The zero-offset time and the velocity of the strongest coherent event within a wavelet of `time`.

    Times and the dominant `period` are in seconds. The velocity is one of `trials`, the scan's rows.
    """
    first, last = (
        int(np.clip(round((edge - traces.start) / traces.dt), 0, traces.samples.shape[1] - 1))
        for edge in (time - _SAME_EVENT * period, time + _SAME_EVENT * period)
    )
    strengths = (scan.semblance * scan.power * (scan.fold >= FEWEST_TRACES))[:, first : last + 1]
    row, column = np.unravel_index(strengths.argmax(), strengths.shape)
    return float(traces.times[first + column]), float(trials[row])


def follow_events(traces: OffsetTraces, starts: Iterable[tuple[float, float]], period: float) -> list[Array]:
    """Each event's two-way seconds on every trace, NaN where it is lost. `period` is in seconds.

    `starts` are rough (zero-offset time, velocity), in order of time. An event is left out if it is found
    on few traces, or if it is the one before it over again.
    """
    events: list[Array] = []
    for t0, velocity in starts:
        times = follow_event(traces.samples, traces.offsets, traces.dt, traces.start, t0, velocity, period)
        found = np.isfinite(times).sum()
        repeated = events and np.sum(np.abs(times - events[-1]) < _SAME_EVENT * period) > found / 2
        if found >= max(_FEWEST_TIMES, len(times) // 3) and not repeated:
            events.append(times)
    return events
