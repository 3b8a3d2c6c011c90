"""What is doubtful in a reflection line, its velocities and the order of its stages."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.stage import Stage, require
from seisdeck.engine.core.traces import Line
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.reflection.loading.midpoints import folds
from seisdeck.engine.methods.velocity.velocity_function import VelocityPicks
from seisdeck.engine.stages.traces.order_advice import for_iterative_stack

if TYPE_CHECKING:
    from seisdeck.engine.methods.velocity.neighbours import Judged

# Metres per second: no ground is outside the first range, and little starts above the last.
_POSSIBLE, _FAST_AT_THE_TOP = (50.0, 15_000.0), 4500.0
# Picks under this semblance are little better than noise on a dozen traces.
_WEAK = 0.15
# Velocities with a larger share of error still stack, but give no useful interval velocity or depth.
_VAGUE = 0.08


def uneven_fold(fold: Array) -> list[Finding]:
    if fold.min() == fold.max():
        return []
    message = f"The fold is uneven: from {fold.min()} to {fold.max()}, median {np.median(fold):g}"
    return [Finding("info", message, "Low-fold gathers stack with more noise.", Place(panel="fold"))]


def automatic_picks(judged: "Judged", place: Place, units: Units, can_widen: bool) -> list[Finding]:
    """The picks that are left out, and a warning if none or only weak or vague ones remain."""
    findings, picks = [], judged.kept
    for at in np.flatnonzero(judged.odd | judged.lone):
        time, velocity = judged.picks.times[at], units.say_speed(judged.picks.velocities[at])
        pick, where = (
            f"The pick of {velocity} at {time:.3f} s on {place.label}",
            f"{place.label} at {time:.3f} s",
        )
        advice = "Such picks are marked x and left out of the velocities. If one is real, pick it yourself."
        if judged.odd[at]:
            message = f"{pick} is doubtful: its neighbours have {units.say_speed(judged.expected[at])}"
            plural = "doubtful picks disagree with their neighbours"
            findings.append(Finding("warning", message, advice, replace(place, label=where), plural))
        else:
            message, plural = f"{pick} is weak, and no neighbour confirms it", "weak picks are unconfirmed"
            findings.append(Finding("info", message, advice, replace(place, label=where), plural))
    fix, wider = (("velan.supergather=0",), " Supergathers may help.") if can_widen else ((), "")
    if not len(picks.times) and judged.odd.any():
        return findings
    if not len(picks.times):
        message = f"{place.label} has no coherent reflection to pick"
        advice = f"Check its fold, and the range of velocities and its unit.{wider}"
        plural = "gathers have no coherent reflection to pick"
    elif np.median(picks.semblance) < _WEAK:
        message, advice = f"The picks of {place.label} are weak", f"Check them by eye.{wider}"
        plural = "gathers have weak picks"
    elif picks.errors is not None and np.median(picks.errors / picks.velocities) > _VAGUE:
        message = f"The velocities of {place.label} are unsure by more than {_VAGUE:.0%}"
        advice = f"Statics, noise or short offsets hide the moveout.{wider}"
        plural = f"gathers have velocities unsure by more than {_VAGUE:.0%}"
    else:
        return findings
    return [*findings, Finding("warning", message, advice, place, plural, fix=fix)]


def manual_picks(manual: Mapping[int, VelocityPicks], cdps: Sequence[int], trials: Array) -> list[Finding]:
    """Stored picks that belong to none of the analysed `cdps`, or that lie outside the scan."""
    findings = []
    for cdp in sorted(set(manual) - set(cdps)):
        message = f"Picks are stored for CDP {cdp}, which is not in the survey"
        findings.append(Finding("warning", message, "They are kept, unused."))
    for cdp, own in manual.items():
        if ((own.velocities < 0.95 * trials[0]) | (own.velocities > 1.05 * trials[-1])).any():
            message = f"Your picks at CDP {cdp} lie outside the scan"
            advice = "A change of units does not convert them: press R, and pick again."
            place, plural = Place(label=f"CDP {cdp}"), "CDPs have picks outside the scan"
            findings.append(Finding("warning", message, advice, place, plural))
    return findings


def given_velocities(picks: VelocityPicks, line: Line, units: Units) -> list[Finding]:
    """Refuse a velocity function that cannot be meant, and question an unlikely one."""
    times, velocities = picks.times, picks.velocities
    require(
        (np.diff(times) > 0).all(),
        "the times are out of order",
        "List them increasing, each with its velocity.",
    )
    require(
        times[-1] < 20 * max(line.end, 1),
        f"a time of {times[-1]:g} s is far past the record",
        "Give times in seconds, not milliseconds.",
    )
    for velocity in velocities:
        possible = _POSSIBLE[0] <= velocity / units.metre <= _POSSIBLE[1]
        require(
            possible,
            f"a velocity of {velocity:g} {units.speed} is impossible",
            f"Give velocities in {units.speed}, or change the survey's units.",
        )
    findings = []
    if velocities.min() > _FAST_AT_THE_TOP * units.metre:
        findings.append(
            Finding(
                "warning",
                f"Even the slowest velocity is {units.say_speed(velocities.min())}",
                "Check that they are in that unit.",
            )
        )
    if np.isnan(picks.interval_velocities).any():
        findings.append(
            Finding(
                "warning", "The velocities fall too fast for any real interval velocity", "Check their order."
            )
        )
    return findings


def before_stacking(line: Line, before: Sequence[Stage], clips: bool) -> list[Finding]:
    """Advice on the stages `before` a stack, and on its fold. It `clips` if it iterates more than once."""
    findings = for_iterative_stack(before) if clips else []
    if not any(stage.name == "nmo" for stage in before) and np.ptp(np.nan_to_num(line.headers["offset"])) > 0:
        message = "There is no nmo stage, so the gathers are taken to be corrected already"
        findings.append(Finding("info", message))
    if single := int(np.sum(folds(line) == 1)):
        level: Literal["info", "warning"] = "warning" if single > len(line) / 2 else "info"
        message = f"{single} of {len(line)} gathers have one trace, which passes unstacked"
        findings.append(Finding(level, message, "Check the geometry if the fold should be higher."))
    return findings
