"""Advice on the order of stages. That on the iterative stack is Yen's (thesis T-2914, 1984)."""

from collections.abc import Sequence

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.stage import Stage
from seisdeck.engine.methods.imaging.stacking import ITERATIVE


def for_linear_stage(name: str, before: Sequence[Stage]) -> list[Finding]:
    if not any(
        getattr(stage, "method", "") in ITERATIVE and getattr(stage, "iterations", 1) > 1 for stage in before
    ):
        return []
    advice = "That stack is not linear and distorts the wavelet: move this stage before it."
    return [Finding("warning", f"{name} comes after the iterative stack", advice, ahead_of="stack")]


def for_iterative_stack(before: Sequence[Stage]) -> list[Finding]:
    names = {stage.name for stage in before}
    findings = []
    if "fk" in names:
        advice = "It smears noise from trace to trace, which weakens the clipping: try without it."
        findings.append(
            Finding(
                "warning", "An f-k filter comes before the iterative stack", advice, fix=("fk.enabled=false",)
            )
        )
    if any(stage.name == "gain" and getattr(stage, "method", "") == "balance" for stage in before):
        message = "Traces are weighted by their energy before the iterative stack, as in a diversity stack"
        # A setting reaches every earlier gain stage, and another may be wanted.
        fix = ("gain.enabled=false",) * (sum(stage.name == "gain" for stage in before) == 1)
        findings.append(
            Finding(
                "warning",
                message,
                "That makes the signal unequal, so it is clipped: try without it.",
                fix=fix,
            )
        )
    hints = [
        *(["It cannot remove ghosts, but decon before it can."] if "decon" not in names else []),
        *(["A mute and trace kills help it."] if "mute" not in names else []),
    ]
    return [*findings, Finding("info", "The iterative stack does not preserve amplitudes", " ".join(hints))]


def for_picking(before: Sequence[Stage], onsets: bool) -> list[Finding]:
    """A band-pass of the wrong phase moves every pick alike, so nothing else shows it."""
    wrong, right, way = ("zero", "minimum", "early") if onsets else ("minimum", "zero", "late")
    if not any(stage.name == "bandpass" and getattr(stage, "phase", "") == wrong for stage in before):
        return []
    message = f"The {wrong}-phase band-pass can make these picks {way}, by up to half a period"
    return [
        Finding(
            "warning",
            message,
            f'Set bandpass.phase = "{right}", or turn the filter off.',
            fix=(f"bandpass.phase={right}",),
        )
    ]
