"""The automatic dispersion curve of one spread, from all the records shot into it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.traces import Gather
from seisdeck.engine.core.units import SLOWEST_GROUND, Units
from seisdeck.engine.kinds.masw import checks
from seisdeck.engine.kinds.masw.loading.spreads import FEWEST_CHANNELS, sides_of
from seisdeck.engine.kinds.masw.model import Curve, Image, Sounding
from seisdeck.engine.methods.surface_waves import ridges
from seisdeck.engine.methods.surface_waves.measuring import measure
from seisdeck.engine.methods.surface_waves.phase_shift import Side, read_rows, stacked_power, wavenumber_grid

# Metres per second: no Rayleigh wave near the surface is faster.
_FASTEST = 3500.0
# Waves that all run one way can be followed down to about one geophone spacing, not just two.
_SHORTEST = 1.1
# Ridges are sought at frequencies this ratio apart, where the records have this share of their peak level.
_STEP, _AUDIBLE = 1.02, 1e-3
# The image has about this many frequencies and velocities, at round steps.
_COLUMNS, _ROWS = 100, 200
# A trace that agrees with its neighbours no better than this, along the curve, is upside down.
_OPPOSED = -0.3
# A ridge is not measured across a gap of more than this ratio of frequencies.
_GAP = 1.1


class Limits(NamedTuple):
    """The user's bounds, each as (least, most); None is left to the data."""

    frequencies: tuple[float | None, float | None]
    velocities: tuple[float | None, float | None]
    wavelengths: tuple[float | None, float | None]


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
            _filled(self.sounding.image, [own]), longest=min(own.longest, self.sounding.image.longest)
        )


def analyse(
    records: dict[str, Gather], label: str, x: float, limits: Limits, units: Units
) -> tuple[Analysis | None, list[Finding]]:
    """None if no record has enough geophones on one side of its shot."""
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
    image = _filled(_axes(sides, modes, limits, shortest, longest, units), sides)
    empty = Curve(np.zeros(0, int), np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, bool))
    analysis = Analysis(Sounding(label, x, image, empty, modes.doubt), sides, labels, peaks)
    curve = reduce(Curve.joined, (_along(analysis, *pair) for pair in modes.numbered), empty)
    ends = [float(gather.times[-1]) for gather in records.values()]
    findings += remarks + checks.short_record(curve.fundamental, sides, min(ends), label, units)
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
            highest = min(0.4 / gather.dt, _FASTEST * units.metre * len(rows) / np.ptp(distances[rows]))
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
    low, high = _band(sides, limits)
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
        & (peaks.velocities <= (fastest or _FASTEST * units.metre))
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


def _band(sides: Sequence[Side], limits: Limits) -> tuple[float, float]:
    """From two cycles to the record up to where the records fall silent."""
    heard = [side.step * np.flatnonzero(side.level > _AUDIBLE * side.level.max())[-1] for side in sides]
    low = limits.frequencies[0] or 2 / sides[0].duration
    return low, max(limits.frequencies[1] or float(np.median(heard)), 1.1 * low)


def _axes(
    sides: Sequence[Side], modes: ridges.Modes, limits: Limits, shortest: float, longest: float, units: Units
) -> Image:
    """An empty image that holds the ridges with some room; with none, what soil would need."""
    low, high = _band(sides, limits)
    slowest, fastest = 2 * SLOWEST_GROUND * units.metre, _FASTEST * units.metre / 3
    top = min(high, fastest / shortest / 2)
    if modes.numbered:
        every = ridges.Peaks(*np.concatenate([ridge for _, ridge in modes.numbered], axis=1))
        top, low = min(high, 1.2 * every.frequencies.max()), max(low, every.frequencies.min() / 2)
        slowest, fastest = every.velocities.min() / 2, 1.5 * every.velocities.max()
    frequencies = _round_steps(
        limits.frequencies[0] or low, limits.frequencies[1] or max(top, 2 * low), _COLUMNS
    )
    slowest = limits.velocities[0] or min(slowest, (limits.velocities[1] or np.inf) / 2)
    velocities = _round_steps(slowest, limits.velocities[1] or max(fastest, 2 * slowest), _ROWS)
    return Image(frequencies, velocities, np.zeros(0), shortest, longest)


def _round_steps(first: float, last: float, count: int) -> Array:
    rough = (last - first) / count
    steps = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 2.5, 5, 10])
    step = steps[np.abs(np.log(steps / rough)).argmin()]
    return np.round(step * np.arange(np.ceil(first / step - 1e-6), np.floor(last / step + 1e-6) + 1), 9)


def _filled(image: Image, sides: Sequence[Side]) -> Image:
    wavenumbers = wavenumber_grid(sides)
    power = stacked_power(sides, [side.power(image.frequencies, wavenumbers) for side in sides], wavenumbers)
    # Past one cycle to a spacing, the image repeats itself.
    wanted = image.frequencies[:, None] / image.velocities
    wanted = np.where(wanted > wavenumbers[-1], wanted % (1 / min(side.spacing for side in sides)), wanted)
    return replace(image, coherence=np.sqrt(read_rows(power, wanted / wavenumbers[1])).clip(0, 1))


def _along(analysis: Analysis, mode: int, ridge: ridges.Peaks) -> Curve:
    """A ridge measured at the image's frequencies."""
    image = analysis.sounding.image
    frequencies = image.frequencies[np.isfinite(ridge.at(image.frequencies))]
    after = np.clip(np.searchsorted(ridge.frequencies, frequencies), 1, len(ridge.frequencies) - 1)
    frequencies = frequencies[ridge.frequencies[after] <= _GAP * ridge.frequencies[after - 1]]
    velocities, errors = analysis.measured(frequencies, ridge.at(frequencies))
    curve = Curve(np.full(len(errors), mode), frequencies, velocities, errors, np.zeros(len(errors), bool))
    return curve.take((curve.wavelengths >= image.shortest) & (curve.wavelengths <= image.longest))
