"""The side panel: the stages with their states, and the current stage's parameters."""

from collections.abc import Sequence

from seisdeck.engine.core.parameters import parameters_of, show_value
from seisdeck.engine.core.text import shorten
from seisdeck.engine.render.grid import BOLD, DEFAULT, RED, REVERSE, Grid
from seisdeck.engine.survey.definition import Step
from seisdeck.engine.survey.runner import Outcome


def state_of(step: Step, outcome: Outcome | None) -> str:
    """`ok`, `!n` for n findings that need a look, `ERR`, `off`, or blank if it has not run."""
    if not step.stage.enabled:
        return "off"
    if outcome is None:
        return ""
    grave = sum(finding.level != "info" for finding in outcome.findings)
    return "ERR" if outcome.error else f"!{grave}" if grave else "ok"


def paint_side(
    grid: Grid, steps: Sequence[Step], outcomes: Sequence[Outcome], current: int, editing: str
) -> None:
    room = grid.width - 1
    rows: list[tuple[str, int, int]] = []
    for number, step in enumerate(steps):
        state = state_of(step, outcomes[number] if number < len(outcomes) else None)
        name = f"{'>' if number == current else ' '}{number + 1} {step.stage.name}"
        ink = RED if state[:1] in ("!", "E") else DEFAULT
        rows.append((f"{name:{room - 4}.{room - 4}}{state:>3}", ink, BOLD if number == current else 0))
    rows.append(("", DEFAULT, 0))
    focus, stage = current, steps[current].stage
    for name in (name for name in parameters_of(type(stage)) if name != "enabled"):
        value = grid.clean(show_value(getattr(stage, name)).strip('"'))
        focus = len(rows) if name == editing else focus
        flags = REVERSE if name == editing else 0
        if len(name) + min(len(value), 9) + 3 > room:
            rows.append((f" {name:{room - 2}}", DEFAULT, flags))
            name = ""
        rows.append(
            (f" {name} {shorten(value, room - 3 - len(name)):>{room - 3 - len(name)}}", DEFAULT, flags)
        )
    for row, (text, ink, flags) in enumerate(rows[max(0, focus + 2 - grid.height) :]):
        grid.write(0, row, text, ink, flags, room)
    grid.rule(room, 0, "│", grid.height, down=True)
