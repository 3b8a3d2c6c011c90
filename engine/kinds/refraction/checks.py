"""Quality checks on picks and branches."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.near_surface.segments import FEWEST_TRACES, fit_line
from seisdeck.engine.methods.near_surface.travel_times import Branch
from seisdeck.engine.stages.picking.model import Picks

_AIR_METRES_PER_SECOND = (328.0, 352.0)
_RECIPROCAL_SHARE = 0.05


def reciprocal_findings(picks: Picks) -> list[Finding]:
    """Shot A at shot B's position must take as long as B at A's."""
    findings = []
    for one, other in combinations(range(len(picks.shots)), 2):
        there, back = _time_at(picks, one, other), _time_at(picks, other, one)
        errors = picks.errors[np.concatenate([picks.shots[one], picks.shots[other]])]
        noise = 4 * np.median(errors[np.isfinite(errors)]) if np.isfinite(errors).any() else 0.0
        if abs(there - back) > max(_RECIPROCAL_SHARE * min(there, back), noise, 1e-3):
            pair = f"{picks.labels[one]} and {picks.labels[other]}"
            message = f"Reciprocal times of {pair} differ: {1000 * there:.1f} against {1000 * back:.1f} ms"
            place = Place(
                picks.file[picks.shots[one][0]], label=f"{pair} by {1000 * abs(there - back):.1f} ms"
            )
            advice = "Check the picks, the shot positions and the triggers."
            findings.append(Finding("warning", message, advice, place, "pairs of reciprocal times differ"))
    return findings


def _time_at(picks: Picks, shot: int, target: int) -> float:
    """A shot's time at another's position, reaching at most two geophones past its spread. Else NaN."""
    rows, position = picks.shots[shot], picks.source_x[picks.shots[target][0]]
    way = np.sign(position - picks.source_x[rows[0]])
    rows = rows[np.isfinite(picks.times[rows]) & (way * (picks.receiver_x[rows] - picks.source_x[rows]) > 0)]
    x, times = picks.receiver_x[rows], picks.times[rows]
    if len(np.unique(x)) < 4 or np.abs(x - position).min() > 2 * np.median(np.diff(np.unique(x))):
        return np.nan
    nearest = np.argsort(np.abs(x - position))
    if x[nearest[0]] == x[nearest[1]]:
        return float(times[nearest[0]])
    close, wide = (
        float(np.polyfit(x[nearest[:count]] - position, times[nearest[:count]], 1)[1]) for count in (2, 4)
    )
    # Near a crossover the curve bends, and no time can be read between geophones.
    return (
        close
        if abs(close - wide) < 0.3 * _RECIPROCAL_SHARE * close or abs(x[nearest[0]] - position) < 1e-6
        else np.nan
    )


def branch_findings(picks: Picks, branches: Sequence[Branch], units: Units) -> list[Finding]:
    findings = []
    for branch in branches:
        name = f"{picks.labels[branch.side.shot]} {branch.side.name} layer {branch.layer}"
        at = picks.place(branch.rows[0])
        place = Place(at.file, at.channel, label=name)
        if len(branch.rows) < FEWEST_TRACES:
            message = f"{name} has too few traces ({len(branch.rows)}) to fix a velocity well"
            findings.append(
                Finding(
                    "warning",
                    message,
                    "Closer geophones would help.",
                    place,
                    "branches have too few traces to fix a velocity well",
                )
            )
        slow, fast = (speed * units.metre * branch.arrival.slowness for speed in _AIR_METRES_PER_SECOND)
        if branch.layer == 1 and slow < 1 < fast:
            message = (
                f"{name} travels at {units.say_speed(1 / branch.arrival.slowness)}, so it may be the air wave"
            )
            advice = "If it is sharp and weak, pick the arrival after it or give layers.v1."
            findings.append(
                Finding(
                    "warning",
                    message,
                    advice,
                    place,
                    "direct branches travel at the speed of sound, and may be the air wave",
                )
            )
        if branch.arrival.method == "search" and branch.layer > 1:
            advice = (
                "In such noise a short branch is missed, and then the velocities "
                "and depths near it are wrong."
            )
            findings.append(
                Finding(
                    "warning",
                    f"{name} was found by searching through noise",
                    advice,
                    place,
                    "branches were found by searching through noise",
                )
            )
        if branch.layer == 1 and (error := _trigger_error(picks, branch)):
            message = (
                f"{name}: the direct wave starts {1000 * error:+.1f} ms from the shot "
                "time, a likely trigger error"
            )
            advice = (
                f"Correct it with data.triggers ({-error:.4f} s for this record), or check the shot position."
            )
            if error > 0:
                advice += " If most shots do this, suspect a thin slow surface layer instead."
            findings.append(Finding("warning", message, advice, place))
    return findings


def _trigger_error(picks: Picks, branch: Branch) -> float:
    """The direct wave's intercept if it is clearly not zero, and else 0."""
    arrival, times = branch.arrival, picks.times[branch.rows]
    if arrival.intercept_error == 0 and np.isfinite(times).sum() >= FEWEST_TRACES:
        arrival = fit_line(branch.distances, times, 0, len(times), 0.0)
    # A velocity that grows with depth also gives a small positive intercept.
    least = max(3 * arrival.intercept_error, 1e-3, 0.04 * float(arrival.times(branch.distances[-1])))
    return arrival.intercept if abs(arrival.intercept) > least else 0.0
