"""What happens to traces as they enter a survey: the user's kills and flips, and the checks."""

from dataclasses import replace

import numpy as np

from seisdeck.engine.core.arrays import where
from seisdeck.engine.core.findings import Finding, Place
from seisdeck.engine.core.stage import Context
from seisdeck.engine.core.traces import Gather, Line
from seisdeck.engine.methods.signal.quality import find_faults
from seisdeck.engine.stages.traces.station_edits import is_broad

_REMARKS = {
    "non_finite": (
        "holds NaN or infinite samples",
        "traces hold NaN or infinite samples",
        "Those are muted.",
    ),
    "dead": ("is dead", "traces are dead", "Dead traces are left out; check the geophone and cable."),
    "clipped": ("is clipped", "traces are clipped", "Onsets are sound, but amplitudes are not."),
}


def admit(line: Line, context: Context) -> tuple[Line, list[Finding]]:
    """The line with edits applied. Each gather is checked as it is read, and faults are remarked."""
    edited = {
        action: {
            (edit.file, edit.channel)
            for edit in context.edits
            if edit.action == action and not is_broad(edit)
        }
        for action in ("kill", "reverse")
    }

    def prepare(gather: Gather) -> Gather:
        faults = find_faults(gather.samples)
        killed = np.zeros(len(gather), bool)
        if context.edits:
            keys = list(zip(gather.headers["file"], gather.headers["channel"].tolist(), strict=True))
            killed = np.array([key in edited["kill"] for key in keys])
            signs = np.array([-1 if key in edited["reverse"] else 1 for key in keys], np.float32)
            gather = replace(gather, samples=gather.samples * signs[:, None])
        if not (faults.non_finite | faults.dead | faults.clipped | killed).any():
            return gather
        for name, (singular, plural, advice) in _REMARKS.items():
            for place in map(gather.place, where(getattr(faults, name) & ~killed)):
                context.remark(Finding("warning", f"{place} {singular}", advice, place, plural))
        return gather.muted(np.isfinite(gather.samples) & ~(faults.dead | killed)[:, None])

    findings = []
    for action, done in (("kill", "killed"), ("reverse", "reversed")):
        for place in (Place(*key) for key in sorted(edited[action], key=lambda key: (key[0], key[1] or 0))):
            if line.locate(place.file, place.channel):
                findings.append(Finding("info", f"{place} is {done}", "", place, f"traces are {done}"))
            else:
                findings.append(stray_edit(place))
    return line.map(prepare), findings


def stray_edit(place: Place) -> Finding:
    """The finding for an edit whose trace the survey does not have."""
    advice = "It is kept, unused; if the file was renamed, rename it in the edits file too."
    message = f"An edit is for {place}, which is not in the survey"
    return Finding("warning", message, advice, place, "edits are for traces that are not in the survey")
