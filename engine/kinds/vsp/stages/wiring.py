"""Findings on components that were wired the wrong way round."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.text import ranges
from seisdeck.engine.kinds.vsp.model import TOOL_AXES, Arrivals, Records, Wave, Well
from seisdeck.engine.kinds.vsp.stages.rewire import Rewire
from seisdeck.engine.methods.borehole import wiring
from seisdeck.engine.methods.borehole.polarisation import polarisation_of, rotation_matrix
from seisdeck.engine.methods.picking.onsets import windows

# Degrees from the vertical. Beyond the first, Z may truly change sign; within the second, θ is too vague.
_FLAT, _STEEP = 72.0, 5.0
# Below this rectilinearity the P wave is too disturbed to orient the tool by.
_STRAIGHT = 0.9
# The share of a shear wave's energy that must lie across the ray's plane: more than 25° of error in θ gives.
_ACROSS = 0.2
# A P wavelet must be this many times as strong as what comes before it, for its sign to be believed.
_CLEAR = 2.0
# Unasked, the horizontals are questioned only on the word of this many levels.
_FEWEST_LEVELS = 3


class _Oriented(NamedTuple):
    """The P `wavelets` as (level, component, sample), and their angles; θ is NaN where it is unsure."""

    wavelets: Array
    phis: Array
    thetas: Array


def reversed_components(records: Records, well: Well, arrivals: Arrivals, context: Context) -> list[Finding]:
    """A warning for each component that is reversed at some levels, and not at the others."""
    first = arrivals.waves.get(arrivals.compressional or "")
    if well.axes != TOOL_AXES or first is None or np.isfinite(first.times).sum() < 3:
        return []
    found = _oriented(records, first)
    # Where time does not increase downward, the wave comes from below and Z is rightly turned over.
    picked = np.flatnonzero(np.isfinite(first.times))
    steps = np.diff(first.times[picked])
    usable = found.phis < _FLAT
    usable[picked] &= np.append(steps, steps[-1]) > 0
    upturned = wiring.polarities(found.wavelets[:, 0], usable, first.period / records.dt) < 0
    levels = {"Z": np.flatnonzero(upturned).tolist()} | _mirrored(records, arrivals, found, upturned)
    return [_warning(name, at, well, context) for name, at in levels.items() if at]


def against_the_source(
    records: Records, well: Well, arrivals: Arrivals, side: str, context: Context
) -> list[Finding]:
    """Check the horizontals as a whole: the shear wave should start toward `side`, +H2 or -H2.

    `auto` assumes +H2, and keeps quiet where there is nothing to judge by.
    """
    assumed, side = side == "auto", side.replace("auto", "+H2")
    first = arrivals.waves[arrivals.compressional or "P"]
    found, sides = _oriented(records, first), {}
    for shear in [arrivals.waves[name] for name in _crosswise_first(records, arrivals, found)][:1]:
        across, usable = _across(records, shear, found)
        for level in np.flatnonzero(usable).tolist():
            # Against P's own first motion, so that the recorder's polarity does not matter.
            sides[level] = wiring.first_motion(across[level], shear.feature == "onset") * wiring.first_motion(
                found.wavelets[level, 0], first.feature == "onset"
            )
    wrong = [level for level, sign in sides.items() if sign != (1 if side == "+H2" else -1)]
    if assumed and (len(sides) < _FEWEST_LEVELS or "side" in records.line.headers):
        return []  # of opposed blows, it is chance which was called the first
    if not sides:
        message = "No shear wave moves plainly along H2, so shear_toward cannot check the wiring"
        return [Finding("warning", message, "Check the shear picks, or remove the setting.")]
    if 2 * len(wrong) <= len(sides):
        advice = "That takes the source to push that way. If it does not, set shear_toward." * assumed
        return [Finding("info", f"The shear wave starts toward {side}, so X and Y are wired rightly", advice)]
    whole = {name.upper() for name in _rewired(context).throughout} ^ {"Y"}
    advice = (
        "Theta and the fast direction are then mirrored, and reversing either corrects the fast direction."
    )
    advice += ' If instead the source pushes the other way, set shear_toward = "-H2".' * assumed
    return [
        Finding(
            "warning",
            f"Component Y (or X) {'may be' if assumed else 'is'} reversed throughout, at levels "
            f"1-{len(well.depths)}: the shear wave does not start toward {side}",
            advice,
            fix=(f"rewire.throughout={sorted(whole)}".replace("'", '"'),),
        )
    ]


def _wavelets(records: Records, wave: Wave) -> Array:
    """(level, component, sample) about the picks, and zero where there is none."""
    length = 2.5 * wave.period
    starts = records.in_samples(wave.window_start(length) - wave.period / 4 * (wave.feature == "onset"))
    count = max(4, round(length / records.dt))
    cuts = [windows(records.samples[wave.source, :, axis], np.nan_to_num(starts), count) for axis in range(3)]
    return np.stack(cuts, axis=1) * np.isfinite(starts)[:, None, None]


def _oriented(records: Records, first: Wave) -> _Oriented:
    wavelets = _wavelets(records, first)
    ahead = _wavelets(records, replace(first, times=first.times - 2.5 * first.period))
    # The picker takes hum out, but the records keep it, and its sign says nothing of the wiring.
    wavelets = wavelets * (wavelets.std(axis=(1, 2)) > _CLEAR * ahead.std(axis=(1, 2)))[:, None, None]
    phis, thetas, straightness = np.array([polarisation_of(one) for one in wavelets]).T
    sure = (
        (straightness > _STRAIGHT)
        & (phis > _STEEP)
        & (phis < _FLAT)
        & records.alive[first.source].all(axis=1)
    )
    return _Oriented(wavelets, phis, np.where(sure, thetas, np.nan))


def _across(records: Records, shear: Wave, found: _Oriented) -> tuple[Array, Array]:
    """A shear wave on H2, and the levels at which enough of it is there."""
    wavelets = _wavelets(records, shear)
    axes = np.array([rotation_matrix(0, theta)[2] for theta in np.nan_to_num(found.thetas)])
    across = np.einsum("lc,lcs->ls", axes, wavelets)
    strong = np.sum(across**2, axis=1) > _ACROSS * np.sum(wavelets**2, axis=(1, 2))
    return across, strong & np.isfinite(found.thetas)


def _crosswise_first(records: Records, arrivals: Arrivals, found: _Oriented) -> list[str]:
    """The picked shear waves, that with most motion on H2 first."""
    names = [name for name in arrivals.shear if np.isfinite(arrivals.waves[name].times).any()]
    return sorted(names, key=lambda name: -np.sum(_across(records, arrivals.waves[name], found)[0] ** 2))


def _mirrored(
    records: Records, arrivals: Arrivals, found: _Oriented, upturned: Array
) -> dict[str, list[int]]:
    """The levels with one horizontal reversed, by its name; `X or Y` if the tool's spin hides which."""
    found = found._replace(thetas=wiring.turned(found.thetas + 180 * upturned))
    signs = np.zeros(len(upturned), int)
    for shear in [arrivals.waves[name] for name in _crosswise_first(records, arrivals, found)][:1]:
        signs = wiring.polarities(*_across(records, shear, found), shear.period / records.dt)
    trusted = np.where(signs < 0, np.nan, found.thetas)
    levels: dict[str, list[int]] = {"X": [], "Y": [], "X or Y": []}
    # Without a shear wave to judge by, a level is still named if its θ is the mirror image of a steady trend.
    for level in np.flatnonzero((signs <= 0) & np.isfinite(found.thetas) & ~upturned).tolist():
        name = wiring.mirrored_component(found.thetas[level], wiring.expected_theta(trusted, level))
        if name or signs[level] < 0:
            levels[name or "X or Y"].append(level)
    # A run of levels has one fault, though only its ends lie near enough to the trend to say which.
    for name, other in ("XY", "YX"):
        beside = levels[name] and not levels[other]
        if beside and any(abs(one - known) == 1 for one in levels["X or Y"] for known in levels[name]):
            levels[name], levels["X or Y"] = sorted(levels[name] + levels["X or Y"]), []
    return levels


def _rewired(context: Context) -> Rewire:
    return next((stage for stage in context.before if isinstance(stage, Rewire)), Rewire())


def _warning(name: str, levels: list[int], well: Well, context: Context) -> Finding:
    key, numbers = name[-1].lower(), {level + 1 for level in levels}
    place = well.place(levels[0], context.units, "picks")
    where = str(place) if len(levels) == 1 else f"levels {ranges(numbers)}"
    cause = "its P wave is upside down" if name == "Z" else "the motion there is a mirror image"
    setting = f"rewire.{key}={sorted(numbers ^ set(getattr(_rewired(context), key)))}"
    advice = f"Theta is wrong there. Set {setting}" + (
        ", unless the shear source was reversed instead. The tool's spin hides which component it is, "
        "but either corrects the rotated traces."
        if len(name) > 1
        else "."
    )
    message = f"Component {name} is reversed at {where}: beside the other levels, {cause}"
    return Finding("warning", message, advice, place, fix=(setting,))
