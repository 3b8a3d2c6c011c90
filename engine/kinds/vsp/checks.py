"""Quality checks on a VSP: its records, angles, splitting and times."""

from collections.abc import Mapping, Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array, where
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import ranges
from seisdeck.engine.core.units import FASTEST_ROCK, Units
from seisdeck.engine.kinds.vsp.model import TOOL_AXES, Arrivals, Curves, Records, Well, has_repeats, is_shear
from seisdeck.engine.methods.borehole.polarisation import Polarisation
from seisdeck.engine.methods.borehole.velocities import LEAST_SOLID_RATIO, interval_velocities
from seisdeck.engine.methods.signal.spectra import dominant_frequency

# Metres per second: a wave along steel pipe travels between these speeds.
_STEEL = (4900.0, 5900.0)
# A first arrival is sharp if its period is under this share of the whole record's.
_SHARP = 0.5
# Degrees. With a greater error in θ, the two horizontals are mixed too much to be told apart.
_VAGUE_THETA = 20.0
# If Alford rotation leaves over this share of the energy off the diagonal, one pair of axes does not fit.
_POOR_SHARE = 0.15
# Degrees. Neither dip nor a tilted tool brings a P wave from the well head this far from the vertical.
_OBLIQUE = 45.0
_FLAGS = {
    "dead": ("is dead", "are dead", "There are no angles there."),
    "missing": ("lacks a pick or a component", "lack a pick or a component", "There are no angles there."),
    "component": ("has a dead component", "have a dead component", "The angles there are not to be trusted."),
    "poor": (
        "has poor rectilinearity",
        "have poor rectilinearity",
        "Look at the hodogram, and try another window.",
    ),
    "steep": (
        "is too near vertical incidence to fix theta",
        "are too near vertical incidence to fix theta",
        "The horizontals' directions are uncertain there.",
    ),
}
# Beyond this share of the median depth, the offset makes the bending of rays matter.
FAR_OFFSET = 0.5


def missing_components(levels: Array, components: Array) -> list[Finding]:
    findings = []
    for component in range(3) if components.max() > 0 else ():
        if missing := set(levels.tolist()) - set(levels[components == component].tolist()):
            message = f"Component {TOOL_AXES[component]} is missing at level {ranges(missing)}"
            findings.append(Finding("warning", message, "Those levels can be picked, but not rotated."))
    return findings


def casing_wave(arrivals: Arrivals, records: Records, well: Well, units: Units) -> list[Finding]:
    """Loose casing carries a wave at the speed of steel, sharper than what follows it."""
    wave = arrivals.waves.get(arrivals.compressional or "")
    if not (wave and well.has_depths) or len(np.unique(well.depths[np.isfinite(wave.times)])) < 4:
        return []
    known = np.isfinite(wave.times)
    slowness = np.polyfit(well.depths[known], wave.times[known], 1)[0] * units.metre
    sharp = wave.period * dominant_frequency(records.samples[wave.source, known, 0], records.dt) < _SHARP
    if not (sharp and _STEEL[0] * slowness < 1 < _STEEL[1] * slowness):
        return []
    message = f"The first arrival is sharp and travels at {units.say_speed(units.metre / slowness)}"
    return [Finding("warning", f"{message}, so it may be in the casing", "If so, filter or mute it.")]


def fitness_for_picking(records: Records, well: Well, correlated: bool, units: Units) -> list[Finding]:
    findings = []
    if well.raw and not correlated:
        findings.append(
            Finding(
                "warning",
                "These are raw sweeps, so the picks mean nothing",
                "Add a correlate stage before this one.",
                fix=("correlate.enabled=true",),
            )
        )
    if has_repeats(records.line.headers):
        findings.append(
            Finding(
                "info",
                "Repeats at one depth are averaged",
                "Add a stack stage to choose how.",
                fix=("stack.enabled=true",),
            )
        )
    if dead := [level for level in range(len(well.depths)) if not records.alive[:, level].any()]:
        findings += [
            Finding(
                "warning",
                f"{place} is dead".capitalize(),
                "There is no pick there.",
                place,
                "levels are dead",
            )
            for place in (well.place(level, units, "picks") for level in dead)
        ]
    return findings


def orientation_flag(axis: Polarisation, theta_error: float, live: Array, poor: float) -> str:
    """The gravest fault in one level's angles, or nothing. `live` says which components have signal."""
    faults = {
        "dead": not live.any(),
        "missing": np.isnan(axis.phi),
        "component": not live.all(),
        "poor": axis.rectilinearity < poor,
        "steep": theta_error > _VAGUE_THETA,
    }
    return next((flag for flag, found in faults.items() if found), "")


