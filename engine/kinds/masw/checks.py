"""What is doubtful in a spread, and in its dispersion curve."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.masw.loading.spreads import FEWEST_CHANNELS
from seisdeck.engine.kinds.masw.model import Sounding

# Metres per second: sound in air, from hard frost to desert heat.
_SOUND = (318.0, 358.0)
# Sound is not dispersed: most of its ridge lies within this share of one velocity.
_STEADY = 0.025
# With fewer geophones than this, peaks are so wide that modes merge.
_ENOUGH_CHANNELS = 12
# A curve whose wavelengths span less than this ratio says little about depth.
_NARROW = 2.0
# Shots whose curves differ by more than this share have not crossed the same ground.
_UNLIKE = 0.08

AIR_WAVE = Finding("info", "A ridge at the speed of sound is taken as the air wave, and left out")


def record_layout(place: Place, found: Sequence[Array], usable: Sequence[Array]) -> list[Finding]:
    """`found` are a record's live traces on each side of its shot, and `usable` the sides with enough."""
    most = max(map(len, found), default=0)
    if not usable:
        message = f"{place} has too few channels: {most} live on one side of its shot, and is left out"
        advice = (
            f"It takes {FEWEST_CHANNELS} at different distances, and {_ENOUGH_CHANNELS} or more are better."
        )
        return [Finding("warning", message, advice, place, "records have too few channels, and are left out")]
    findings = []
    if len(found) > 1:
        message = f"{place} was shot inside the spread, so each side is imaged by itself"
        advice = "Those short sides give only the shorter wavelengths."
        findings.append(Finding("info", message, advice, place, "records were shot inside the spread"))
    if most < _ENOUGH_CHANNELS:
        message = f"{place} has few channels: only {most} on one side of its shot"
        advice = "Modes can merge into one ridge, which then reads fast."
        findings.append(Finding("warning", message, advice, place, "records have few channels"))
    return findings


def turned_over(place: Place) -> Finding:
    advice = "It is turned over for the image. Press r on it to reverse it for good."
    return Finding("warning", f"{place} is reversed", advice, place, "traces are reversed")


def is_air_wave(velocities: Array, units: Units) -> bool:
    low, middle, high = np.percentile(velocities / units.metre, [10, 50, 90])
    return bool(_SOUND[0] < middle < _SOUND[1] and high - low < _STEADY * middle)


def short_record(
    end: float, slowest: float, farthest: float, is_cut: bool, label: str, units: Units
) -> Finding:
    """The records `end` before the `slowest` energy has gone the `farthest` distance."""
    needed = farthest / slowest
    message = (
        f"The records are too short: they end at {end:.3g} s, and the slowest wave, at "
        f"{units.say_speed(slowest)}, needs {needed:.2g} s to reach the last geophone"
    )
    advice = (
        "The traces that it does not pass are left out." if is_cut else "So the curve is not to be trusted."
    )
    advice += f" Record for {2 * needed:.2g} s."
    return Finding("warning", message, advice, _on_image(label), "spreads have records that are too short")


def unlike_shots(curves: dict[str, Array], label: str) -> list[Finding]:
    """`curves` are each side's velocities at the fundamental's frequencies, NaN where it has no peak."""
    values = np.array(list(curves.values()))
    values = values[:, np.isfinite(values).sum(axis=0) > 1]
    if values.shape[1] < 4:
        return []
    ratios = values / np.nanmedian(values, axis=0)
    levels = {
        name: float(np.nanmedian(own))
        for name, own in zip(curves, ratios, strict=True)
        if np.isfinite(own).sum() > 3
    }
    slow, fast = (choose(levels, key=levels.__getitem__, default="") for choose in (min, max))
    if not levels or levels[fast] - levels[slow] <= _UNLIKE:
        return []
    message = f"{fast} reads {levels[fast] - levels[slow]:.0%} faster than {slow}"
    advice = "The ground changes along the spread, or a position is wrong. The curve is their mean."
    return [Finding("warning", message, advice, _on_image(label), "spreads have shots that disagree")]


def of_curve(sounding: Sounding, units: Units) -> list[Finding]:
    curve, place = sounding.curve.fundamental, _on_image(sounding.label)
    if len(curve.frequencies) == 0:
        message = f"There is no coherent surface wave at {sounding.label}, and so no curve"
        advice = "Check the geometry, the record's length and any filter. If you see a ridge, press c on it."
        return [Finding("warning", message, advice, place, "spreads have no coherent surface wave")]
    lengths, findings = curve.wavelengths, []
    message = (
        f"At {sounding.label} the curve runs from {curve.frequencies[0]:g} to {curve.frequencies[-1]:g} Hz, "
        f"with wavelengths of {lengths.min():.3g} to {lengths.max():.3g} {units.name}"
    )
    if lengths.max() < _NARROW * lengths.min():
        advice = "That is too narrow to show how velocity changes with depth."
        findings.append(Finding("warning", message, advice, place, "spreads have a narrow curve"))
    else:
        findings.append(Finding("info", message, "", place, "spreads have a curve"))
    if sounding.doubt:
        message = f"At {sounding.label} the mode is in doubt. {sounding.doubt}"
        advice = "Check the image: a higher mode taken for the fundamental makes the ground too stiff."
        findings.append(
            Finding("warning", message, advice, place, "spreads have a curve whose mode is in doubt")
        )
    return findings


def _on_image(label: str) -> Place:
    return Place(label=label, panel="image", page=label)
