"""The automatic dispersion curve of one spread, from all the records shot into it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.units import SLOWEST_GROUND, Units
from seisdeck.engine.kinds.masw import checks
from seisdeck.engine.kinds.masw.loading.spreads import FEWEST_CHANNELS, sides_of
from seisdeck.engine.kinds.masw.model import Curve, Image, Sounding
from seisdeck.engine.kinds.masw.stages.imaging import FASTEST, Limits, empty_image, filled, heard_band
from seisdeck.engine.methods.surface_waves import ridges
from seisdeck.engine.methods.surface_waves.measuring import measure
from seisdeck.engine.methods.surface_waves.phase_shift import Side, stacked_power, wavenumber_grid

# Waves that all run one way can be followed down to about one geophone spacing, not just two.
_SHORTEST = 1.1
# Ridges are sought at frequencies this ratio apart.
_STEP = 1.02
# A trace that agrees with its neighbours no better than this, along the curve, is upside down.
_OPPOSED = -0.3
# A ridge is not measured across a gap of more than this ratio of frequencies.
_GAP = 1.1
# Within this share of the distance that it travels in the record, a wave has passed, and not just come.
_PASSED = 0.8
# With less than this share of the spread left, modes merge.
_LEFT = 0.5


@dataclass(frozen=True)
class Analysis:
    """A sounding, with the sides that it was measured on and the `peaks` of their stacked image."""

    sounding: Sounding
    sides: Sequence[Side]
    labels: Sequence[str]
    peaks: ridges.Peaks

    def measured(self, frequencies: Array, guide: Array) -> tuple[Array, Array]:
        """The velocities of the peaks nearest to a guide, and their errors; NaN where there is none."""
        wavenumbers = wavenumber_grid(self.sides)
        powers = [side.power(frequencies, wavenumbers) for side in self.sides]
        return measure(self.sides, powers, wavenumbers, frequencies, guide)

    def by_side(self) -> list[Array]:
        """What each side alone makes of the automatic fundamental, at its frequencies."""
        curve = self.sounding.curve.fundamental
        alone = [
            replace(self, sides=[side]).measured(curve.frequencies, curve.velocities)[0]
            for side in self.sides
        ]
        return [
            np.where(curve.wavelengths <= side.longest, own, np.nan)
            for side, own in zip(self.sides, alone, strict=True)
        ]

    def image_of(self, side: int) -> Image:
        own = self.sides[side]
        return replace(
            filled(self.sounding.image, [own]), longest=min(own.longest, self.sounding.image.longest)
        )


def analyse(
    records: dict[str, Gather], label: str, x: float, limits: Limits, units: Units
) -> tuple[Analysis | None, list[Finding]]:
    """None if no record has enough geophones on one side of its shot."""
    analysis, findings = _of_records(records, label, x, limits, units)
    if analysis is None:
        return None, findings
    curve, end = analysis.sounding.curve.fundamental, min(float(one.times[-1]) for one in records.values())
    slowest = ridges.slowest_group(curve.frequencies, curve.velocities)
    farthest = max(float(side.distances[-1]) for side in analysis.sides)
    if not farthest > slowest * end:
        return analysis, findings
    reach = _PASSED * slowest * end
    near = {name: one.muted(np.abs(one.headers["offset"])[:, None] <= reach) for name, one in records.items()}
    again, remarks = _of_records(near, label, x, limits, units)
    is_cut = bool(again and len(again.sounding.curve.fundamental.frequencies))
    warning = checks.short_record(end, slowest, farthest, is_cut, label, units)
    if again and is_cut:
        analysis, findings = again, remarks
    if not is_cut or reach < _LEFT * farthest:
        doubt = "The records end long before the surface wave has crossed the spread"
        analysis = replace(analysis, sounding=replace(analysis.sounding, doubt=doubt))
    return analysis, [warning, *findings]


def _of_records(
    records: dict[str, Gather], label: str, x: float, limits: Limits, units: Units
) -> tuple[Analysis | None, list[Finding]]:
    sides, labels, places, findings = _sides(records, limits, units)
    if not sides:
        return None, findings
    shortest = limits.wavelengths[0] or _SHORTEST * min(side.spacing for side in sides)
    longest = limits.wavelengths[1] or max(side.longest for side in sides)
    peaks, modes, remarks = _modes(sides, limits, shortest, longest, units)
    if fundamental := [ridge for number, ridge in modes.numbered if number == 0]:
        along = ridges.Peaks(*np.concatenate(fundamental, axis=1))
        opposed = [side.agreement(along.frequencies, along.velocities) < _OPPOSED for side in sides]
        if any(flags.any() for flags in opposed):
            findings += [
                checks.turned_over(one)
                for own, flags in zip(places, opposed, strict=True)
                for one in own[flags]
            ]
            sides = list(map(Side.turned, sides, opposed))
            peaks, modes, remarks = _modes(sides, limits, shortest, longest, units)
    image = filled(empty_image(sides, modes, limits, shortest, longest, units), sides)
    empty = Curve(np.zeros(0, int), np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, bool))
    analysis = Analysis(Sounding(label, x, image, empty, modes.doubt), sides, labels, peaks)
    curve = reduce(Curve.joined, (_along(analysis, *pair) for pair in modes.numbered), empty)
    findings += remarks
    analysis = replace(analysis, sounding=replace(analysis.sounding, curve=curve))
    return analysis, findings + checks.unlike_shots(dict(zip(labels, analysis.by_side(), strict=True)), label)


def _sides(
    records: dict[str, Gather], limits: Limits, units: Units
) -> tuple[list[Side], list[str], list[Array], list[Finding]]:
    """Each usable side, its name and its traces' places; and findings."""
    sides, labels, places, findings = [], [], [], []
    for name, gather in records.items():
        found, distances = sides_of(gather), np.abs(gather.headers["offset"])
        usable = [rows for rows in found if len(np.unique(distances[rows])) >= FEWEST_CHANNELS]
        findings += checks.record_layout(Place(gather.place(0).file, label=name), found, usable)
        for rows in usable:
            highest = min(0.4 / gather.dt, FASTEST * units.metre * len(rows) / np.ptp(distances[rows]))
            sides.append(
                Side.of(
                    gather.samples[rows], distances[rows], gather.dt, max(highest, limits.frequencies[1] or 0)
                )
            )
            toward = "+x" if gather.headers["offset"][rows[0]] > 0 else "-x"
            labels.append(f"{name}, toward {toward}" if len(found) > 1 else name)
            places.append(np.array(list(map(gather.place, rows)), object))
    return sides, labels, places, findings


