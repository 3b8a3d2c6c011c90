"""What is doubtful in a profile."""

from collections.abc import Sequence

import numpy as np

from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.kinds.masw.stages.site_profile import SiteProfile
from seisdeck.engine.methods.near_surface.site_class import time_averaged
from seisdeck.engine.methods.surface_waves.materials import LEAST_RATIO, Known
from seisdeck.engine.methods.surface_waves.target import resampled

# A model does not explain its curve if it misses by this many errors and this share, or by the last share.
_EXCESS, _SLIGHT, _GROSS = 2.0, 0.03, 0.08
# The fundamental mode seldom gains this share with rising frequency, even under a stiff layer. An apparent
# curve does, as the energy passes to higher modes.
_CLIMB = 0.1
# Modes that come within this share of each other merge into one ridge of the image.
_TOUCHING = 0.04
# A mode this many times as strong hides the fundamental. That matters over this share of the curve.
_OUTSHONE, _MUCH_HIDDEN = 3.0, 0.15
# Higher picks further than this share from every predicted mode speak against the model.
_ASTRAY, _FEWEST_HIGHER = 0.1, 5
# Vs30 is more guess than measurement if this share of the 30 m is unresolved.
_MUCH_EXTRAPOLATED = 1 / 3
# A fall of Vs with depth that is worth a remark.
_FALL = 0.1
# A sounding is the odd one out if it differs from both neighbours by this share, and they agree within half.
_ODD = 0.2
_SEE_IMAGE = "Compare the predicted modes with the image, and remove or move picks that are on another ridge."


def doubts_of(one: SiteProfile) -> list[Finding]:
    """Reasons not to rely on the profile at all."""
    found, findings = one.profile, []
    unexplained = found.misfit > _GROSS or (found.excess > _EXCESS and found.misfit > _SLIGHT)
    if reason := one.sounding.doubt or _climb(one) or ("" if unexplained else _outshone(one)):
        if "mode is in doubt" not in reason:
            reason = f"The profile may be wrong, since the mode is in doubt: {reason[0].lower()}{reason[1:]}"
        advice = f"A higher mode taken for the fundamental makes Vs too high. {_SEE_IMAGE}"
        findings.append(_warning(one, reason, advice, "profiles may be wrong, since the mode is in doubt"))
    if unexplained:
        message = (
            f"The profile does not explain its curve: it misses by {found.misfit:.1%}, "
            f"{found.excess:.1f} times the errors, so the mode is in doubt or the layers are not flat"
        )
        findings.append(_warning(one, message, _SEE_IMAGE, "profiles do not explain their curves"))
    return findings


def remarks_on(one: SiteProfile, known: Known) -> list[Finding]:
    """What to bear in mind about a profile that may be right."""
    found, name, findings = one.profile, one.units.name, []
    curve = one.sounding.curve
    own = curve.fundamental.frequencies
    first, second = one.predicted(own)[:2]
    touching = (second < first * (1 + _TOUCHING)) & (own > own.min())
    if touching.any():
        message = (
            f"The profile's first two modes meet near {own[touching].max():.0f} Hz, "
            "so the mode is in doubt at lower frequencies"
        )
        advice = f"The ridge may pass from one to the other, and the deeper layers be slower. {_SEE_IMAGE}"
        findings.append(
            _warning(one, message, advice, "profiles have modes that meet, so the mode is in doubt")
        )
    if (miss := higher_misfit(one)) > _ASTRAY:
        message = f"The higher picks lie {miss:.0%} from the nearest mode that the profile predicts"
        advice = (
            "They are not fitted, and may be other waves. If they are Rayleigh modes, the profile is wrong."
        )
        findings.append(_warning(one, message, advice, "profiles do not predict their higher picks"))
    slower = found.vs < (1 - _FALL) * np.maximum.accumulate(found.vs)
    if slower.any():
        message = (
            f"The curve asks for a slow layer under a faster one, from {found.tops[slower][0]:.3g} {name}"
        )
        advice = "First arrivals cannot see such a layer. Higher modes can mimic one: check the image."
        findings.append(Finding("info", message, advice, _place(one), "profiles have a buried slow layer"))
    depth, time = one.extrapolated
    if depth > 0:
        message = (
            f"Vs is resolved to {found.depth_resolved:.3g} {name}, so {depth:.0%} of the 30 m of Vs30 "
            f"is extrapolated, and {time:.0%} of its travel time"
        )
        advice = "Its error allows for that. A longer spread and a heavier source see deeper."
        much = depth > _MUCH_EXTRAPOLATED
        plural = f"values of Vs30 are {'largely' if much else 'partly'} extrapolated"
        findings.append(Finding("warning" if much else "info", message, advice, _place(one), plural))
    if known.vp:
        middles = (found.ground.tops[:-1] + found.ground.tops[1:]) / 2
        given = np.array(known.vp)[np.searchsorted(known.bases, middles / one.units.metre)] * one.units.metre
        thick = np.diff(found.ground.tops) > 0.2 * middles
        if (low := thick & (given < 0.85 * LEAST_RATIO * found.ground.vs[:-1])).any():
            message = f"The given Vp is too low for the Vs at {middles[low][0]:.3g} {name}, and was raised"
            advice = "No ground has Vp under 1.4 times Vs. Check its units and depths, and the mode."
            findings.append(_warning(one, message, advice, "profiles need a higher Vp than was given"))
    return findings


