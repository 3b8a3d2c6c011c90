"""Judging a layered model: which solution to believe, and what it lacks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.text import counted, ranges
from seisdeck.engine.core.units import FASTEST_ROCK, Units
from seisdeck.engine.kinds.refraction.model import Branches
from seisdeck.engine.methods.near_surface.layered_model import (
    FEWEST_SHOTS_FOR_TIME_TERMS,
    Model,
    mean_slowness,
    shot_positions,
)
from seisdeck.engine.methods.near_surface.travel_times import Branch

_DOUBTFUL_REFRACTOR = 0.15
# Two shots leave planes for time-terms if a velocity moves by this share, and by this many errors.
_MATERIAL, _SIGNIFICANT = 0.04, 2.5


def planes_or_time_terms(
    planes: Model, terms: Model, found: Branches, units: Units
) -> tuple[Model, list[Finding]]:
    """Time-terms with three or more shots, and with two where relief has bent the planes' velocity.

    Forward and reverse branches lie over different ground, so their slopes hold the refractor's
    relief. Time-terms take the velocity from the geophones that both reach, where relief cancels.
    """
    (velocities, errors), sloped = terms.velocities, planes.velocities[0]
    few = len(shot_positions(found.branches)) < FEWEST_SHOTS_FOR_TIME_TERMS
    if len(velocities) != len(sloped):
        return (planes if few else terms), []
    gaps, findings = np.abs(velocities - sloped), []
    if few:
        moved = (gaps > np.maximum(_MATERIAL * velocities, _SIGNIFICANT * errors)).any()
        if not (moved and terms.misfit(found.picks) < planes.misfit(found.picks)):
            return planes, []
        message = "The refractor is not a plane, so time-terms are used, though there are only two shots"
        findings.append(Finding("info", message, "A shot in mid-spread would make the depths surer."))
    # With two refractors or more, picks put down to the wrong one can fit as well as the truth.
    for at in np.flatnonzero((gaps > _DOUBTFUL_REFRACTOR * velocities) & (len(velocities) > 2)):
        message = (
            f"Layer {at + 1} has {units.say_speed(velocities[at])} by time-terms, "
            f"but {units.say_speed(sloped[at])} by the slopes of its branches"
        )
        advice = "It is uneven, or picks are put down to the wrong layer: check the branches."
        findings.append(Finding("warning", message, advice, Place(panel="fit")))
    return terms, findings


def checked(
    model: Model, branches: Sequence[Branch], wanted: int, units: Units
) -> tuple[Model, list[Finding]]:
    """The model without impossible depths, and findings on what it lacks."""
    findings, solved = [], len(model.velocities[0])
    unsolved = [branch for branch in branches if branch.layer == solved + 1 <= wanted]
    if unsolved and mean_slowness(unsolved)[0] < 1 / (FASTEST_ROCK * units.metre):
        message = f"No ground has the velocity of layer {solved + 1}: its times do not grow with distance"
        findings.append(Finding("warning", message, "It is left out. Check the picks and the geometry."))
    elif unsolved:
        message = (
            f"Layer {solved + 1} is no faster than layer {solved} "
            f"({units.say_speed(model.velocities[0][-1])}): a velocity inversion"
        )
        findings.append(
            Finding(
                "warning",
                message,
                "First arrivals cannot model it or anything below. Check v1 and the picks.",
            )
        )
    elif solved < max(2, wanted):
        findings.append(
            Finding(
                "warning",
                f"The arrivals show no layer below layer {solved}",
                "A longer spread would see deeper.",
            )
        )
    one_way = [
        layer
        for layer in range(2, solved + 1)
        if len({one.side.direction for one in branches if one.layer == layer}) < 2
    ]
    if one_way:
        message = f"There is no reverse shot for layer {ranges(one_way)}, which is assumed flat"
        findings.append(
            Finding(
                "warning",
                message,
                "A dip would make its velocity and depth wrong: shoot from the other end too.",
            )
        )
    possible = np.array([units.is_possible(velocity) for velocity in model.velocities[0]])
    for layer, (velocity, error) in enumerate(zip(*model.velocities, strict=True), 1):
        if not units.is_possible(velocity):
            message = f"No ground has the velocity of layer {layer}, {units.say_speed(velocity)}"
            advice = "It is left out, with its depths. Check the picks, the geometry and the units."
            findings.append(Finding("warning", message, advice))
        elif layer > 1 and error > _DOUBTFUL_REFRACTOR * velocity:
            message = f"The velocity of layer {layer} is uncertain by {100 * error / velocity:.0f}%"
            findings.append(Finding("warning", message, "Shoot from farther off, or use fewer layers."))
    depths = model.depths[0]
    impossible = np.cumsum(np.diff(depths, axis=0, prepend=0) < 0, axis=0) > 0
    if impossible.any():
        where = counted(int(impossible.any(axis=0).sum()), "position")
        message = f"A layer has negative thickness at {where}, where depths are left out"
        findings.append(
            Finding(
                "warning",
                message,
                "Check the triggers and picks, or use fewer layers.",
                Place(panel="section"),
            )
        )
    dip_errors = np.where(np.isin(np.arange(1, solved + 1), one_way), np.nan, model.dips[1])
    return replace(
        model,
        velocities=(
            np.where(possible, model.velocities[0], np.nan),
            np.where(possible, model.velocities[1], np.nan),
        ),
        depths=(np.where(impossible | (np.cumsum(~possible)[1:, None] > 0), np.nan, depths), model.depths[1]),
        dips=(model.dips[0], dip_errors),
    ), findings