def _modes(
    sides: Sequence[Side], limits: Limits, shortest: float, longest: float, units: Units
) -> tuple[ridges.Peaks, ridges.Modes, list[Finding]]:
    low, high = heard_band(sides, limits)
    frequencies = np.geomspace(low, high, 2 + int(np.log(high / low) / np.log(_STEP)))
    wavenumbers = wavenumber_grid(sides)
    power = stacked_power(sides, [side.power(frequencies, wavenumbers) for side in sides], wavenumbers)
    traces = float(np.mean([len(side.distances) for side in sides]))
    peaks = ridges.find_peaks(power, frequencies, wavenumbers, traces, len(sides), sides[0].duration)
    slowest, fastest = limits.velocities
    peaks = peaks.take(
        (peaks.wavenumbers <= 1 / shortest)
        & (peaks.wavenumbers >= 1 / longest)
        & (peaks.velocities >= (slowest or SLOWEST_GROUND * units.metre))
        & (peaks.velocities <= (fastest or FASTEST * units.metre))
    )
    found = ridges.find_ridges(peaks, 1 / max(side.length for side in sides))
    ground = [ridge for ridge in found if not checks.is_air_wave(ridge.velocities, units)]
    modes = ridges.label_modes(ground or found)
    if found and not ground:
        modes = replace(modes, doubt="The only ridge keeps to the speed of sound, and may be the air wave")
    # Once the fundamental is aliased, it comes back as a fast ridge that no ground has.
    last = [float(ridge.velocities[-1]) for number, ridge in modes.numbered if number == 0][-1:]
    limit = min((velocity / shortest for velocity in last), default=np.inf)
    kept = [
        (number, ridge.take((ridge.frequencies < limit) | (number == 0))) for number, ridge in modes.numbered
    ]
    modes = replace(modes, numbered=[pair for pair in kept if len(pair[1].frequencies) > 3])
    return peaks, modes, [checks.AIR_WAVE] * (0 < len(ground) < len(found))


def _along(analysis: Analysis, mode: int, ridge: ridges.Peaks) -> Curve:
    """A ridge measured at the image's frequencies."""
    image = analysis.sounding.image
    frequencies = image.frequencies[np.isfinite(ridge.at(image.frequencies))]
    after = np.clip(np.searchsorted(ridge.frequencies, frequencies), 1, len(ridge.frequencies) - 1)
    frequencies = frequencies[ridge.frequencies[after] <= _GAP * ridge.frequencies[after - 1]]
    velocities, errors = analysis.measured(frequencies, ridge.at(frequencies))
    curve = Curve(np.full(len(errors), mode), frequencies, velocities, errors, np.zeros(len(errors), bool))
    return curve.take((curve.wavelengths >= image.shortest) & (curve.wavelengths <= image.longest))
