"""A section with each trace moved in time: flattened on its picks, or reduced by a velocity.

A trace's shift is taken from its true times, in seconds. Shifts are whole samples, so no sample is altered.
"""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.views import Section
from seisdeck.engine.render.raster import cycle_length

# Traces enough to measure a period by.
_SAMPLED = 32
# In periods: the opening window's reach before the earliest pick, and past the latest.
_BEFORE, _AFTER = 0.5, 1.5


def period_of(section: Section) -> float:
    """The period of the picked arrival, or else the section's dominant one, in seconds."""
    if section.timing and section.timing.period > 0:
        return section.timing.period
    traces = section.samples[:: 1 + len(section.samples) // _SAMPLED]
    traces = traces[np.ptp(traces, axis=1) > 0]
    whole = section.end - section.start
    if not len(traces):
        return whole
    return min(whole, section.step * cycle_length(traces - np.median(traces, axis=1, keepdims=True)))


def filled_track(section: Section) -> Array | None:
    """The picks, with each gap bridged from the traces either side. None if there are no picks."""
    if section.track is None or not (known := np.isfinite(section.track)).any():
        return None
    traces = np.arange(len(known))
    return np.asarray(np.interp(traces, traces[known], section.track[known]))


def reducing_velocity(section: Section, distances: Array) -> float:
    """A velocity that levels the farther half of the picks, to three figures.

    It is the median slope between pairs of them. Without such a slope, it is the velocity that
    takes the wave to the farthest trace by the last pick, or by the end of the opening window.
    """
    times = np.full(len(distances), np.nan) if section.track is None else section.track
    known = np.isfinite(times)
    slowness, latest = 0.0, (section.focus or (0, section.end))[1]
    if known.any():
        far = known & (distances >= np.median(distances[known]))
        runs, rises = (np.subtract.outer(values[far], values[far]) for values in (distances, times))
        slowness = float(np.median(rises[runs > 0] / runs[runs > 0])) if runs.any() else 0.0
        latest = float(times[known].max())
    velocity = 1 / slowness if slowness > 0 else distances.max() / max(latest, section.step)
    return float(f"{velocity:.3g}")


def whole_samples(section: Section, shifts: Array) -> Array:
    """Shifts rounded to samples, and kept within the record's length of the least of them."""
    steps = np.rint(shifts / section.step)
    return np.asarray(section.step * np.minimum(steps, steps.min() + section.samples.shape[1]))


def aligned(section: Section, shifts: Array, title: str, label: str) -> Section:
    """The section less `shifts` that are whole samples, opening on its picks. `label` names its time axis."""
    count, length = section.samples.shape
    delays = np.rint((shifts.max() - shifts) / section.step).astype(int)

    def delayed(traces: Array) -> Array:
        samples = np.zeros((count, length + delays.max()), traces.dtype)
        for moved, trace, delay in zip(samples, traces, delays, strict=True):
            # Any bias of the recorder would otherwise show as a step where the record starts.
            moved[:] = np.median(trace)
            moved[delay : delay + length] = trace
        return samples

    track, period = None if section.track is None else section.track - shifts, period_of(section)
    if track is not None and np.isfinite(track).any():
        before = _BEFORE if not section.timing or section.timing.onsets else _AFTER
        focus = float(np.nanmin(track)) - before * period, float(np.nanmax(track)) + _AFTER * period
    else:
        top, bottom = section.focus or (section.start, section.end)
        focus = top - shifts.max() / 2, bottom - shifts.max() / 2
    overlays = []
    for overlay in section.overlays:
        values = overlay.values - np.interp(overlay.traces, np.arange(count), shifts)
        # Marks go to whole samples too, or flattened picks would straddle two rows.
        overlays.append(replace(overlay, values=section.step * np.rint(values / section.step)))
    return replace(
        section,
        title=f"{section.title}, {title}",
        samples=delayed(section.samples),
        opposed=None if section.opposed is None else delayed(section.opposed),
        start=section.start - float(shifts.max()),
        y_label=label,
        track=track,
        focus=focus,
        overlays=overlays,
        beside=(),
        timing=None,
    )
