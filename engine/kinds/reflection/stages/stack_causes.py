"""Why a stack has come out empty, or no better than noise."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.stage import Context, Dataset
from seisdeck.engine.core.traces import Line
from seisdeck.engine.kinds.reflection.loading.land import correlation_stage
from seisdeck.engine.kinds.reflection.loading.midpoints import folds
from seisdeck.engine.kinds.reflection.model import Recorded, VelocityField
from seisdeck.engine.kinds.reflection.stages.stack_check import LEAST_FOLD
from seisdeck.engine.stages.traces.sampling import distances_of, first_arrivals, ground_roll_of, some_shots

# Metres per second. First arrivals outside this range mean wrong lengths or times.
_SLOWEST, _FASTEST = 100.0, 8000.0
# Periods of scatter in the first breaks at which a stack loses half its amplitude.
_HARMFUL_STATICS = 0.18
# A mute that leaves less than this share of the samples has taken the reflections.
_LEFT = 0.1


class Cause(NamedTuple):
    words: str
    advice: str
    fix: tuple[str, ...] = ()


def causes_of(gathers: Line, data: Dataset, context: Context, empty: bool) -> Iterator[Cause]:
    """What may have spoiled the stack of these corrected CMP `gathers`."""
    names, recorded = {stage.name for stage in context.before}, data.get(Recorded)
    # Any of these explains everything after it.
    if cause := next(_gross_causes(gathers, recorded, context), None):
        yield cause
        return
    field, likely = data.get(VelocityField), list(_land_causes(recorded, names)) if recorded else []
    given = any(
        getattr(one, "velocities", ()) or getattr(one, "file", None) for one in _named(context, "nmo")
    )
    if empty and field and not given and field.at(field.cdps[0], np.zeros(1)) is None:
        advice = "Check velan's range, and that the gathers show reflections; or set nmo.velocities."
        yield Cause("there are no velocity picks", "" if likely else advice)
        thin = folds(gathers).max() < LEAST_FOLD
        yield from likely or [
            Cause("the fold is too low" if thin else "the gathers hold no coherent energy", "")
        ]
    elif empty and "nmo" in names:
        yield Cause(
            "the stretch mute leaves next to nothing", "Check the units of the offsets and the velocities."
        )
    elif empty:
        yield Cause("every sample is muted or killed", "Check the mutes and the edits.")
    elif "nmo" not in names and np.ptp(distances_of(gathers)) > 0:
        yield Cause(
            "moveout is not corrected", "Add velan and nmo.", ("velan.enabled=true", "nmo.enabled=true")
        )
    else:
        yield from likely or [
            Cause(
                "no coherent energy lines up, and its two halves agree only by chance",
                "Check the velocities and the geometry, and that the shots show reflections.",
            )
        ]


def _named(context: Context, name: str) -> list[object]:
    return [stage for stage in context.before if stage.name == name]


def _gross_causes(gathers: Line, recorded: Recorded | None, context: Context) -> Iterator[Cause]:
    units, distances = context.units, distances_of(gathers)
    for mute in _named(context, "mute"):
        if times := getattr(mute, "times", ()):
            ends = np.interp(distances, getattr(mute, "offsets", ()) or (0.0,), times)
            if np.mean(np.maximum(gathers.end - ends, 0)) < _LEFT * (gathers.end - gathers.start):
                yield Cause("the mute takes almost every sample", "Check its times, which are seconds.")
    if recorded is None:
        return
    line = recorded.data.traces()
    if not some_shots(line):
        yield Cause("every trace is dead or killed", "Check the files and the edits.")
    if not _named(context, "correlate") and correlation_stage(recorded.data):
        yield Cause("the records are raw sweeps", "Put a correlate stage first.")
    advice = "Check units, the offsets and the sample interval."
    if np.median(distances) > _FASTEST * units.metre * line.end:
        far = f"{np.median(distances):.4g} {units.name}"
        yield Cause(f"the units look wrong, since nothing travels {far} in {line.end:.3g} s", advice)
    if arrivals := first_arrivals(line):
        speed = arrivals.distances[-1] / max(arrivals.times[-1], line.dt)
        if not _SLOWEST < speed / units.metre < _FASTEST:
            yield Cause(
                f"the units look wrong, since the first arrivals travel at {units.say_speed(speed)}", advice
            )


def _land_causes(recorded: Recorded, names: set[str]) -> Iterator[Cause]:
    line = recorded.data.traces()
    if (arrivals := first_arrivals(line)) is None:
        return
    if "refraction-statics" not in names and arrivals.misfit > _HARMFUL_STATICS * arrivals.period:
        words = f"statics are not corrected, and the first breaks scatter by {1000 * arrivals.misfit:.2g} ms"
        yield Cause(words, "Add refraction-statics.", ("refraction-statics.enabled=true",))
    if not names & {"ground-roll", "fk"} and (roll := ground_roll_of(line, arrivals)):
        words = f"ground roll at {roll.peak:.0f} Hz is not removed"
        yield Cause(words, "Add ground-roll.", ("ground-roll.enabled=true",))
