"""A shot record with its first breaks."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.panels import Panel
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.core.views import Overlay, Section, Timing
from seisdeck.engine.stages.picking.first_breaks import picked_alone, with_manual
from seisdeck.engine.stages.picking.model import AUTOMATIC, Picks
from seisdeck.engine.stages.traces.display import gather_section


def first_break_window(line: Line, times: Array, period: float) -> dict[str, tuple[float, float]]:
    """A section's `focus` on some first-arrival times, if there are any."""
    if not np.isfinite(times).any():
        return {}
    latest = float(np.nanmax(times))
    return {
        "focus": (max(line.start, -0.06 * latest), latest + max(1.2 * np.nan_to_num(period), 0.2 * latest))
    }


def picks_section(line: Line, picks: Picks, shot: int, units: Units) -> Section:
    rows = picks.shots[shot]
    times, own, traces = picks.times[rows], picks.origins[rows] != AUTOMATIC, np.arange(len(rows))
    overlays = [
        Overlay("auto", traces[~own], times[~own]),
        Overlay("manual", traces[own], times[own], "M"),
    ]
    names = [
        f"channel {picks.channel[row]}"
        + (f" ({1000 * picks.times[row]:.1f} ms)" if np.isfinite(picks.times[row]) else "")
        for row in rows
    ]
    focus = first_break_window(line, times, picks.periods[shot])
    return gather_section(
        line[shot],
        f"First breaks: {line.labels[shot]}",
        units,
        overlays=overlays,
        names=names,
        track=times,
        timing=Timing(picks.errors[rows], own, picks.periods[shot]),
        distances=picks.distances[rows],
        polarity=picks.swings[shot],
        **focus,
    )


def early_panel(name: str, line: Line, context: Context) -> Panel:
    """Each shot picked by itself, before the others have guided it or checked its trigger."""

    def build(shot: int) -> Section:
        picks = with_manual(picked_alone(line, shot, context.edits), line, context.edits)[0]
        section = picks_section(line, picks, shot, context.units)
        return replace(section, title=f"Provisional picks: {line.labels[shot]}")

    return Panel(name, build, line.labels)