def flagged_levels(flags: Sequence[str], well: Well, units: Units) -> list[Finding]:
    return [
        _at_level(well.place(level, units, "hodogram"), *_FLAGS[flag])
        for level, flag in enumerate(flags)
        if flag
    ]


def splitting_nulls(levels: Sequence[int], well: Well, units: Units) -> list[Finding]:
    words = "is a null: its splitting is unconstrained", "are nulls, with unconstrained splitting"
    advice = "The wave is not split, lies along or across the fast direction, or needs a longer max_delay."
    return [_at_level(well.place(level, units, "surface"), *words, advice) for level in levels]


def unclear_fast_directions(
    found: Mapping[int, tuple[float, float, float]], dt: float, well: Well, units: Units
) -> list[Finding]:
    """`found` is each level's Alford rotation: direction, delay, and share of energy off the diagonal."""
    return [
        _at_level(well.place(level, units), "has no clear fast direction", "have no clear fast direction", "")
        for level, (_, delay, left) in found.items()
        if left > _POOR_SHARE or delay < dt / 2
    ]


def bad_repeat(place: Place) -> Finding:
    plural = "sweeps are unlike their repeats, and are left out"
    return Finding("warning", f"{place} is unlike its repeats, and is left out", "", place, plural)


def offset_for_reflectors(well: Well) -> list[Finding]:
    far = bool(np.median(well.offsets()) > FAR_OFFSET * np.median(well.depths))
    return [Finding("warning", "The offset is too large for reflector depths to be trusted")] * far


def impossible_times(
    well: Well, arrivals: Arrivals, curves: Curves, span: int, units: Units, overtaken: Mapping[str, Array]
) -> list[Finding]:
    """Picks that no ground could give. At `overtaken` levels, the model too is later than at the next."""

    def at(level: int | np.integer, what: str, plural: str, advice: str, wave: str = "") -> Finding:
        label = f"{wave} at {well.depths[level]:.6g} {units.name}".strip()
        return Finding(
            "warning",
            f"{what} {label if not wave else 'for ' + label}",
            advice,
            Place(depth=float(well.depths[level]), label=label.removeprefix("at ")),
            plural,
        )

    findings = [
        at(level, "The depth is repeated", "depths are repeated", "There is no interval between the two.")
        for level in where(np.diff(well.depths) == 0)
    ]
    fastest = FASTEST_ROCK * units.metre
    for name, curve in curves.items():
        upper, lower, velocities = interval_velocities(curve.paths, curve.times, 1)
        backward = lower[
            np.isnan(velocities) & (well.depths[lower] > well.depths[upper]) & ~overtaken[name][upper]
        ]
        advice = "That interval has no velocity. Check this pick and the one above, or use a longer span."
        findings += [
            at(
                level,
                "Time runs backwards or stands still",
                "times run backwards or stand still",
                advice,
                name,
            )
            for level in backward
        ]
        lost = where(np.isfinite(arrivals.waves[name].times) & np.isnan(curve.times))
        findings += [
            at(
                level,
                "No ray explains the pick",
                "picks are explained by no ray",
                "It is left out.",
                name,
            )
            for level in lost
        ]
        _, lower, velocities = interval_velocities(curve.paths, curve.times, span)
        advice = (
            "Those values are wrong. Check data.source_offset, the picks and the units, or use a longer span."
        )
        findings += [
            at(
                level,
                "The velocity is faster than any rock",
                "velocities are faster than any rock",
                advice,
                name,
            )
            for level in np.union1d(
                lower[velocities > fastest], where(curve.paths > fastest * curve.times)
            ).astype(int)
        ]
    if first := curves.get(arrivals.compressional or ""):
        findings += [
            at(
                level,
                "Vp/Vs is lower than any solid's",
                "ratios Vp/Vs are lower than any solid's",
                "One of the two picks is wrong.",
                name,
            )
            for name in filter(is_shear, curves)
            for level in where(curves[name].vertical < LEAST_SOLID_RATIO * first.vertical)
        ]
    return findings


def unstated_offset(well: Well, incidence: float) -> list[Finding]:
    if well.offsets().any() or not incidence > _OBLIQUE:
        return []
    message = (
        f"The P wave arrives up to {incidence:.0f} degrees from the vertical, "
        "so the source was not at the well"
    )
    return [Finding("warning", message, "These velocities are wrong until data.source_offset is set.")]


def _at_level(place: Place, singular: str, plural: str, advice: str) -> Finding:
    return Finding("warning", f"{place} {singular}".capitalize(), advice, place, f"levels {plural}")