def higher_misfit(one: SiteProfile) -> float:
    """The median relative distance of the higher picks from the nearest higher mode; NaN if they are few."""
    curve = one.sounding.curve.take(one.sounding.curve.modes > 0)
    modes = one.predicted(curve.frequencies)
    # Modes above the last predicted, and waves too fast for the half-space to trap, are not modelled.
    judged = ~(curve.velocities > modes[-1]) & (curve.velocities < one.profile.vs[-1])
    if judged.sum() < _FEWEST_HIGHER:
        return np.nan
    return float(np.median(np.fmin.reduce(np.abs(modes / curve.velocities - 1), axis=0, initial=1)[judged]))


def odd_ones(line: Sequence[SiteProfile]) -> list[Finding]:
    """Soundings unlike both their neighbours. Spreads overlap, so the ground cannot change so quickly."""
    findings = []
    for three in zip(line, line[1:], line[2:], strict=False):
        depth = min(one.profile.depth_resolved for one in three)
        before, own, after = (np.log(time_averaged(one.profile.tops, one.profile.vs, depth)) for one in three)
        if min(abs(own - before), abs(own - after)) > _ODD and abs(before - after) < _ODD / 2:
            change = np.exp(own - (before + after) / 2) - 1
            message = f"The profile at {three[1].sounding.label} is {change:+.0%} off its neighbours"
            findings.append(_warning(three[1], message, _SEE_IMAGE, "profiles are unlike their neighbours"))
    return findings


def _climb(one: SiteProfile) -> str:
    curve = one.sounding.curve.fundamental
    smooth = resampled(curve.frequencies, curve.velocities, np.nan_to_num(curve.errors))
    gains = smooth.velocities / np.minimum.accumulate(smooth.velocities) - 1
    at = int(np.argmax(gains - 2 * smooth.errors))
    if gains[at] < max(_CLIMB, 3 * smooth.errors[at]):
        return ""
    frequency = smooth.frequencies[at]
    return f"the curve climbs by {gains[at]:.0%} towards {frequency:.0f} Hz, as if onto higher modes"


def _outshone(one: SiteProfile) -> str:
    """A ground whose fundamental mode would not be seen cannot be the one in which it was picked."""
    frequencies, velocities, strengths = one.modes
    picks = one.sounding.curve.fundamental.frequencies
    picked = np.abs(np.log(frequencies[:, None] / picks)).min(axis=1) < np.log(
        frequencies[1] / frequencies[0]
    )
    rivals = (strengths[1:] > _OUTSHONE * strengths[0]) & (velocities[1:] > (1 + _TOUCHING) * velocities[0])
    hidden = frequencies[picked & rivals.any(axis=0)]
    if len(hidden) < max(2, _MUCH_HIDDEN * picked.sum()):
        return ""
    return f"in this ground a higher mode would hide mode 0 from {hidden[0]:.0f} to {hidden[-1]:.0f} Hz"


def _place(one: SiteProfile) -> Place:
    return Place(label=one.sounding.label, panel="modes", page=one.sounding.label)


def _warning(one: SiteProfile, message: str, advice: str, plural: str) -> Finding:
    return Finding("warning", message, advice, _place(one), plural)
