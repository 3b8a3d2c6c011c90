"""Fitting every reflection of a probe, and saying what is doubtful."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.tables import rows_of
from seisdeck.engine.kinds.probe.model import Probe, Reflection
from seisdeck.engine.methods.velocity.line_fit import MoveoutFit, average_sides, find_outliers, fit_moveout
from seisdeck.engine.methods.velocity.probe_columns import velocity_columns

_LONGEST_SPREAD = 1.5
_T0_TOLERANCE = 0.02


@dataclass(frozen=True)
class Options:
    """How to fit: see the `fit` stage."""

    deviations: float
    both_sides: bool
    max_offset: float | None
    quartic: bool
    dip: float
    exclude_outliers: bool


@dataclass(frozen=True)
class Fitted:
    """A reflection, which of its picks were used or are outliers, and its fit if it has one."""

    reflection: Reflection
    exclusions: Sequence[Edit]
    used: Array
    outliers: Array
    points: int
    fit: MoveoutFit | None

    @property
    def t0(self) -> float:
        return self.reflection.t0 or (self.fit.t0 if self.fit else np.nan)

    @property
    def residuals(self) -> Array:
        times = self.reflection.times
        return times - self.fit.times(self.reflection.offsets) if self.fit else np.full(len(times), np.nan)


@dataclass(frozen=True)
class Solution:
    """A probe with its fits, one table row for each reflection, and its findings."""

    probe: Probe
    options: Options
    fitted: Sequence[Fitted]
    rows: Sequence[dict[str, Any]]
    findings: Sequence[Finding]


def solve(probe: Probe, options: Options, excluded: Collection[object]) -> Solution:
    """Fit a probe. `excluded` holds the keys of the edits that exclude picks."""
    fitted, findings = [], []
    first_index = 0
    for reflection in probe.reflections:
        label = f"probe {probe.name} reflection {reflection.number}"
        place = Place(
            probe.file,
            reflection=reflection.number,
            label=label,
            panel="t2-x2",
            page=probe.name,
            index=first_index,
        )
        one, remarks = _fit_reflection(probe, reflection, options, excluded, place)
        fitted.append(one)
        findings += remarks
        first_index += len(reflection.times)
    good = sorted((one for one in fitted if one.fit), key=lambda one: one.t0)
    values = {}
    if good:
        fits = [one.fit for one in good if one.fit]
        columns = velocity_columns(fits, np.array([one.t0 for one in good]), options.deviations, options.dip)
        values = {one.reflection.number: row for one, row in zip(good, rows_of(**columns), strict=True)}
    findings += _interval_findings(probe, values)
    rows = [
        {"probe": probe.name, "reflection": one.reflection.number, "points": one.points, "t0": one.t0}
        | values.get(one.reflection.number, {})
        for one in fitted
    ]
    return Solution(probe, options, fitted, rows, findings)


def _exclusions(probe: Probe, reflection: Reflection) -> list[Edit]:
    """The edit that would exclude each pick, keyed by station so that rows may be added or moved."""
    seen: Counter[str] = Counter()
    edits = []
    for station in reflection.stations:
        item = f"{probe.name}/{reflection.number}/{station:.7g}"
        seen[item] += 1
        edits.append(Edit("exclude", probe.file, item=item if seen[item] == 1 else f"{item}#{seen[item]}"))
    return edits


def _fit_reflection(
    probe: Probe, reflection: Reflection, options: Options, excluded: Collection[object], place: Place
) -> tuple[Fitted, list[Finding]]:
    exclusions = _exclusions(probe, reflection)
    offsets, times = reflection.offsets, reflection.times
    by_hand = np.array([edit.key in excluded for edit in exclusions], bool)
    used = ~by_hand & (np.abs(offsets) <= (options.max_offset or np.inf))
    residuals, outliers = np.zeros(len(times)), np.zeros(len(times), bool)
    residuals[used], outliers[used] = find_outliers(offsets[used], times[used])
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
    used &= ~(outliers & options.exclude_outliers)
    x, t, pairs = (
        average_sides(offsets[used], times[used]) if options.both_sides else (offsets[used], times[used], 0)
    )
    if pairs:
        plural = "reflections have times from the two sides of the shot averaged"
        findings.append(
            Finding(
                "info",
                f"For {place}, {pairs} pairs of times from the two sides are averaged",
                "",
                place,
                plural,
            )
        )
    try:
        fit = fit_moveout(x, t, options.quartic)
    except SeisdeckError as error:
        findings.append(
            Finding("error", f"{probe.file}, {place} has no velocity: {error.cause}", error.fix, place)
        )
        return Fitted(reflection, exclusions, used, outliers, len(x), None), findings
    findings += _fit_findings(reflection, fit, float(np.abs(x).max()), options, place)
    return Fitted(reflection, exclusions, used, outliers, len(x), fit), findings


def _fit_findings(
    reflection: Reflection, fit: MoveoutFit, farthest: float, options: Options, place: Place
) -> list[Finding]:
    findings = []
    if farthest > _LONGEST_SPREAD * fit.depth and not options.quartic:
        message = f"For {place}, offsets reach {farthest / fit.depth:.1f} times the depth"
        advice = "Rays bend, so the velocity is probably too high: set fit.max_offset or fit.quartic."
        findings.append(
            Finding("warning", message, advice, place, "reflections have offsets past 1.5 times their depth")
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


def _interval_findings(probe: Probe, values: dict[int, dict[str, float]]) -> list[Finding]:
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
