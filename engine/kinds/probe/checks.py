"""What is doubtful in a probe's picks and fits."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.probe.model import Options, Probe, Reflection, Solution
from seisdeck.engine.methods.velocity.line_fit import MoveoutFit

# As a multiple of the depth. Past this offset, bent rays make the line's velocity too high.
_LONGEST_SPREAD = 1.5
# As a share of the time. An observed t0 further than this from the fit's is probably mistyped.
_T0_TOLERANCE = 0.02


def odd_picks(
    probe: Probe,
    reflection: Reflection,
    residuals: Array,
    outliers: Array,
    by_hand: Array,
    options: Options,
    place: Place,
) -> list[Finding]:
    """Name each pick that is an outlier or is excluded by hand. `residuals` are in seconds."""
    times = reflection.times
    findings = []
    for row in np.flatnonzero(outliers | by_hand):
        label = f"{place.label} {'station' if probe.interval else 'offset'} {reflection.stations[row]:g}"
        at = replace(place, label=label, index=(place.index or 0) + int(row))
        if by_hand[row]:
            findings.append(Finding("info", f"The pick at {label} is excluded", "", at, "picks are excluded"))
        else:
            advice = (
                "It is left out." if options.exclude_outliers else "Check the time, or exclude it with x."
            )
            message = f"Outlier at {label}: {times[row]:g} s is {1000 * residuals[row]:+.0f} ms off the line"
            findings.append(Finding("warning", message, advice, at))
    return findings


def doubtful_fit(
    reflection: Reflection, fit: MoveoutFit, farthest: float, options: Options, place: Place
) -> list[Finding]:
    """A spread too long for the depth, an observed t0 that disagrees, or a large error."""
    findings = []
    if farthest > _LONGEST_SPREAD * fit.depth and not options.quartic:
        message = f"For {place}, offsets reach {farthest / fit.depth:.1f} times the depth"
        advice = "Rays bend, so the velocity is probably too high: set fit.max_offset or fit.quartic."
        findings.append(
            Finding(
                "warning",
                message,
                advice,
                place,
                "reflections have offsets past 1.5 times their depth",
                fix=("fit.quartic=true",),
            )
        )
    if reflection.t0 and abs(reflection.t0 - fit.t0) > _T0_TOLERANCE * fit.t0:
        message = f"For {place}, the observed t0 is {reflection.t0:g} s but the fit gives {fit.t0:.4g} s"
        findings.append(
            Finding("warning", message, "Interval velocities use the observed one: check it.", place)
        )
    if options.deviations * fit.velocity_error > 0.2 * fit.velocity:
        message = f"For {place}, the velocity is uncertain by more than 20%"
        findings.append(Finding("warning", message, "Check the picks; longer offsets would help.", place))
    return findings


def intervals(probe: Probe, values: dict[int, dict[str, float]]) -> list[Finding]:
    """`values` are the table rows of the fitted reflections, by number, in order of time."""
    findings = []
    if list(values) != sorted(values):
        message = f"The reflections of probe {probe.name} are not numbered in order of time"
        findings.append(
            Finding("warning", message, "Intervals are taken in order of time.", Place(probe.file))
        )
    for number, row in values.items():
        if np.isnan(row["dix_velocity"]):
            place = Place(probe.file, reflection=number, panel="velocities", page=probe.name)
            message = f"Probe {probe.name} reflection {number} has no real Dix velocity above it"
            advice = "Its velocity falls too fast from the reflection above: one of them may be a multiple."
            findings.append(Finding("warning", message, advice, place))
    return findings


def impossible_velocities(solutions: Sequence[Solution], units: Units) -> list[Finding]:
    findings = []
    for row in (row for solution in solutions for row in solution.rows):
        if not units.is_possible(row.get("velocity", np.nan)):
            label = f"probe {row['probe']} reflection {row['reflection']}"
            message = f"No ground has the velocity of {label}, {row['velocity']:.4g} {units.speed}"
            advice = "Check the units. If the times are milliseconds, head their column 'time (ms)'."
            plural = "reflections have a velocity that no ground has"
            findings.append(Finding("warning", message, advice, Place(label=label), plural))
    return findings


def unused_exclusions(edits: Iterable[Edit], solutions: Sequence[Solution]) -> list[Finding]:
    known = {edit.key for solution in solutions for one in solution.fitted for edit in one.exclusions}
    findings = []
    for edit in (edit for edit in edits if edit.key not in known):
        message = f"An exclusion is for {edit.file} pick {edit.item}, which is not in the survey"
        findings.append(Finding("warning", message, "It is kept, unused.", Place(edit.file)))
    return findings
