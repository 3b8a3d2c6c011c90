"""Quality checks on branches."""

from collections import Counter
from collections.abc import Sequence

from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.near_surface.segments import FEWEST_TRACES
from seisdeck.engine.methods.near_surface.travel_times import Branch
from seisdeck.engine.stages.picking.model import Picks

_AIR_METRES_PER_SECOND = (328.0, 352.0)
_SUSPECT_SHARE = 0.2
# A short branch does no harm if its layer is seen on this many traces in all.
_ENOUGH_TRACES = 12


def branch_findings(picks: Picks, branches: Sequence[Branch], units: Units) -> list[Finding]:
    findings, traces = [], Counter[int]()
    for branch in branches:
        traces[branch.layer] += len(branch.rows)
    direct = [branch for branch in branches if branch.layer == 1]
    # Among many direct waves of about that speed, a few fall within the range by chance.
    sonic = sum(_is_sonic(one, units) for one in direct) >= _SUSPECT_SHARE * len(direct)
    for branch in branches:
        name = f"{picks.labels[branch.side.shot]} {branch.side.name} layer {branch.layer}"
        at = picks.place(branch.rows[0])
        place = Place(at.file, at.channel, label=name)
        if len(branch.rows) < FEWEST_TRACES and traces[branch.layer] < _ENOUGH_TRACES:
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
        if branch.layer == 1 and sonic and _is_sonic(branch, units):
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
    return findings


def _is_sonic(branch: Branch, units: Units) -> bool:
    slow, fast = (speed * units.metre * branch.arrival.slowness for speed in _AIR_METRES_PER_SECOND)
    return slow < 1 < fast
