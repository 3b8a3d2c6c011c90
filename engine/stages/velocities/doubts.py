"""Findings on what automatic velocity picks have missed."""

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.methods.velocity.missed_peaks import Missed


def missed_findings(missed: Missed, trials: Array, units: Units, place: Place) -> list[Finding]:
    """A warning for each thing `missed` in a scan of the velocities `trials`."""
    findings = []
    ends = (missed.slow_end, trials[0], "velocity_min"), (missed.fast_end, trials[-1], "velocity_max")
    for coherent, end, name in ends:
        if coherent:
            message = f"{place.label} is coherent at or near the end of the scan, {units.say_speed(end)}"
            advice = f"Reflections may lie beyond it: widen {name}, and check the units."
            findings.append(Finding("warning", message, advice, place, f"gathers are coherent near {name}"))
    if missed.peak:
        time, velocity = missed.peak
        peak = f"{time:.3f} s and {units.say_speed(velocity)}"
        message = f"{place.label} has a strong peak at {peak} that is not picked"
        advice = "It needs a slower layer below, or dips. If it is real, the depths below it are wrong."
        findings.append(Finding("warning", message, advice, place, "gathers have a fast peak unpicked"))
    return findings
