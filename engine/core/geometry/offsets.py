"""Checking the headers' offsets against their coordinates, and choosing between them."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.geometry.stations import Frame, Geometry, horizontal_distances, usual_step
from seisdeck.engine.core.geometry.strays import RARE
from seisdeck.engine.core.units import METRES_PER, Units

Witness = Literal["coordinates", "offsets"]

# An offset may be measured along the ground or along the line, so it may differ by this share.
AGREEMENT = 0.03
FEET_PER_METRE = 1 / METRES_PER["ft"]
# In metres. No crew plants geophones closer than this.
_CLOSEST_GEOPHONES = 0.1
# Station numbers commonly start above this, and positions in metres at or near 0.
_LEAST_STATION = 100
_VIEW = Place(panel="geometry")


@dataclass(frozen=True)
class Verdict:
    """The geometry to use, the traces on which its two witnesses disagree, and what to say."""

    geometry: Geometry
    disputed: Array | None = None
    finding: Finding | None = None


def reconcile(
    geometry: Geometry, units: Units, in_feet: bool, asked: Witness | None, usual: Witness
) -> Verdict:
    """Settle the distances. The user may have `asked` for one witness; `usual` is for want of evidence.

    `in_feet` says that the files or the survey declare feet.
    """
    stated, measured = np.abs(geometry.offset), horizontal_distances(geometry.source, geometry.receiver)
    if not (measured > 0).any() or _geophones_are_blank(geometry, stated, measured):
        return Verdict(geometry)
    if not (stated > 0).any():
        message = "The offsets are all zero, so they are taken from the coordinates"
        return Verdict(
            _by_coordinates(geometry, measured),
            finding=Finding("info", message) if usual == "offsets" else None,
        )
    step = rounding_step(stated, units)
    misses = np.abs(stated - measured)
    disputed = misses > step + AGREEMENT * measured
    if disputed.mean() > RARE and (ratio := steady_ratio(stated, measured, step)):
        return _rescaled(geometry, measured, ratio, units, in_feet, asked, usual)
    chosen = asked or usual
    if step and not asked and not (misses[~disputed] > 1.5 * step).any() and disputed.mean() <= RARE:
        # Rounding both ends of a diagonal spoils a distance more than rounding the distance does.
        coarse = all(
            rounding_step(one.x, units) and rounding_step(one.y, units)
            for one in (geometry.source, geometry.receiver)
        )
        chosen = "offsets" if coarse else "coordinates"
    finding = None
    if chosen == "coordinates" and step and (misses[~disputed] > 0.01 * step).any() and usual == "offsets":
        finding = Finding(
            "info", "The offsets are rounded, so the distances between the coordinates are used"
        )
    if disputed.any():
        advice = f'The {chosen} are used; set data.distances = "{_other(chosen)}" if those are right.'
        message = f"Offsets and coordinates differ by up to {np.nanmax(misses):.4g} {units.name}"
        finding = Finding(
            "info" if asked else "warning", message, advice, _VIEW, fix=(f"data.distances={_other(chosen)}",)
        )
    settled = _by_coordinates(geometry, measured) if chosen == "coordinates" else geometry
    return Verdict(settled, disputed if disputed.any() and not asked else None, finding)


def _geophones_are_blank(geometry: Geometry, stated: Array, measured: Array) -> bool:
    """Geophones all at 0 are unset, as in a stack, unless the shots walk away from there."""
    near = (measured < geometry.source.extent).any()
    return not geometry.has_positions and bool((stated > 0).any() or not near)


def rounding_step(values: Array, units: Units) -> float:
    """The metre or foot, in survey units, of which all the values are whole multiples; else 0."""
    for step in dict.fromkeys((units.scale_from("m"), units.scale_from("ft"))):
        if not (np.abs(values / step - np.rint(values / step)) > 1e-6).any():
            return step
    return 0.0


def steady_ratio(values: Array, others: Array, slack: float = 0.0) -> float | None:
    """The factor by which nearly all distances exceed the `others`, if there is one that is not 1."""
    far = (others >= np.nanmedian(others)) & (others > 0) & (values > 0)
    ratio = float(np.median(values[far] / others[far])) if far.any() else 1.0
    strays = np.abs(values - ratio * others) > slack * max(1.0, ratio / 2) + AGREEMENT * values
    return ratio if abs(ratio - 1) > 2 * AGREEMENT and strays.mean() <= RARE else None


def exact_factor(ratio: float) -> float | None:
    """The power of ten, or the length of a foot, that a ratio stands for; None if it is neither."""
    factors = (10.0 ** round(np.log10(ratio)), FEET_PER_METRE, 1 / FEET_PER_METRE)
    return next((one for one in factors if one != 1 and abs(ratio / one - 1) < AGREEMENT), None)


def _rescaled(
    geometry: Geometry,
    measured: Array,
    ratio: float,
    units: Units,
    in_feet: bool,
    asked: Witness | None,
    usual: Witness,
) -> Verdict:
    """For offsets that are `ratio` times the distances between the coordinates."""
    exact, spacing = exact_factor(ratio), usual_step(geometry.receiver)
    ratio = exact or ratio
    smaller: Witness = "coordinates" if ratio > 1 else "offsets"
    whole = (units.scale_from("m"), units.scale_from("ft"), 1.0)
    counted = np.isclose(spacing, whole).any() and ratio > 1
    chosen: Witness
    if counted and (not exact or np.nanmin(geometry.receiver.x) > _LEAST_STATION):
        cause, chosen = "the coordinates seem to be station numbers", "offsets"
    elif exact and np.log10(exact) % 1:
        cause, chosen = f"the {_other(smaller)} seem to be in feet", _other(smaller) if in_feet else smaller
    elif exact:
        # A whole-number field keeps decimals by being multiplied, so the larger is the likelier slip.
        possible = spacing * min(1.0, ratio) >= _CLOSEST_GEOPHONES * units.metre
        cause, chosen = "a scalar seems to be missing", smaller if possible else _other(smaller)
    elif np.isclose(spacing * ratio, whole).any():
        cause, chosen = "the offsets seem to count stations", "coordinates"
    else:
        cause, chosen = "one of them has the wrong scale", usual
    chosen = asked or chosen
    fine = not rounding_step(measured, units) or ratio < 1
    if chosen == "offsets":
        source, receiver = geometry.source.scaled(ratio), geometry.receiver.scaled(ratio)
        geometry = Geometry(source, receiver, geometry.offset, Frame.through(receiver))
    # Once both are to one scale, the coordinates are the finer unless they only count stations.
    if chosen == "coordinates" or (exact and fine):
        geometry = _by_coordinates(geometry, measured * (ratio if chosen == "offsets" else 1))
    message = f"The offsets are {ratio:.4g} times the distances between the coordinates: {cause}"
    advice = (
        f"The {chosen} are used, which puts the geophones {usual_step(geometry.receiver):.4g} {units.name} "
        f'apart. If that is wrong, set data.distances = "{_other(chosen)}".'
    )
    return Verdict(
        geometry,
        finding=Finding(
            "info" if asked else "warning", message, advice, _VIEW, fix=(f"data.distances={_other(chosen)}",)
        ),
    )


def _by_coordinates(geometry: Geometry, measured: Array) -> Geometry:
    """The measured distances, with the signs that the headers give."""
    signs = np.where(np.abs(geometry.offset) > 0, geometry.offset, geometry.receiver_x - geometry.source_x)
    return replace(
        geometry, offset=np.where(np.isnan(measured), geometry.offset, np.copysign(measured, signs))
    )


def _other(witness: Witness) -> Witness:
    return "offsets" if witness == "coordinates" else "coordinates"
