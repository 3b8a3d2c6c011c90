"""Fitting every reflection of a probe."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from seisdeck.engine.core.edits import Edit
from seisdeck.engine.core.errors import SeisdeckError
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.tables import rows_of
from seisdeck.engine.kinds.probe import checks
from seisdeck.engine.kinds.probe.model import Fitted, Options, Probe, Reflection, Solution
from seisdeck.engine.methods.velocity.line_fit import average_sides, find_outliers, fit_squares
from seisdeck.engine.methods.velocity.probe_columns import velocity_columns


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
    findings += checks.intervals(probe, values)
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
    findings = checks.odd_picks(probe, reflection, residuals, outliers, by_hand, options, place)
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
        fit = fit_squares(x, t, options.quartic)
    except SeisdeckError as error:
        findings.append(
            Finding("error", f"{probe.file}, {place} has no velocity: {error.cause}", error.fix, place)
        )
        return Fitted(reflection, exclusions, used, outliers, len(x), None), findings
    findings += checks.doubtful_fit(reflection, fit, float(np.abs(x).max()), options, place)
    return Fitted(reflection, exclusions, used, outliers, len(x), fit), findings
