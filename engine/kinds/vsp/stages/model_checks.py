"""What a well's model says of its picks, and of the method chosen for them."""

import numpy as np

from seisdeck.engine.core.arrays import where
from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.text import counted
from seisdeck.engine.core.units import Units
from seisdeck.engine.kinds.vsp.checks import FAR_OFFSET
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.stages.well_model import Fits, bending

# A model fails where its misfit is over this many pick errors, and over this share of the times.
_FAILING_ERRORS, _FAILING_SHARE = 3.0, 0.015
# Straight rays are warned of where they would misread an interval by this share.
_BENT = 0.1


def unexplained(fits: Fits) -> list[Finding]:
    """A warning for each wave whose model does not explain its picks."""
    advice = (
        "Check the picks against the misfit view, and the offset and depths. Dip or a fault would do it too."
    )
    return [
        Finding(
            "warning",
            f"Flat layers miss the {name} picks by {1000 * fit.rms:.2f} ms RMS, "
            f"{np.sqrt(fit.chi_squared):.0f} times their errors",
            advice,
        )
        for name, fit in fits.items()
        if fit.chi_squared > _FAILING_ERRORS**2
        and fit.rms > _FAILING_SHARE * np.mean(fit.wave.times[fit.used])
    ]


def model_findings(fits: Fits, well: Well, method: str, units: Units) -> list[Finding]:
    findings = []
    for name, fit in fits.items():
        findings += [
            Finding(
                "warning",
                f"The {name} pick at {well.label(level, units)} is {1000 * fit.misses[level]:+.1f} ms off",
                "Its neighbours disagree. The layers leave it out, but its intervals are wrong.",
                well.place(level, units),
                "picks are far off their neighbours",
            )
            for level in where(fit.odd)
        ]
        if fit.model.gradient:
            top, rise = fit.model.gradient
            message = (
                f"The {name} times fit a steady gradient: {units.say_speed(top)}, rising by {rise:.3g}/s"
            )
            findings.append(Finding("info", message, "The layers' boundaries are then only steps along it."))
        if turned := int(fit.turned.sum()):
            message = f"{name} rays turn, and reach {counted(turned, 'level')} from below"
            findings.append(Finding("info", message, "Interval velocities there rest on the model."))
    far = any(np.median(fit.offsets - FAR_OFFSET * fit.depths) > 0 for fit in fits.values())
    if method != "ray" and (far or (bent := max(map(bending, fits.values()))) > _BENT):
        message = "The offset rivals the depth, so straight rays give wrong interval velocities"
        message = message if far else f"Straight rays misread some interval velocities by {bent:.0%}"
        findings.append(Finding("warning", message, 'Set method = "ray".', fix=("velocity.method=ray",)))
    if well.source_depth and not well.datum_velocity and fits:
        speed = units.say_speed(1 / float(next(iter(fits.values())).model.ground.slownesses[0]))
        message = f"From the datum to the source, the top layer's {speed} is taken"
        findings.append(Finding("info", message, "Set data.datum_velocity if it is known."))
    return findings
